package io.servicewrapper.internal.rabbit;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.broker.Delivery;
import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.broker.UnroutableException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Decides where a message goes before a receiver sees it: on through the delay tiers, or into quarantine. */
final class Router {

    /** Long enough for the original's acknowledgement to land before the copy can end the process again. */
    static final Duration PAUSE = Duration.ofSeconds(1);

    private static final int QUARANTINE_FROM = 2;

    private final RabbitOptions options;
    private final String ownQueue;
    private final String quarantine;
    private final Demand demand;
    private final Publisher publisher;
    private final int frameMax;

    Router(RabbitOptions options, Demand demand, Publisher publisher, int frameMax) {
        this.options = options;
        this.demand = demand;
        this.publisher = publisher;
        this.frameMax = frameMax;
        ownQueue = options.ownQueue();
        quarantine = options.quarantine();
    }

    /** A due time and an origin mean something only on the queues that delayed messages come back to. */
    Marks marksOf(Arrival arrival) {
        Marks marks = Marks.of(arrival.properties());
        return isOwn(arrival.queue()) ? marks : new Marks(0, null, marks.crashes(), marks.retried());
    }

    /** Sends a copy elsewhere, unless the message is ready for its receiver. */
    Optional<CompletableFuture<Void>> detour(Arrival arrival, Marks marks, boolean suspect) {
        if (staysInItsQueue(arrival)) {
            return Optional.empty();
        }
        if (marks.due() > System.currentTimeMillis()) {
            return Optional.of(delay(arrival, marks));
        }
        if (suspect) {
            boolean innocent = demand.interrupted.take(arrival.body());
            return Optional.of(afterPause(arrival, innocent ? marks.afterRetry() : marks.afterCrash()));
        }
        String origin = origin(arrival, marks);
        if (!demand.receivers.containsKey(origin)) {
            return Optional.of(forward(arrival, origin, marks));
        }
        if (marks.crashes() >= QUARANTINE_FROM && !arrival.queue().equals(quarantine)) {
            return Optional.of(republish(arrival, quarantine, marks.from(origin)));
        }
        return Optional.empty();
    }

    Consumer<Delivery> receiver(Arrival arrival, Marks marks) {
        return requireNonNull(demand.receivers.get(origin(arrival, marks)));
    }

    CompletableFuture<Void> retry(Arrival arrival, Marks marks) {
        if (!staysInItsQueue(arrival)) {
            return afterPause(arrival, marks.afterRetry());
        }
        Outgoing copy = copy(arrival, arrival.queue(), marks.afterRetry());
        Threads.later(PAUSE, () -> publisher.send(copy));
        return copy.confirmed;
    }

    CompletableFuture<Void> republish(Arrival arrival, String queue, Marks marks) {
        Outgoing copy = copy(arrival, queue, marks);
        publisher.send(copy);
        return copy.confirmed;
    }

    private CompletableFuture<Void> afterPause(Arrival arrival, Marks marks) {
        return delay(arrival, marks.from(origin(arrival, marks)).dueAt(System.currentTimeMillis() + PAUSE.toMillis()));
    }

    private CompletableFuture<Void> delay(Arrival arrival, Marks marks) {
        return republish(arrival, demand.delayTarget(options), marks);
    }

    /** If the queue has been deleted since, any service takes the message, and finds out that its step's service is gone. */
    private CompletableFuture<Void> forward(Arrival arrival, String origin, Marks marks) {
        return republish(arrival, origin, marks)
                .exceptionallyCompose(failure -> failure instanceof UnroutableException
                        ? republish(arrival, Queues.DUE, marks.from(Queues.DUE))
                        : CompletableFuture.failedFuture(failure));
    }

    private Outgoing copy(Arrival arrival, String queue, Marks marks) {
        return new Outgoing(
                queue, marks.due(), AmqpProperties.copy(arrival.properties(), marks, frameMax), arrival.body());
    }

    /** The queue whose receiver the message is for. A header cannot send it to a queue that is none of ours. */
    private String origin(Arrival arrival, Marks marks) {
        String named = marks.origin();
        boolean due = arrival.queue().equals(Queues.DUE);
        if (named != null
                && (Queues.SHARED.contains(named)
                        || demand.receivers.containsKey(named)
                        || (due && Queues.isOfService(named)))) {
            return named;
        }
        return isOwn(arrival.queue()) && !due ? ownQueue : arrival.queue();
    }

    /**
     * A command has no queue that a tier could return a message to. A record is never poison, and in the service's own
     * queue it would hold up steps for as long as the history is down.
     */
    private boolean staysInItsQueue(Arrival arrival) {
        return options.command() || Queues.holdsRecords(arrival.queue());
    }

    private boolean isOwn(String queue) {
        return queue.equals(ownQueue) || queue.equals(quarantine) || queue.equals(Queues.DUE);
    }
}
