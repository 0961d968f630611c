package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.env.MockEnvironment;

class SecretMaskerTest {

    @ParameterizedTest
    @CsvSource({
        "a.secret-key, s, ****",
        "a.password, '', ''",
        "a.url, amqp://u:s@/s@h:1/v, amqp://u:****@h:1/v",
        "a.url, redis://:s@h, redis://:****@h",
        "a.url, https://s@h, https://****@h",
        "a.addresses, u:s@h, u:****@h",
        "a.url, jdbc:oracle:thin:u/s@h, jdbc:oracle:thin:u/****@h",
        "a.url, jdbc:x://h?password=s&ssl=1, jdbc:x://h?password=****&ssl=1",
        "a.url, jdbc:postgresql://h:1/d?password=s@s;s&ssl=1, jdbc:postgresql://h:1/d?password=****&ssl=1",
        "a.url, jdbc:postgresql://h/d?user=u&sslpassword={s}s, jdbc:postgresql://h/d?user=u&sslpassword=****",
        "a.header, Bearer ${API_TOKEN}, Bearer ****",
        "a.header, ${INDIRECT}, ****",
        "a.b, ${MY_SECRET:s}, ****",
        "a.url, http://${HOST:h}:1/${UNSET}, http://h:1/${UNSET}"
    })
    void secretsAreMaskedWhereverTheyStand(String key, String written, String shown) {
        var environment = new MockEnvironment().withProperty("API_TOKEN", "s").withProperty("INDIRECT", "${API_TOKEN}");

        assertThat(SecretMasker.shown(key, written, environment)).isEqualTo(shown);
    }
}
