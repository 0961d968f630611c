package io.servicewrapper.internal.invoker.external;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.GetResponse;
import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.adapter.rabbit.RabbitOptions;
import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.RabbitNode;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PublishKindTest {

    private final String name = "events-" + UUID.randomUUID();
    private final RabbitNode node = RabbitNode.shared();
    private final RabbitBroker broker = new RabbitBroker(
            RabbitEndpoint.fromUrl(node.url()),
            new RabbitOptions("shop", true, false, 10, Duration.ofSeconds(20), 1 << 20));
    private final ExternalFixture service =
            new ExternalFixture(new PublishKind(broker, TestContents.shared().fields(), RunLimits.DEFAULTS));
    private Connection connection;
    private Channel channel;

    @BeforeEach
    void start() throws Exception {
        connection = node.connect();
        channel = connection.createChannel();
        service.start("{'input': {'topic': 'string', 'id': 'integer'}, 'external': {'type': 'publish', 'exchange': '"
                + name + "', 'routing_key': '$.topic', 'mapping': {'input': {'order.id': '$.id'}}}}");
    }

    @AfterEach
    void stop() {
        broker.close();
        connection.abort();
    }

    private void declare(Map<String, Object> arguments) throws IOException {
        channel.exchangeDeclare(name, "topic");
        channel.queueDeclare(name, false, true, false, arguments);
        channel.queueBind(name, name, "order.*");
    }

    @Test
    void aMissingExchangeOrBindingFailsTheCallUntilItExists() throws IOException {
        assertThat(service.failure("{'topic': 'order.paid'}").code()).isEqualTo("UNROUTABLE");
        declare(Map.of());
        assertThat(service.failure("{'topic': 'other'}").code()).isEqualTo("UNROUTABLE");

        assertThat(service.call("{'topic': 'order.paid', 'id': 7}")).isEqualTo(json("{'message_id': 'key'}"));

        GetResponse got = channel.basicGet(name, true);
        assertThat(Json.read(got.getBody())).isEqualTo(json("{'order': {'id': 7}}"));
        assertThat(got.getProps().getMessageId()).isEqualTo("key");
        assertThat(got.getProps().getDeliveryMode()).isEqualTo(2);
        assertThat(got.getMessageCount()).isZero();
    }

    @Test
    void aFullQueueOrAForbiddenExchangeFailsTheCall() throws IOException {
        declare(Map.of("x-max-length", 0, "x-overflow", "reject-publish"));
        assertThat(service.failure("{'topic': 'order.paid'}").message()).contains("may be full");

        channel.exchangeDeclare(name + "-internal", "fanout", false, false, true, Map.of());
        service.start("{'external': {'type': 'publish', 'exchange': '" + name + "-internal'}}");
        assertThat(service.failure("{}").message()).contains("ACCESS_REFUSED");
    }

    @Test
    void anInputChoosesNeitherAnExchangeNorAQueue() {
        String entry = "{'input': {'a': 'string'}, 'external': {'type': 'publish', '%s': '$.a'}}";

        assertThat(service.failure("{'topic': '" + "é".repeat(128) + "'}").code())
                .isEqualTo("INVALID_INPUT");
        assertThat(service.problems(entry.formatted("exchange")).get(0)).contains("Give a constant");
        assertThat(service.problems(entry.formatted("routing_key")).get(0)).contains("Give a constant");
    }
}
