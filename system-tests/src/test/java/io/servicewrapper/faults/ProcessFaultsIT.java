package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Services end, in good order or not. */
class ProcessFaultsIT {

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void runsSurviveTheKillingOfServices() throws Exception {
        List<ServiceProcess> services = environment.services();
        try (RunLoad load = environment.load()) {
            services.get(0).kill();
            load.awaitProgress();
            services.get(1).kill();
            services.get(2).kill();
            environment.services();
            load.finish();
        }
    }

    @Test
    void sigtermLetsRunningHandlersFinishAndRepeatsNothing() throws Exception {
        String name = "stopping";
        try (ServiceProcess service =
                        environment.start(name, "--wrapper.concurrency=4").awaitHealthy();
                RunLoad orders = environment.load(QueueNames.of(name), () -> SubmittedRun.order(name, name));
                RunLoad naps = environment.load(QueueNames.of(name), () -> SubmittedRun.task(name, "nap", 20))) {
            SubmittedRun running = environment.send(name, SubmittedRun.task(name, "hold", 1));
            environment.calls.awaitCount(running, 1);

            service.process().destroy();
            service.awaitHealth(503);
            environment.calls.release(running);
            service.terminate();
            environment.assertRight(List.of(running));

            service.start();
            environment.calls.assertNothingRanTwice(orders.finish());
            environment.calls.assertNothingRanTwice(naps.finish());
            environment.calls.assertNothingRanTwice(List.of(running));
        }
    }

    @Test
    void restartsDoNotMakePoisonOfAStepThatOutlastsThemOrOfThoseBehindIt() throws Exception {
        String name = "restarting";
        try (ServiceProcess service = environment
                .start(name, "--wrapper.concurrency=2", "--wrapper.shutdown-timeout=100ms")
                .awaitHealthy()) {
            List<SubmittedRun> runs = SubmittedRun.times(3, () -> SubmittedRun.task(name, "hold", 1));
            environment.send(QueueNames.of(name), runs);
            for (int restarts = 1; restarts <= 4; restarts++) {
                int begun = restarts * 2;
                FaultEnvironment.until(
                        "both workers at work", () -> environment.calls.of(runs).size() >= begun);
                service.terminate();
                service.start();
            }
            for (SubmittedRun run : runs) {
                environment.calls.release(run);
            }

            environment.assertRight(runs);
        }
    }

    @Test
    void aHandlerThatHaltsItsJvmEndsAsPoisonAndThoseBesideItComplete() throws Exception {
        String name = "halting";
        try (ServiceProcess service =
                environment.start(name, "--wrapper.shutdown-timeout=100ms").awaitHealthy()) {
            SubmittedRun poison = SubmittedRun.task(name, "halt", 100).failingWith("POISON_MESSAGE");
            List<SubmittedRun> runs = new ArrayList<>(List.of(poison));
            // These outlast the poison's handler, so they are held during its crashes.
            runs.addAll(SubmittedRun.times(6, () -> SubmittedRun.task(name, "nap", 300)));
            runs.addAll(SubmittedRun.times(10, () -> SubmittedRun.order(name, name)));
            environment.send(QueueNames.of(name), runs);

            for (int crashes = 0; crashes < 4; crashes++) {
                FaultEnvironment.until(
                        "the next crash", () -> !service.process().isAlive());
                service.start();
            }

            environment.assertRight(runs);
            assertThat(environment.calls.of(List.of(poison))).hasSize(4);
        }
    }
}
