package io.servicewrapper.internal.gateway.auth;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.FailureException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The addresses are only text here. Nothing is sent. */
class GuessThrottleTest {
    private Instant now = Instant.EPOCH;
    private final Clock clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
    private final GuessThrottle throttle = new GuessThrottle(clock, Duration.ZERO);

    private int status(String address, String guess) {
        try {
            return throttle.admits(address, List.of(guess), guess.equals("right")) ? 200 : 401;
        } catch (FailureException e) {
            return e.failure().status();
        }
    }

    private void useUpGuesses(String address) {
        for (int n = 0; n < GuessThrottle.GUESSES; n++) {
            assertThat(status(address, "guess " + n)).isEqualTo(401);
        }
        assertThat(status(address, "one more")).isEqualTo(429);
    }

    @ParameterizedTest
    @CsvSource({
        "192.0.2.1,   192.0.2.1,        429",
        "192.0.2.1,   ::ffff:192.0.2.1, 429",
        "192.0.2.1,   192.0.2.2,        200",
        "2001:db8::1, 2001:db8::2,      429",
        "2001:db8::1, 2001:db8:0:1::1,  200",
        "10.0.0.1,    10.0.0.1,         200",
        "fd00::1,     fd00::1,          200",
        "::1,         [::1],            200"
    })
    void onlyTheGuessersOwnPublicNetworkHasTheRightTokenRefusedToo(String guesser, String sender, int status) {
        useUpGuesses(guesser);

        assertThat(status(sender, "right")).isEqualTo(status);
    }

    @Test
    void anAddressThatHasSentTheTokenIsNotLockedOutAndGetsNoNewGuessesByIt() {
        assertThat(status("192.0.2.1", "right")).isEqualTo(200);
        useUpGuesses("192.0.2.1");

        assertThat(status("192.0.2.1", "right")).isEqualTo(200);
        assertThat(status("192.0.2.1", "yet another")).isEqualTo(429);
    }

    @Test
    void guessesComeBackAfterAMinute() {
        useUpGuesses("192.0.2.1");
        now = now.plus(GuessThrottle.WINDOW);

        useUpGuesses("192.0.2.1");
    }

    @Test
    void aClientWithAnOldTokenUsesOneGuess() {
        for (int n = 0; n < 100; n++) {
            assertThat(status("192.0.2.1", "old")).isEqualTo(401);
        }

        assertThat(status("192.0.2.1", "right")).isEqualTo(200);
    }
}
