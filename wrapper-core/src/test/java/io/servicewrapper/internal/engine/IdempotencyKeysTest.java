package io.servicewrapper.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.state.IdempotencyKeyStore;
import io.servicewrapper.internal.state.StateBucket;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class IdempotencyKeysTest {
    private final StateBucket state = new StateBucket(new MemoryObjectStore(Clock.systemUTC()), "state");
    private final List<String> sent = new ArrayList<>();

    @Test
    void aSendThatFailedIsRepeatedUnderTheFirstId() {
        assertThatThrownBy(() -> keys(Duration.ZERO).startOnce("key", "body", "first", id -> {
                    throw new BrokerException("down");
                }))
                .isInstanceOf(BrokerException.class);
        assertThat(keys(Duration.ZERO).started("key", "body")).isEmpty();

        assertThat(keys(Duration.ZERO).startOnce("key", "body", "second", sent::add))
                .isEqualTo("first");
        assertThat(keys(Duration.ZERO).startOnce("key", "body", "third", sent::add))
                .isEqualTo("first");
        assertThat(sent).containsExactly("first");
    }

    @Test
    void theTurnOfAGatewayThatDiedRunsOut() {
        assertThatThrownBy(() -> keys(Duration.ZERO).startOnce("key", "body", "first", id -> {
                    throw new InternalError("killed");
                }))
                .isInstanceOf(InternalError.class);

        keys(Duration.ofMinutes(1)).startOnce("key", "body", "second", sent::add);

        assertThat(sent).containsExactly("first");
    }

    private IdempotencyKeyStore keys(Duration later) {
        return new IdempotencyKeyStore(state, Clock.offset(Clock.systemUTC(), later), Duration.ofSeconds(10));
    }
}
