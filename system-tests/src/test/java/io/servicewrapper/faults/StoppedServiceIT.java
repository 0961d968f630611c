package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.broker.Queues;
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

    private final Rig rig = Rig.shared();

    @Test
    void aCancelledWriteThatOutlastsAnOrderlyStopIsUndoneByTheNextInstance() throws Exception {
        String name = "outlasted";
        try (ServiceProcess service =
                rig.start(name, "--wrapper.shutdown-timeout=100ms").awaitHealthy()) {
            Submission run = rig.send(name, Submission.of(CUT_OFF.formatted(name), "CANCELLED", "held", "undo"));
            rig.calls.awaitCount(run, 1);
            long earlier = rig.storedCancellations();
            rig.cancel(run);
            Rig.until("the cancellation to be stored", () -> rig.storedCancellations() > earlier);

            service.terminate();
            assertThat(rig.calls.of(List.of(run))).extracting(Calls.Call::label).containsExactly("held");
            rig.calls.release(run);
            service.start();
            service.awaitHealthy();

            rig.assertRight(List.of(run));
        }
    }

    @Test
    void runsQueuedForAStoppedServiceEndAtTheirDeadlineOrCancellationAndDoNothingLater() throws Exception {
        String name = "absent";
        try (ServiceProcess service = rig.start(name)) {
            rig.services();
            service.awaitHealthy().terminate();
            Submission late =
                    Submission.of(RESERVE_THEN_SHIP.formatted(5_000, name), "WORKFLOW_TIMEOUT", "reserve", "undo");
            Submission cancelled =
                    Submission.of(RESERVE_THEN_SHIP.formatted(300_000, name), "CANCELLED", "reserve", "undo");
            List<Submission> runs = List.of(late, cancelled);
            rig.send(Queues.INIT, runs);
            Rig.until("both runs to be queued", () -> waitingFor(name) >= runs.size());

            rig.cancel(cancelled);
            rig.assertRight(runs);

            service.start();
            service.awaitHealthy();
            // The failed record of a run from further back in the queue comes after any that the queued copies make.
            Submission behind = rig.send(name, Submission.task(name, "shout", 1).failingWith("LOUD"));
            rig.records.assertRight(List.of(behind));
            service.terminate();
            assertThat(waitingFor(name)).isZero();
            rig.assertRight(runs);
            rig.calls.assertNothingRanTwice(runs);
            assertThat(runs).allSatisfy(run -> assertThat(rig.records.of(run)).hasSize(1));
        }
    }

    private int waitingFor(String service) throws Exception {
        return rig.brokers.inspect(Queues.of(service)).getMessageCount();
    }
}
