package io.servicewrapper.internal.discovery;

import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.dev.EmbeddedBroker;
import io.servicewrapper.internal.port.Broker;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.NullNode;

class StepEventSenderTest {

    @Test
    void whileTheBrokerIsStuckEventsAreDroppedAndNobodyWaits() {
        Semaphore gate = new Semaphore(0);
        AtomicInteger heard = new AtomicInteger();
        AtomicBoolean stuck = new AtomicBoolean();
        StepEvent event = new StepEvent(
                "wf", NullNode.getInstance(), 0, "a", "", StepEvent.Kind.STARTED, "shop", null, 1, 5, 0, null);
        try (Broker broker = new EmbeddedBroker("shop", 1, Clock.systemUTC());
                StepEventSender sender = new StepEventSender(broker)) {
            new StepEventReceiver(broker, () -> sender.setWanted(true)).subscribe(batch -> {
                if (!stuck.getAndSet(true)) {
                    gate.acquireUninterruptibly();
                    throw new IllegalStateException("A listener's fault must not end the sending");
                }
                heard.addAndGet(batch.size());
            });
            sender.offer(event);
            await().untilTrue(stuck);

            for (int i = 0; i < 3 * StepEventSender.CAPACITY; i++) {
                sender.offer(event);
            }
            gate.release();

            await().during(Duration.ofMillis(200)).until(() -> heard.get() == StepEventSender.CAPACITY);
        }
    }

    @Test
    void errorsEndNeitherTheScheduleNorTheRoomForUnconfirmedBatches() {
        AtomicInteger batches = new AtomicInteger();
        StepEvent event = new StepEvent(
                "wf", NullNode.getInstance(), 0, "a", "", StepEvent.Kind.STARTED, "shop", null, 1, 5, 0, null);
        try (Broker broker = new EmbeddedBroker("shop", 1, Clock.systemUTC());
                StepEventSender sender = new StepEventSender(broker)) {
            new StepEventReceiver(broker, () -> sender.setWanted(true)).subscribe(batch -> {
                if (batches.incrementAndGet() <= StepEventSender.MAX_UNCONFIRMED) {
                    throw new OutOfMemoryError("thrown by the test");
                }
            });

            await().until(() -> {
                sender.offer(event);
                return batches.get() > StepEventSender.MAX_UNCONFIRMED;
            });
        }
    }
}
