package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.engine.DeliveryProcessor.DeliveryContext;
import io.servicewrapper.internal.message.RunCheckMessage;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerEntry;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.LedgerName;
import java.time.Clock;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Ends from outside a run whose deadline has passed or that is cancelled, while its message lies in the queue of a service
 * that is down. It makes a copy of the run from the ledger. That copy ends each lane and begins the compensation as any
 * other would, and the queued message stops when it meets those entries.
 */
final class OverdueRunEnder {
    /** The pause before the next look, by how long the run has been overdue. Each is the time of one delay tier. */
    private static final NavigableMap<Long, Long> PAUSES = new TreeMap<>(Map.of(
            Long.MIN_VALUE, 1000L, 10_000L, 5000L, 60_000L, 30_000L, 600_000L, 300_000L, 3_600_000L, 3_600_000L));

    private static final long HANDED_OVER_PAUSE_MILLIS = 30_000;
    private static final long ON_ITS_WAY_MILLIS = 10_000;
    private static final long ABANDONED_MILLIS = 3_600_000;

    private final EngineSettings settings;
    private final Clock clock;
    private final Ledger ledger;
    private final WriteInspector inspector;
    private final ServiceQueueMonitor queues;
    private final CancellationCache cancellations;
    private final EffectExecutor effects;
    private final KeyArbiter keys;

    OverdueRunEnder(
            EngineSettings settings,
            Clock clock,
            Ledger ledger,
            WriteInspector inspector,
            ServiceQueueMonitor queues,
            CancellationCache cancellations,
            EffectExecutor effects,
            KeyArbiter keys) {
        this.keys = keys;
        this.settings = settings;
        this.clock = clock;
        this.ledger = ledger;
        this.inspector = inspector;
        this.queues = queues;
        this.cancellations = cancellations;
        this.effects = effects;
    }

    /** The delivery that has brought a review, the ids of its run, and where its next timers go. */
    record Request(DeliveryContext context, RunIds ids, SuccessorPublisher timers) {}

    void review(Request request, RunCheckMessage review) {
        if (review.run() != null) {
            review(
                    request,
                    review,
                    review.lane() == null
                            ? new LedgerName(request.ids().workflowId(), false, review.key(), review.run())
                            : new LedgerName(request.ids().workflowId(), true, review.lane(), review.lane()));
            return;
        }
        for (LedgerName name : ledger.runs(request.ids().workflowId())) {
            review(request, review.forRun(name.later(), name.first()), name);
        }
    }

    private void review(Request request, RunCheckMessage review, LedgerName name) {
        Ledger.Tail tail = ledger.tail(name).orElse(null);
        LedgerDecision decision = tail == null ? null : tail.entry().decision();
        if (review.purpose() != RunCheckMessage.Purpose.LATE_WRITE
                && decision instanceof LedgerDecision.HandOver handed
                && queues.mayHaveLeft(handed)) {
            if (mayBeOnItsWay(handed, requireNonNull(tail).entry().at())) {
                lookAgain(request, review);
            } else if (handed.holdsKeys()) {
                releaseWhenOverdue(request, review, requireNonNull(tail));
            }
            return;
        }
        if (clock.millis() < review.since()) {
            // A service that keeps no ledger may come and go before the deadline, so its queue is watched until then.
            long next = decision instanceof LedgerDecision.HandOver
                    ? clock.millis() + HANDED_OVER_PAUSE_MILLIS
                    : review.since();
            if (decision == null || !decision.ends()) {
                request.timers().timer(review.toMessage(request.ids()), Math.min(next, review.since()), false);
            }
            return;
        }
        if (tail == null) {
            return;
        }
        LedgerEntry last = tail.entry();
        if (review.purpose() == RunCheckMessage.Purpose.LATE_WRITE) {
            reviewLateWrite(request, review, open(request, review, tail));
            return;
        }
        // The tail is only the first entry, if the review is for a twin whose input has its keys in another order.
        LedgerHead head = review.inherits() ? open(request, review, tail) : null;
        if (head != null && head.outside()) {
            effects.follow(RunCopy.fromOutside(request.context(), true), head);
            if (head.run().mayOwe() && !head.decision().ends()) {
                lookAgain(request, review);
            }
        } else if (!last.decision().ends() && isFor(review, last)) {
            end(request, review, head != null ? head : open(request, review, tail));
        }
    }

    /** The run may have ended where no key is freed. Once it is overdue it can begin no further step, wherever it is. */
    private void releaseWhenOverdue(Request request, RunCheckMessage review, Ledger.Tail tail) {
        if (clock.millis() < review.since() + ON_ITS_WAY_MILLIS) {
            request.timers().timer(review.toMessage(request.ids()), review.since() + ON_ITS_WAY_MILLIS, false);
            return;
        }
        Run run = open(request, review, tail).run();
        if (cancellations.isOverdue(run)) {
            keys.release(run.heldKeys(), request.timers());
        }
    }

    /** An empty queue proves nothing so soon: the message follows its entry, and the broker's answer may be a kept one. */
    private boolean mayBeOnItsWay(LedgerDecision.HandOver handed, long at) {
        return !handed.served() && clock.millis() - at < ON_ITS_WAY_MILLIS && !queues.isServed(handed.service());
    }

    /** A wait or a replay has moved the deadline, and has set a timer of its own for the new one. */
    private static boolean isFor(RunCheckMessage review, LedgerEntry last) {
        return review.purpose() != RunCheckMessage.Purpose.DEADLINE
                || (last.deadline() != 0 && last.deadline() <= review.since());
    }

    private void end(Request request, RunCheckMessage review, LedgerHead head) {
        Run run = head.run();
        if (review.purpose() == RunCheckMessage.Purpose.CANCELLATION) {
            cancellations.read(request.ids().workflowId());
        }
        LedgerDecision decision = head.decision();
        boolean mayGoOnUnseen = decision instanceof LedgerDecision.Call
                && queues.isServedWithoutLedger(inspector.task(run).service());
        boolean isDispatchers = decision instanceof LedgerDecision.Dispatch;
        if (decision.ends() || mayGoOnUnseen || isDispatchers || !run.mayOwe() || !cancellations.isOverdue(run)) {
            return;
        }
        // While every service is there, the run's own message ends it, and its handlers finish first.
        // But there may be none: a copy that the broker had taken back can write an entry, and then die.
        boolean abandoned =
                clock.millis() - review.since() >= ABANDONED_MILLIS && !(decision instanceof LedgerDecision.HandOver);
        // Nothing here tells which services a shipped cookbook in one of its lanes needs.
        boolean mayStrandInCall = run.isComposed() && clock.millis() - review.since() >= ON_ITS_WAY_MILLIS;
        if (review.inherits()
                || abandoned
                || mayStrandInCall
                || run.cookbook().servicesFrom(run.top()).stream().anyMatch(queues::mayStrand)) {
            effects.follow(RunCopy.fromOutside(request.context(), review.inherits()), head);
        }
        lookAgain(request, review);
    }

    /** Before a crash, this very delivery may have reopened the run. */
    private void reviewLateWrite(Request request, RunCheckMessage review, LedgerHead head) {
        RunCopy copy = RunCopy.fromLedger(request.context());
        if (review.inherits()) {
            effects.follow(copy, head);
        } else {
            effects.reopen(copy, head);
        }
    }

    private void lookAgain(Request request, RunCheckMessage review) {
        long overdue = clock.millis() - review.since();
        if (overdue < settings.stateRetention().toMillis()) {
            request.timers()
                    .timer(
                            review.toMessage(request.ids()),
                            clock.millis()
                                    + requireNonNull(PAUSES.floorEntry(overdue)).getValue(),
                            false);
        }
    }

    private LedgerHead open(Request request, RunCheckMessage review, Ledger.Tail tail) {
        return ledger.open(tail, request.ids(), LedgerPosition.at(review.key(), true, review.next()));
    }
}
