package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs that owe compensation are undone, though a service stops under them. */
class StoppedServiceIT {

    private static final String CUT_OFF = """
            {"steps": [
              {"service": "%1$s", "operation": "hold", "input": {"label": "held", "value": 1},
               "compensate": {"service": "%1$s", "operation": "increment", "input": {"label": "undo", "value": 1}}},
              {"service": "%1$s", "operation": "increment", "input": {"label": "close", "value": 1}}]}""";
    private static final String RESERVE_THEN_SHIP = """
            {"timeout_ms": %d, "steps": [
              {"service": "orders", "operation": "increment", "input": {"label": "reserve", "value": 1},
               "compensate": {"service": "billing", "operation": "increment", "input": {"label": "undo", "value": 1}}},
              {"service": "%s", "operation": "increment", "mutates": true, "input": {"label": "ship", "value": 1}}]}""";

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void aCancelledWriteThatOutlastsAnOrderlyStopIsUndoneByTheNextInstance() throws Exception {
        String name = "outlasted";
        try (ServiceProcess service =
                environment.start(name, "--wrapper.shutdown-timeout=100ms").awaitHealthy()) {
            SubmittedRun run =
                    environment.send(name, SubmittedRun.of(CUT_OFF.formatted(name), "CANCELLED", "held", "undo"));
            environment.calls.awaitCount(run, 1);
            long earlier = environment.storedCancellations();
            environment.cancel(run);
            FaultEnvironment.until("the cancellation to be stored", () -> environment.storedCancellations() > earlier);

            service.terminate();
            assertThat(environment.calls.of(List.of(run)))
                    .extracting(HandlerCallLog.Call::label)
                    .containsExactly("held");
            environment.calls.release(run);
            service.start();
            service.awaitHealthy();

            environment.assertRight(List.of(run));
        }
    }

    @Test
    void runsQueuedForAStoppedServiceEndAtTheirDeadlineOrCancellationAndDoNothingLater() throws Exception {
        String name = "absent";
        try (ServiceProcess service = environment.start(name)) {
            environment.services();
            service.awaitHealthy().terminate();
            SubmittedRun late =
                    SubmittedRun.of(RESERVE_THEN_SHIP.formatted(5_000, name), "WORKFLOW_TIMEOUT", "reserve", "undo");
            SubmittedRun cancelled =
                    SubmittedRun.of(RESERVE_THEN_SHIP.formatted(300_000, name), "CANCELLED", "reserve", "undo");
            List<SubmittedRun> runs = List.of(late, cancelled);
            environment.send(QueueNames.INIT, runs);
            FaultEnvironment.until("both runs to be queued", () -> waitingFor(name) >= runs.size());

            environment.cancel(cancelled);
            environment.assertRight(runs);

            service.start();
            service.awaitHealthy();
            // The failed record of a run from further back in the queue comes after any that the queued copies make.
            SubmittedRun behind =
                    environment.send(name, SubmittedRun.task(name, "shout", 1).failingWith("LOUD"));
            environment.records.assertRight(List.of(behind));
            service.terminate();
            assertThat(waitingFor(name)).isZero();
            environment.assertRight(runs);
            environment.calls.assertNothingRanTwice(runs);
            assertThat(runs)
                    .allSatisfy(run -> assertThat(environment.records.of(run)).hasSize(1));
        }
    }

    private int waitingFor(String service) throws Exception {
        return environment.brokers.inspect(QueueNames.of(service)).getMessageCount();
    }
}
