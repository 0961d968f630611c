package io.servicewrapper.internal.adapter.rabbit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.ConnectionFactory;
import io.servicewrapper.internal.support.SetupException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RabbitEndpointTest {

    @ParameterizedTest
    @CsvSource({
        "amqp://mq, mq:5672, guest, /, false",
        "amqp://u:p@my_mq:5673/, my_mq:5673, p, /, false",
        "amqps://u:a+b%2Fc@mq/%2f, mq:5671, a+b/c, /, true",
        "amqp://u:p@ss@mq/shop?heartbeat=5, mq:5672, p@ss, shop, false"
    })
    void readsAUrl(String url, String address, String password, String vhost, boolean tls) {
        RabbitEndpoint endpoint = RabbitEndpoint.fromUrl(url);
        assertThat(endpoint).hasToString(address);
        assertThat(endpoint.newFactory())
                .extracting(ConnectionFactory::getPassword, ConnectionFactory::getVirtualHost, ConnectionFactory::isSSL)
                .containsExactly(password, vhost, tls);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"http://u:secret@mq", "amqp://u:secret%@mq", "amqp://u:1/secret@mq", "amqp://u:secret@mq:99999"})
    void aBadUrlIsRefusedWithoutShowingThePassword(String url) {
        assertThatThrownBy(() -> RabbitEndpoint.fromUrl(url))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining("wrapper.mq.url")
                .hasMessageNotContaining("secret")
                .hasNoCause();
    }
}
