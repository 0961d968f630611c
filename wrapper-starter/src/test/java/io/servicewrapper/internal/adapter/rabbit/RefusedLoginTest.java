package io.servicewrapper.internal.adapter.rabbit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.testservers.RabbitNode;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class RefusedLoginTest {

    private final RabbitEndpoint endpoint = RabbitEndpoint.fromUrl(
            "amqp://shop:mistyped@127.0.0.1:" + RabbitNode.shared().port());

    @Test
    void theStatusNamesTheSettingsToCheckAndNoPassword() {
        try (RabbitBroker broker =
                new RabbitBroker(endpoint, new RabbitOptions("shop", true, false, 10, Duration.ofSeconds(20), 1024))) {
            await().untilAsserted(() -> assertThat(broker.status().note())
                    .contains("the login was refused", "RABBITMQ_URL")
                    .doesNotContain("mistyped"));
        }
    }

    @Test
    void theAttemptsAddNoLinesToTheLog(CapturedOutput log) {
        for (int attempt = 0; attempt < 5; attempt++) {
            assertThatThrownBy(() -> RabbitConnection.open(endpoint, "shop")).hasMessageContaining("ACCESS_REFUSED");
        }

        assertThat(log).doesNotContain("unexpected connection driver error");
    }
}
