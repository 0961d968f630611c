package io.servicewrapper.faults;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Everything ends and starts again, while runs are at each stage of a long process. */
class SagaFaultsIT {

    private static final String SAGA = """
            {"steps": [
              {"step_id": "open", "service": "orders", "operation": "increment", "mutates": true,
               "input": {"label": "open", "value": 1},
               "compensate": {"service": "billing", "operation": "%s", "mutates": true,
                              "input": {"label": "undo", "value": "{{steps.open.output.value}}"}}},
              %s,
              {"service": "billing", "operation": "increment", "mutates": true,
               "input": {"label": "close", "value": "{{steps.open.output.value}}"}}]}""";
    private static final String WAIT = "{\"type\": \"wait\", \"duration\": \"6s\"}";
    private static final String SIGNAL = "{\"type\": \"signal\", \"name\": \"go\"}";
    private static final String TIMEOUT = "{\"type\": \"signal\", \"name\": \"go\", \"timeout\": \"6s\"}";
    private static final String REFUSAL =
            "{\"service\": \"orders\", \"operation\": \"shout\", \"input\": {\"label\": \"no\", \"value\": 1}}";
    private static final String HOLD =
            "{\"service\": \"orders\", \"operation\": \"hold\", \"input\": {\"label\": \"held\", \"value\": 1}}";
    private static final String COMPLETED = "{\"value\":3}";

    private final FaultEnvironment environment = FaultEnvironment.shared();

    private static List<SubmittedRun> sagas(String undo, String middle, String outcome) {
        String last = outcome.equals(COMPLETED) ? "close" : "undo";
        return SubmittedRun.times(5, () -> SubmittedRun.of(SAGA.formatted(undo, middle), outcome, "open", last));
    }

    private void notify(List<SubmittedRun> runs, String fields) throws Exception {
        environment.send(
                QueueNames.SIGNAL,
                runs.stream()
                        .map(run -> SubmittedRun.of("{\"workflow_id\": \"%s\", %s}".formatted(run.id(), fields), ""))
                        .toList());
    }

    @Test
    void waitsSignalsAndCompensationsSurviveTheKillingOfEveryServiceAndOfTheBroker() throws Exception {
        List<ServiceProcess> services = environment.services();
        List<SubmittedRun> compensating = sagas("hold", REFUSAL, "LOUD");
        List<SubmittedRun> signalledMeanwhile = sagas("increment", SIGNAL, COMPLETED);
        List<SubmittedRun> signalledLater = sagas("increment", SIGNAL, COMPLETED);
        List<SubmittedRun> cancelledLater = sagas("increment", SIGNAL, "CANCELLED");
        List<SubmittedRun> cancelledBefore = SubmittedRun.times(
                5, () -> SubmittedRun.of(SAGA.formatted("increment", HOLD), "CANCELLED", "open", "held", "undo"));
        List<SubmittedRun> all = Stream.of(
                        compensating,
                        signalledMeanwhile,
                        signalledLater,
                        cancelledLater,
                        cancelledBefore,
                        sagas("increment", WAIT, COMPLETED),
                        sagas("increment", TIMEOUT, "SIGNAL_TIMEOUT"))
                .flatMap(List::stream)
                .toList();
        environment.send(QueueNames.INIT, all);
        for (SubmittedRun run : all) {
            environment.calls.awaitCount(run, compensating.contains(run) || cancelledBefore.contains(run) ? 2 : 1);
        }
        long earlier = environment.storedCancellations();
        notify(cancelledBefore, "\"cancel\": true");
        FaultEnvironment.until(
                "the cancellations to be stored",
                () -> environment.storedCancellations() >= earlier + cancelledBefore.size());

        services.forEach(ServiceProcess::kill);
        notify(signalledMeanwhile, "\"name\": \"go\"");
        environment.brokers.kill();
        environment.brokers.start();
        for (SubmittedRun run : compensating) {
            environment.calls.release(run);
        }
        environment.services();
        notify(signalledLater, "\"name\": \"go\"");
        notify(cancelledLater, "\"cancel\": true");

        environment.assertRight(all);
    }
}
