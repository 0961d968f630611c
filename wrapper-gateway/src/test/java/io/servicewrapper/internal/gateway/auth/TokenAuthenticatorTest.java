package io.servicewrapper.internal.gateway.auth;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class TokenAuthenticatorTest {
    @Test
    void aLoginEndsWithItsTimeOrWithAChangeOfTheToken() {
        Clock now = Clock.systemUTC();
        String pass = new TokenAuthenticator("first", now).newPass();

        assertThat(new TokenAuthenticator("first", Clock.offset(now, Duration.ofHours(11))).isPass(pass))
                .isTrue();
        assertThat(new TokenAuthenticator("first", Clock.offset(now, Duration.ofHours(13))).isPass(pass))
                .isFalse();
        assertThat(new TokenAuthenticator("second", now).isPass(pass)).isFalse();
    }
}
