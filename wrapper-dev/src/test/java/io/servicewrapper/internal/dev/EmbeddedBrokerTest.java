package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.QueueNames;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class EmbeddedBrokerTest extends BrokerContract {

    @Override
    Broker newBroker() {
        return new EmbeddedBroker(service, 250, Clock.systemUTC());
    }

    @Test
    void theStatusSaysThatNothingIsKept() {
        assertThat(consuming(newBroker()).status().note()).contains("keeps nothing across restarts");
    }

    @Test
    void unreadRecordsAreBounded() throws Exception {
        Broker broker = consuming(newBroker());
        for (int i = 0; i < 1_500; i++) {
            confirm(broker.publish(QueueNames.COMPLETED, message("record")));
        }
        assertThat(broker.depth(QueueNames.COMPLETED)).hasValue(1_000);
    }

    @Test
    void delaysFollowTheGivenClock() throws Exception {
        Clock tomorrow = Clock.offset(Clock.systemUTC(), Duration.ofDays(1));
        Broker broker = consuming(new EmbeddedBroker(service, 250, tomorrow));
        confirm(broker.publishAt(Instant.now().plus(Duration.ofHours(23)), message("due")));
        assertThat(text(take(inbox))).isEqualTo("due");
    }
}
