package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** One run has more lanes than fit into a service's heap. */
class NestedLoopsIT {

    private static final int ITEMS = 500;
    private static final String NAME = "looping";
    private static final String NESTED = """
            {"api_input": {"items": %1$s}, "steps": [
              {"type": "foreach", "iterator": "items", "as": "row", "concurrency": %2$d, "body": [
                {"type": "foreach", "iterator": "items", "as": "cell", "concurrency": %2$d, "body": [
                  {"service": "%3$s", "operation": "increment", "input": {"label": "cell", "value": "{{cell}}"}}]}]}]}""";

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void callsBeginAndTheServiceStaysHealthy() throws Exception {
        // The run is not left to finish, and no other service may take up its lanes.
        environment.stopServices();
        try (ServiceProcess service = environment.start(NAME).awaitHealthy()) {
            List<Integer> items = IntStream.range(0, ITEMS).boxed().toList();
            SubmittedRun run = environment.send(NAME, SubmittedRun.of(NESTED.formatted(items, ITEMS, NAME), ""));

            FaultEnvironment.until(
                    "the first calls, or the end of the service",
                    // Hundreds of large lanes are published first, which takes long on a busy machine.
                    FaultEnvironment.PATIENCE.multipliedBy(5),
                    () -> !service.process().isAlive()
                            || environment.calls.of(List.of(run)).size() >= 50);

            assertThat(service.log()).doesNotContain("OutOfMemoryError");
            assertThat(service.get("/health").statusCode()).isEqualTo(200);
        } finally {
            discardLanes();
        }
    }

    /** The delay tiers go first, since they feed the other queues. */
    private void discardLanes() throws Exception {
        FaultEnvironment.until(
                "held messages to return",
                () -> environment.brokers.inspect(QueueNames.of(NAME)).getConsumerCount() == 0);
        List<String> queues = environment
                .brokers
                .control("list_queues", "name")
                .lines()
                .filter(queue -> queue.startsWith("workflow.delay.")
                        || queue.equals("workflow.due")
                        || queue.equals(QueueNames.CONTROL)
                        || queue.startsWith(QueueNames.of(NAME)))
                .sorted(Comparator.comparing(queue -> !queue.startsWith("workflow.delay.")))
                .toList();
        environment.brokers.withChannel(channel -> {
            for (String queue : queues) {
                channel.queuePurge(queue);
            }
        });
    }
}
