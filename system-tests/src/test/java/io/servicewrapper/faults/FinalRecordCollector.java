package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads the final records, through any fault of the broker, and keeps what the tests look at. */
final class FinalRecordCollector {

    record Final(String messageId, String outcome, String error) {}

    private final Map<String, List<Final>> byRun = new ConcurrentHashMap<>();

    FinalRecordCollector(FaultBrokers brokers) {
        var reader = new Thread(() -> readForever(brokers), "records");
        reader.setDaemon(true);
        reader.start();
    }

    List<Final> of(SubmittedRun run) {
        return byRun.getOrDefault(run.id(), List.of());
    }

    Set<String> workflowIds() {
        return Set.copyOf(byRun.keySet());
    }

    long countFinished(Collection<SubmittedRun> runs) {
        return runs.stream().filter(run -> byRun.containsKey(run.id())).count();
    }

    /** Waits for as long as records keep coming. Each must be right, and copies must have one message id. */
    void assertRight(Collection<SubmittedRun> runs) {
        for (long finished = countFinished(runs); finished < runs.size(); finished = countFinished(runs)) {
            long before = finished;
            FaultEnvironment.until(
                    "more than " + before + " of " + runs.size() + " records", () -> countFinished(runs) > before);
        }
        for (SubmittedRun run : runs) {
            List<Final> copies = of(run);
            assertThat(copies.get(0).outcome()).as("%s: %s", run.id(), copies).isEqualTo(run.outcome());
            assertThat(copies).as(run.id()).containsOnly(copies.get(0));
        }
    }

    private void readForever(FaultBrokers brokers) {
        while (!Thread.currentThread().isInterrupted()) {
            try {
                brokers.withChannel(this::readUntilBroken);
            } catch (Exception brokerOrQueueIsGone) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
            }
        }
    }

    private void readUntilBroken(Channel channel) throws IOException, InterruptedException {
        var broken = new CountDownLatch(1);
        channel.addShutdownListener(cause -> broken.countDown());
        channel.basicQos(500);
        for (String queue : List.of(QueueNames.COMPLETED, QueueNames.FAILED)) {
            channel.basicConsume(
                    queue,
                    false,
                    (tag, delivery) -> {
                        keep(delivery);
                        channel.basicAck(delivery.getEnvelope().getDeliveryTag(), false);
                    },
                    tag -> broken.countDown());
        }
        broken.await();
    }

    private void keep(Delivery delivery) {
        JsonNode record = JsonMapper.shared().readTree(delivery.getBody());
        String outcome = record.path("status").asString().equals("completed")
                ? record.path("api_output").toString()
                : record.path("error_code").asString();
        byRun.computeIfAbsent(record.path("workflow_id").asString(), id -> new CopyOnWriteArrayList<>())
                .add(new Final(
                        delivery.getProperties().getMessageId(),
                        outcome,
                        record.path("error").asString("")));
    }
}
