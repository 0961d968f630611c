package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The service that sent a delayed message is gone when the message is due. */
class OrphanedDelaysIT {

    private static final String PAUSED = """
            {"steps": [
              {"service": "%s", "operation": "increment", "input": {"label": "before", "value": 1}},
              %s,
              {"service": "orders", "operation": "increment", "input": {"label": "after", "value": 1}}]}""";
    private static final String WAIT = "{\"type\": \"wait\", \"duration\": \"%ds\"}";
    private static final String PARK = "{\"type\": \"signal\", \"name\": \"never\", \"timeout\": \"6s\"}";

    private final Rig rig = Rig.shared();

    private static Submission waiting(String service, int seconds) {
        return Submission.of(PAUSED.formatted(service, WAIT.formatted(seconds)), "{\"value\":2}", "before", "after");
    }

    @Test
    void anotherServiceFiresTheTimersOfOneThatHasStoppedForGood() throws Exception {
        String name = "retired";
        try (ServiceProcess service = rig.start(name)) {
            rig.services();
            service.awaitHealthy();
            Submission parked = Submission.of(PAUSED.formatted(name, PARK), "SIGNAL_TIMEOUT", "before");
            List<Submission> runs = List.of(parked, waiting(name, 3));
            sendAndStop(name, service, runs);

            rig.assertRight(runs);
        }
    }

    @Test
    void delaysOnTheirWayToADeletedQueueHoldUpNoOthers() throws Exception {
        String name = "deleted";
        try (ServiceProcess service = rig.start(name)) {
            rig.services();
            service.awaitHealthy();
            sendAndStop(name, service, Submission.times(60, () -> waiting(name, 12)));
            rig.brokers.withChannel(channel -> channel.queueDelete(Queues.of(name)));

            rig.assertRight(List.of(rig.send(Rig.ORDERS, waiting(Rig.ORDERS, 6))));
        }
    }

    private void sendAndStop(String name, ServiceProcess service, List<Submission> runs) throws Exception {
        rig.send(Queues.of(name), runs);
        Rig.until("the first step of each run", () -> rig.calls.of(runs).size() >= runs.size());
        Rig.until("a delayed message for each run", () -> delayed() >= runs.size());
        service.terminate();
        assertThat(rig.records.countFinished(runs))
                .as("runs that ended before the service did")
                .isZero();
    }

    private int delayed() throws Exception {
        return rig.brokers.inspect("workflow.delay.1s").getMessageCount()
                + rig.brokers.inspect("workflow.delay.5s").getMessageCount();
    }
}
