package io.servicewrapper.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Two gateways share PostgreSQL, while hello-service does the work. */
class GatewayFaultsIT {
    private static final int RUNS_PER_ROUND = 300;
    private static final String RUN = """
            {"steps": [{"service": "hello-service", "operation": "good-day", "input": {"name": "Ada"}}]}""";

    private final ConditionFactory patiently = await().atMost(Duration.ofSeconds(60));
    private final Set<String> sent = new HashSet<>();
    private final Set<String> ended = ConcurrentHashMap.newKeySet();
    private final Set<String> passedOn = ConcurrentHashMap.newKeySet();

    @Test
    void noRecordIsLostAndRunsGoOnWhileGatewaysAndTheDatabaseAreDown(@TempDir Path store) throws Exception {
        RabbitNode rabbit = RabbitNode.shared();
        Map<String, String> environment = Map.of(
                "RABBITMQ_URL", rabbit.url(), "STORAGE_URL", store.toUri().toString());
        try (ServiceProcess hello = Jars.serve(Jars.HELLO, environment);
                PostgresServer postgres = PostgresServer.launch();
                Connection connection = rabbit.connect()) {
            String[] settings = {
                "--wrapper.service.name=gateway",
                "--wrapper.gateway.enabled=true",
                "--wrapper.gateway.token=secret-of-the-fault-test",
                "--wrapper.gateway.history.url=" + postgres.newDatabase(),
                "--wrapper.gateway.history.username=" + PostgresServer.USER
            };
            try (ServiceProcess first = Jars.serve(Jars.SIDECAR, environment, settings);
                    ServiceProcess second = Jars.serve(Jars.SIDECAR, environment, settings)) {
                hello.awaitHealthy();
                var one = new GatewayClient(first.awaitHealthy(), "secret-of-the-fault-test");
                var other = new GatewayClient(second.awaitHealthy(), "secret-of-the-fault-test");
                Channel channel = listen(connection);
                one.awaitService("hello-service");
                other.awaitService("hello-service");

                // The gateways take turns at the records, so some of these waits end by the other's hand.
                List<String> ids = new ArrayList<>();
                for (int n = 0; n < 8; n++) {
                    JsonNode record = one.submit(RUN, "key-" + n);
                    assertThat(record.path("status").asString(""))
                            .as(record.toString())
                            .isEqualTo("completed");
                    ids.add(record.path("workflow_id").asString());
                }

                load(channel);
                patiently.until(() -> passedOn.stream().anyMatch(sent::contains));
                first.kill();
                load(channel);
                postgres.kill();
                load(channel);
                patiently.until(() -> ended.containsAll(sent));
                assertThat(passedOn.containsAll(sent))
                        .as("stored with no database")
                        .isFalse();

                // The survivor holds records that it cannot store, some of which the first held when it died.
                second.kill();
                load(channel);
                patiently.until(() -> ended.containsAll(sent));
                postgres.start();
                first.start();
                first.awaitHealthy();

                patiently.until(() -> passedOn.containsAll(sent));
                assertThat(one.completedIds()).containsAll(sent);
                assertThat(one.submit(RUN, "key-0").path("workflow_id").asString())
                        .isEqualTo(ids.get(0));

                // A gateway with no operations holds no run, so its end can delay none.
                hello.terminate();
                for (String queue : List.of(QueueNames.INIT, QueueNames.CONTROL, QueueNames.SIGNAL)) {
                    patiently.until(() -> channel.consumerCount(queue) == 0);
                }
            }
        }
    }

    private Channel listen(Connection connection) throws IOException {
        Channel channel = connection.createChannel();
        String results = channel.queueDeclare().getQueue();
        channel.queueBind(results, ExchangeNames.RESULTS, "");
        channel.queueDeclare(QueueNames.REPLY_PREFIX + "gateway-faults", false, true, true, null);
        collect(channel, results, passedOn);
        collect(channel, QueueNames.REPLY_PREFIX + "gateway-faults", ended);
        return channel;
    }

    private static void collect(Channel channel, String queue, Set<String> ids) throws IOException {
        channel.basicConsume(
                queue,
                true,
                (tag, record) ->
                        ids.add(Json.read(record.getBody()).path("workflow_id").asString()),
                tag -> {});
    }

    private void load(Channel channel) throws IOException {
        for (int n = 0; n < RUNS_PER_ROUND; n++) {
            String id = "load-" + sent.size();
            sent.add(id);
            var properties = new AMQP.BasicProperties.Builder()
                    .messageId(id)
                    .replyTo(QueueNames.REPLY_PREFIX + "gateway-faults");
            channel.basicPublish("", QueueNames.INIT, properties.build(), RUN.getBytes(UTF_8));
        }
    }
}
