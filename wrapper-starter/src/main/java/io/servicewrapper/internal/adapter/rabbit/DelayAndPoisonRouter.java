package io.servicewrapper.internal.adapter.rabbit;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.UnroutableException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Decides where a message goes before a receiver sees it: on through the delay tiers, into quarantine, or to the end of its queue. */
final class DelayAndPoisonRouter {

    /** Long enough for the original's acknowledgement to land before the copy can end the process again. */
    static final Duration PAUSE = Duration.ofSeconds(1);

    private static final int QUARANTINE_FROM = 2;

    private final RabbitOptions options;
    private final String ownQueue;
    private final String quarantine;
    private final RequestedSubscriptions requested;
    private final RabbitPublisher publisher;
    private final int frameMax;

    DelayAndPoisonRouter(
            RabbitOptions options, RequestedSubscriptions requested, RabbitPublisher publisher, int frameMax) {
        this.options = options;
        this.requested = requested;
        this.publisher = publisher;
        this.frameMax = frameMax;
        ownQueue = options.ownQueue();
        quarantine = options.quarantine();
    }

    /** A due time and an origin mean something only on the queues that delayed messages come back to. */
    DeliveryHeaders marksOf(ReceivedMessage arrival) {
        DeliveryHeaders marks = DeliveryHeaders.of(arrival.properties());
        return isOwn(arrival.queue()) ? marks : new DeliveryHeaders(0, null, marks.crashes(), marks.retried());
    }

    /** Sends a copy elsewhere, unless the message is ready for its receiver. */
    Optional<CompletableFuture<Void>> detour(ReceivedMessage arrival, DeliveryHeaders marks, boolean suspect) {
        if (arrival.nearsDeliveryLimit() && (!suspect || staysInItsQueue(arrival))) {
            return Optional.of(republish(arrival, arrival.queue(), suspect ? marks.afterRetry() : marks));
        }
        if (staysInItsQueue(arrival)) {
            return Optional.empty();
        }
        if (marks.due() > System.currentTimeMillis()) {
            return Optional.of(delay(arrival, marks));
        }
        if (suspect) {
            boolean innocent = requested.interrupted.take(arrival.body());
            return Optional.of(afterPause(arrival, innocent ? marks.afterRetry() : marks.afterCrash()));
        }
        String origin = origin(arrival, marks);
        if (!requested.receivers.containsKey(origin)) {
            return Optional.of(forward(arrival, origin, marks));
        }
        if (marks.crashes() >= QUARANTINE_FROM && !arrival.queue().equals(quarantine)) {
            return Optional.of(republish(arrival, quarantine, marks.from(origin)));
        }
        return Optional.empty();
    }

    Consumer<Delivery> receiver(ReceivedMessage arrival, DeliveryHeaders marks) {
        return requireNonNull(requested.receivers.get(origin(arrival, marks)));
    }

    CompletableFuture<Void> retry(ReceivedMessage arrival, DeliveryHeaders marks) {
        if (!staysInItsQueue(arrival)) {
            return afterPause(arrival, marks.afterRetry());
        }
        OutgoingMessage copy = copy(arrival, arrival.queue(), marks.afterRetry());
        RabbitThreads.later(PAUSE, () -> publisher.send(copy));
        return copy.confirmed;
    }

    CompletableFuture<Void> republish(ReceivedMessage arrival, String queue, DeliveryHeaders marks) {
        OutgoingMessage copy = copy(arrival, queue, marks);
        publisher.send(copy);
        return copy.confirmed;
    }

    private CompletableFuture<Void> afterPause(ReceivedMessage arrival, DeliveryHeaders marks) {
        return delay(arrival, marks.from(origin(arrival, marks)).dueAt(System.currentTimeMillis() + PAUSE.toMillis()));
    }

    private CompletableFuture<Void> delay(ReceivedMessage arrival, DeliveryHeaders marks) {
        return republish(arrival, requested.delayTarget(options), marks);
    }

    /** If the queue has been deleted since, any service takes the message, and finds out that its step's service is gone. */
    private CompletableFuture<Void> forward(ReceivedMessage arrival, String origin, DeliveryHeaders marks) {
        return republish(arrival, origin, marks)
                .exceptionallyCompose(failure -> failure instanceof UnroutableException
                        ? republish(arrival, QueueNames.DUE, marks.from(QueueNames.DUE))
                        : CompletableFuture.failedFuture(failure));
    }

    private OutgoingMessage copy(ReceivedMessage arrival, String queue, DeliveryHeaders marks) {
        return new OutgoingMessage(
                queue, marks.due(), AmqpProperties.copy(arrival.properties(), marks, frameMax), arrival.body());
    }

    /** The queue whose receiver the message is for. A header cannot send it to a queue that is none of ours. */
    private String origin(ReceivedMessage arrival, DeliveryHeaders marks) {
        String named = marks.origin();
        boolean due = arrival.queue().equals(QueueNames.DUE);
        if (named != null
                && (QueueNames.SHARED.contains(named)
                        || requested.receivers.containsKey(named)
                        || (due && QueueNames.isOfService(named)))) {
            return named;
        }
        return isOwn(arrival.queue()) && !due ? ownQueue : arrival.queue();
    }

    /**
     * A command has no queue that a tier could return a message to. A record is never poison, and in the service's own
     * queue it would hold up steps for as long as the history is down.
     */
    private boolean staysInItsQueue(ReceivedMessage arrival) {
        return options.command() || QueueNames.holdsRecords(arrival.queue());
    }

    private boolean isOwn(String queue) {
        return queue.equals(ownQueue) || queue.equals(quarantine) || queue.equals(QueueNames.DUE);
    }
}
