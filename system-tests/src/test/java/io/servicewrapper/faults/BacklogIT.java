package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** A service with a heap of 256 MB starts on a full queue. */
class BacklogIT {

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void aHundredThousandSmallMessagesDrainAndSoDoTwoHundredOfTenMegabytes() throws Exception {
        ExecutorService sideBySide = Executors.newCachedThreadPool();
        try {
            List<Callable<Void>> backlogs =
                    List.of(() -> drain("many", 100_000, "small"), () -> drain("large", 200, "x".repeat(10_000_000)));
            for (Future<Void> backlog : sideBySide.invokeAll(backlogs)) {
                backlog.get();
            }
        } finally {
            sideBySide.shutdown();
        }
    }

    private Void drain(String name, int count, String text) throws Exception {
        String cookbook = """
                {"api_input": {"text": "%s"},
                 "steps": [{"service": "%s", "operation": "measure", "input": {"of": "{{text}}"}}]}
                """.formatted(text, name);
        List<SubmittedRun> runs =
                SubmittedRun.times(count, () -> SubmittedRun.of(cookbook, "{\"value\":" + text.length() + "}"));
        environment.brokers.withChannel(channel ->
                channel.queueDeclare(QueueNames.of(name), true, false, false, Map.of("x-queue-type", "quorum")));
        environment.send(QueueNames.of(name), runs);

        try (ServiceProcess service =
                environment.startWith(ServiceJvm.FULL_SPEED, name).awaitHealthy()) {
            environment.records.assertRight(runs);
            assertThat(service.log()).doesNotContain("OutOfMemoryError", "not connected");
        }
        return null;
    }
}
