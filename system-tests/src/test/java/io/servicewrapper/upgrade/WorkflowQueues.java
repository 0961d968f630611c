package io.servicewrapper.upgrade;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.testservers.RabbitNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A plain AMQP client that sends to runs and takes their final records. It shares no code with either version. */
final class WorkflowQueues implements AutoCloseable {

    private static final int PATIENCE_SECONDS = 60;

    private final Connection connection;
    private final Channel channel;
    private final Map<String, BlockingQueue<String>> records = new ConcurrentHashMap<>();

    WorkflowQueues(RabbitNode rabbit) throws IOException, TimeoutException {
        connection = rabbit.connect();
        channel = connection.createChannel();
        channel.confirmSelect();
        for (String queue : List.of("workflow.completed", "workflow.failed")) {
            channel.queueDeclare(queue, true, false, false, Map.of("x-queue-type", "quorum"));
            channel.basicConsume(queue, true, (tag, record) -> keep(new String(record.getBody(), UTF_8)), tag -> {});
        }
    }

    /** Sends a cookbook or a failed record to whichever service takes it. */
    void submit(String message) throws Exception {
        publish("workflow.init", message);
    }

    void submitTo(String service, String message) throws Exception {
        publish(service + ".workflow", message);
    }

    void signal(String run, int payload) throws Exception {
        publish(
                "workflow.signal",
                "{\"workflow_id\": \"" + run + "\", \"name\": \"go\", \"payload\": " + payload + "}");
    }

    void cancel(String run) throws Exception {
        publish("workflow.signal", "{\"workflow_id\": \"" + run + "\", \"cancel\": true}");
    }

    /** Waits for the run's next record, which must be a completed one with these values as its output. */
    void awaitCompleted(String run, String values) throws InterruptedException {
        JsonNode record = JsonMapper.shared().readTree(next(run));
        assertThat(record.path("status").asString()).as(record.toString()).isEqualTo("completed");
        assertThat(record.at("/api_output/values"))
                .as(run)
                .isEqualTo(JsonMapper.shared().readTree(values));
    }

    /** Waits for the run's next record, which must have failed so and compensated so many steps, and gives it. */
    String awaitFailed(String run, String code, int compensations) throws InterruptedException {
        String text = next(run);
        JsonNode record = JsonMapper.shared().readTree(text);
        assertThat(record.path("error_code").asString("")).as(text).isEqualTo(code);
        assertThat(record.path("compensations").size()).as(text).isEqualTo(compensations);
        assertThat(record.path("compensation_errors")).as(text).isEmpty();
        return text;
    }

    private String next(String run) throws InterruptedException {
        String record = recordsOf(run).poll(PATIENCE_SECONDS, TimeUnit.SECONDS);
        assertThat(record).as("a final record of %s", run).isNotNull();
        return record;
    }

    private void keep(String record) {
        recordsOf(JsonMapper.shared().readTree(record).path("workflow_id").asString())
                .add(record);
    }

    private BlockingQueue<String> recordsOf(String run) {
        return records.computeIfAbsent(run, id -> new LinkedBlockingQueue<>());
    }

    private void publish(String queue, String message) throws Exception {
        var persistent = new AMQP.BasicProperties.Builder().deliveryMode(2).build();
        channel.basicPublish("", queue, persistent, message.getBytes(UTF_8));
        channel.waitForConfirmsOrDie(TimeUnit.SECONDS.toMillis(PATIENCE_SECONDS));
    }

    @Override
    public void close() {
        connection.abort();
    }
}
