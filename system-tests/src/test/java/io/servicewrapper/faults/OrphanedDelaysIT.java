package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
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

    private final FaultEnvironment environment = FaultEnvironment.shared();

    private static SubmittedRun waiting(String service, int seconds) {
        return SubmittedRun.of(PAUSED.formatted(service, WAIT.formatted(seconds)), "{\"value\":2}", "before", "after");
    }

    @Test
    void anotherServiceFiresTheTimersOfOneThatHasStoppedForGood() throws Exception {
        String name = "retired";
        try (ServiceProcess service = environment.start(name)) {
            environment.services();
            service.awaitHealthy();
            SubmittedRun parked = SubmittedRun.of(PAUSED.formatted(name, PARK), "SIGNAL_TIMEOUT", "before");
            List<SubmittedRun> runs = List.of(parked, waiting(name, 3));
            sendAndStop(name, service, runs);

            environment.assertRight(runs);
        }
    }

    @Test
    void delaysOnTheirWayToADeletedQueueHoldUpNoOthers() throws Exception {
        String name = "deleted";
        try (ServiceProcess service = environment.start(name)) {
            environment.services();
            service.awaitHealthy();
            sendAndStop(name, service, SubmittedRun.times(60, () -> waiting(name, 12)));
            environment.brokers.withChannel(channel -> channel.queueDelete(QueueNames.of(name)));

            environment.assertRight(
                    List.of(environment.send(FaultEnvironment.ORDERS, waiting(FaultEnvironment.ORDERS, 6))));
        }
    }

    private void sendAndStop(String name, ServiceProcess service, List<SubmittedRun> runs) throws Exception {
        environment.send(QueueNames.of(name), runs);
        FaultEnvironment.until(
                "the first step of each run", () -> environment.calls.of(runs).size() >= runs.size());
        FaultEnvironment.until("a delayed message for each run", () -> delayed() >= runs.size());
        service.terminate();
        assertThat(environment.records.countFinished(runs))
                .as("runs that ended before the service did")
                .isZero();
    }

    private int delayed() throws Exception {
        return environment.brokers.inspect("workflow.delay.1s").getMessageCount()
                + environment.brokers.inspect("workflow.delay.5s").getMessageCount();
    }
}
