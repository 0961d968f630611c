package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.env.MockEnvironment;

class WarmUpListenerTest {
    @ParameterizedTest
    @CsvSource({
        "wrapper.concurrency, 1, true",
        "wrapper.warm-up, false, false",
        "wrapper.internal.command, true, false",
        "wrapper.mq.url, '', false"
    })
    void onlyAServiceOnRabbitMqWarmsUp(String key, String value, boolean wanted) {
        MockEnvironment environment = new MockEnvironment()
                .withProperty("wrapper.mq.url", "amqp://127.0.0.1")
                .withProperty(key, value);

        assertThat(WarmUpListener.isWanted(environment)).isEqualTo(wanted);
    }
}
