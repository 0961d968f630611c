package io.servicewrapper.faults;

import io.servicewrapper.internal.broker.Queues;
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

    private final Rig rig = Rig.shared();

    private static List<Submission> sagas(String undo, String middle, String outcome) {
        String last = outcome.equals(COMPLETED) ? "close" : "undo";
        return Submission.times(5, () -> Submission.of(SAGA.formatted(undo, middle), outcome, "open", last));
    }

    private void notify(List<Submission> runs, String fields) throws Exception {
        rig.send(
                Queues.SIGNAL,
                runs.stream()
                        .map(run -> Submission.of("{\"workflow_id\": \"%s\", %s}".formatted(run.id(), fields), ""))
                        .toList());
    }

    @Test
    void waitsSignalsAndCompensationsSurviveTheKillingOfEveryServiceAndOfTheBroker() throws Exception {
        List<ServiceProcess> services = rig.services();
        List<Submission> compensating = sagas("hold", REFUSAL, "LOUD");
        List<Submission> signalledMeanwhile = sagas("increment", SIGNAL, COMPLETED);
        List<Submission> signalledLater = sagas("increment", SIGNAL, COMPLETED);
        List<Submission> cancelledLater = sagas("increment", SIGNAL, "CANCELLED");
        List<Submission> cancelledBefore = Submission.times(
                5, () -> Submission.of(SAGA.formatted("increment", HOLD), "CANCELLED", "open", "held", "undo"));
        List<Submission> all = Stream.of(
                        compensating,
                        signalledMeanwhile,
                        signalledLater,
                        cancelledLater,
                        cancelledBefore,
                        sagas("increment", WAIT, COMPLETED),
                        sagas("increment", TIMEOUT, "SIGNAL_TIMEOUT"))
                .flatMap(List::stream)
                .toList();
        rig.send(Queues.INIT, all);
        for (Submission run : all) {
            rig.calls.awaitCount(run, compensating.contains(run) || cancelledBefore.contains(run) ? 2 : 1);
        }
        long earlier = rig.storedCancellations();
        notify(cancelledBefore, "\"cancel\": true");
        Rig.until(
                "the cancellations to be stored", () -> rig.storedCancellations() >= earlier + cancelledBefore.size());

        services.forEach(ServiceProcess::kill);
        notify(signalledMeanwhile, "\"name\": \"go\"");
        rig.brokers.kill();
        rig.brokers.start();
        for (Submission run : compensating) {
            rig.calls.release(run);
        }
        rig.services();
        notify(signalledLater, "\"name\": \"go\"");
        notify(cancelledLater, "\"cancel\": true");

        rig.assertRight(all);
    }
}
