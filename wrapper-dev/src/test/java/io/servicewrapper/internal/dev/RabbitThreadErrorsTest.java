package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.TcpProxy;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.Marker;

/** An {@code Error} strikes the threads that keep the connection to RabbitMQ. */
class RabbitThreadErrorsTest extends BrokerFixture {

    /** Fails the adapter's threads just when they report trouble, as a full heap does. */
    private static final class FailingLog extends TurboFilter {
        final Set<String> struck = ConcurrentHashMap.newKeySet();

        @Override
        public FilterReply decide(
                Marker marker, Logger logger, Level level, String format, Object[] arguments, Throwable cause) {
            String thread = Thread.currentThread().getName();
            boolean isOurs = thread.startsWith("wrapper-rabbit-") || thread.startsWith("AMQP Connection");
            if (isOurs && level.isGreaterOrEqual(Level.WARN)) {
                struck.add(thread);
                throw new OutOfMemoryError("thrown by the test");
            }
            return FilterReply.NEUTRAL;
        }
    }

    private final RabbitNode node = RabbitNode.shared();

    @Test
    void theConnectionComesBackThoughErrorsStrikeItsThreadAndTheSupervisor() throws Exception {
        var logging = (LoggerContext) LoggerFactory.getILoggerFactory();
        var failingLog = new FailingLog();
        try (var proxy = new TcpProxy(node.port())) {
            Broker broker = rabbit(node.urlAt(proxy.port()) + "?heartbeat=1", true, PATIENCE);
            broker.consume(ownQueue, inbox::add);
            await().atMost(PATIENCE).until(() -> broker.status().up());

            logging.addTurboFilter(failingLog);
            proxy.partition();
            await().atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(failingLog.struck)
                            .contains("AMQP Connection 127.0.0.1:" + proxy.port(), "wrapper-rabbit-supervisor"));
            assertThat(broker.status().up()).isFalse();
            proxy.resume();

            confirm(broker.publish(ownQueue, message("after")));
            assertThat(text(take(inbox))).isEqualTo("after");
        } finally {
            logging.getTurboFilterList().remove(failingLog);
        }
    }

    @Test
    void aListenerThatMeetsAnErrorCatchesUpAndHearsTheNextMessage() throws Exception {
        Broker broker = rabbit(node.url(), true, PATIENCE);
        var catchUps = new AtomicInteger();
        var struck = new AtomicBoolean();
        var heard = new AtomicInteger();
        broker.listen(ExchangeNames.CANCEL, catchUps::incrementAndGet, message -> {
            if (!struck.getAndSet(true)) {
                throw new StackOverflowError("thrown by the test");
            }
            heard.incrementAndGet();
        });
        await().atMost(PATIENCE).until(() -> catchUps.get() == 1);

        confirm(broker.broadcast(ExchangeNames.CANCEL, message("missed")));
        confirm(broker.broadcast(ExchangeNames.CANCEL, message("heard")));

        await().atMost(PATIENCE).until(() -> catchUps.get() == 2 && heard.get() == 1);
    }
}
