package io.servicewrapper.internal.adapter.rabbit;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One unsettled message of a {@link QueueSubscription}. It is settled once, by whoever comes first. */
final class RabbitDelivery implements Delivery {

    private static final byte[] NOTHING = {};

    private enum State {
        WAITING,
        BEGUN,
        SETTLED
    }

    private final QueueSubscription subscription;
    private final DelayAndPoisonRouter router;
    private final long tag;
    private final int bytes;
    private final DeliveryHeaders marks;
    private final boolean suspect;
    private final long arrivedAt = System.nanoTime();
    private final AtomicReference<State> state = new AtomicReference<>(State.WAITING);
    private volatile ReceivedMessage arrival;
    private volatile @Nullable Thread worker;

    /** A suspect delivery is one that a consumer may have held when it ended. */
    RabbitDelivery(
            QueueSubscription subscription,
            DelayAndPoisonRouter router,
            long tag,
            ReceivedMessage arrival,
            boolean suspect) {
        this.subscription = subscription;
        this.router = router;
        this.tag = tag;
        this.arrival = arrival;
        this.suspect = suspect;
        bytes = arrival.body().length;
        marks = router.marksOf(arrival);
    }

    @Override
    public BrokerMessage message() {
        ReceivedMessage held = arrival;
        return AmqpProperties.toMessage(held.properties(), held.body());
    }

    @Override
    public boolean begin() {
        if (subscription.isActive() && state.compareAndSet(State.WAITING, State.BEGUN)) {
            worker = Thread.currentThread();
            subscription.begun();
            return true;
        }
        return false;
    }

    @Override
    public int crashes() {
        return marks.crashes();
    }

    @Override
    public boolean repeated() {
        return suspect || marks.retried() || marks.crashes() > 0;
    }

    @Override
    public void acknowledge() {
        if (state.getAndSet(State.SETTLED) != State.SETTLED) {
            subscription.settle(tag, bytes, true);
        }
    }

    @Override
    public void retryLater() {
        if (state.getAndSet(State.SETTLED) != State.SETTLED) {
            settleAfter(router.retry(arrival, marks));
        }
    }

    /** Sends the message on if it is not yet for a receiver. Else returns the receiver that it is for. */
    Optional<Consumer<Delivery>> route() {
        Optional<CompletableFuture<Void>> detour = router.detour(arrival, marks, suspect);
        if (detour.isEmpty()) {
            return Optional.of(router.receiver(arrival, marks));
        }
        state.set(State.SETTLED);
        settleAfter(detour.get());
        return Optional.empty();
    }

    boolean isWaiting() {
        return state.get() == State.WAITING;
    }

    boolean isSettled() {
        return state.get() == State.SETTLED;
    }

    Duration age() {
        return Duration.ofNanos(System.nanoTime() - arrivedAt);
    }

    /** Puts a copy at the end of the queue, unless it is begun. A rejection would look like a crash. */
    void handBack() {
        if (state.compareAndSet(State.WAITING, State.SETTLED)) {
            settleAfter(router.republish(arrival, arrival.queue(), marks));
            forgetBody();
        }
    }

    /**
     * As {@link #handBack}, for a step that a shutdown cuts short, unless that step has caused the shutdown. The copy is
     * marked as repeated, since its next holder must finish what was begun.
     */
    void handBackUnfinished() {
        if (!isExiting(worker) && state.compareAndSet(State.BEGUN, State.SETTLED)) {
            settleAfter(router.republish(arrival, arrival.queue(), marks.afterRetry()));
        }
    }

    private static boolean isExiting(@Nullable Thread thread) {
        return thread != null
                && Arrays.stream(thread.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().equals(Runtime.class.getName())
                                && frame.getMethodName().equals("exit"));
    }

    /** The session has ended, and the broker has taken the message back. */
    void abandon(Consumer<byte[]> onUnsettled) {
        if (!isSettled()) {
            onUnsettled.accept(arrival.body());
        }
        if (state.compareAndSet(State.WAITING, State.SETTLED)) {
            forgetBody();
        }
    }

    /** The receiver may keep this object in its own queue for a long time yet. */
    private void forgetBody() {
        ReceivedMessage held = arrival;
        arrival = new ReceivedMessage(held.queue(), held.properties(), NOTHING);
    }

    private void settleAfter(CompletableFuture<Void> copy) {
        var unused = copy.whenComplete((confirmed, failure) -> {
            if (failure == null) {
                subscription.settle(tag, bytes, true);
            } else {
                RabbitThreads.later(DelayAndPoisonRouter.PAUSE, () -> subscription.settle(tag, bytes, false));
            }
        });
    }
}
