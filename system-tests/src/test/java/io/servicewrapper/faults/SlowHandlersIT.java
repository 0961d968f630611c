package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SlowHandlersIT {

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void prefetchedMessagesDoNotReachTheConsumerTimeout() throws Exception {
        String name = "slow";
        environment.brokers.set(Map.of("consumer_timeout", 4_000, "channel_tick_interval", 250));
        try (ServiceProcess service =
                environment.start(name, "--wrapper.concurrency=4").awaitHealthy()) {
            // Quick steps open the window wide. The slow ones then need twice the timeout in all.
            List<SubmittedRun> quick = SubmittedRun.times(1_000, () -> SubmittedRun.task(name, "increment", 1));
            List<SubmittedRun> slow = SubmittedRun.times(80, () -> SubmittedRun.task(name, "nap", 400));
            List<SubmittedRun> runs =
                    Stream.concat(quick.stream(), slow.stream()).toList();
            environment.send(QueueNames.of(name), runs);

            environment.assertRight(runs);
            environment.calls.assertNothingRanTwice(runs);
            assertThat(service.log()).doesNotContain("not connected");
        } finally {
            environment.brokers.set(Map.of("consumer_timeout", 1_800_000, "channel_tick_interval", 60_000));
        }
    }

    @Test
    void aStuckInstanceReportsItAndAnIdleOneGetsItsWork() throws Exception {
        String name = "stuck";
        try (ServiceProcess busy =
                environment.start(name, "--wrapper.concurrency=1").awaitHealthy()) {
            // A cold JVM could use up the timeout before it reaches the handler.
            environment.assertRight(List.of(environment.send(name, SubmittedRun.task(name, "increment", 1))));
            SubmittedRun stubborn = environment.send(
                    name,
                    SubmittedRun.task(name, "hold", 1, ", \"timeout_ms\": 1000, \"retry\": {\"max_attempts\": 1}")
                            .failingWith("STEP_TIMEOUT"));
            environment.calls.awaitCount(stubborn, 1);
            List<SubmittedRun> waiting = SubmittedRun.times(10, () -> SubmittedRun.task(name, "increment", 1));
            environment.send(QueueNames.of(name), waiting);

            environment.assertRight(List.of(stubborn));
            assertThat(busy.awaitHealth(503).get("/health").body()).contains("\"overdue\":1");
            assertThat(environment.calls.of(waiting)).isEmpty();

            try (ServiceProcess idle = environment.start(name)) {
                idle.awaitHealthy();
                environment.assertRight(waiting);
                environment.calls.assertNothingRanTwice(waiting);
            }
            environment.calls.release(stubborn);
            busy.awaitHealthy();
        }
    }
}
