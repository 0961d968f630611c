package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.message.ReviewMessage;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerEntry;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.LedgerName;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiFunction;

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

    private final EngineParts parts;
    private final RunIds ids;
    private final SuccessorPublisher timers;
    private final BiFunction<RunCopy, LocalTaskPolicy, EffectExecutor> drivers;

    OverdueRunEnder(
            EngineParts parts,
            RunIds ids,
            SuccessorPublisher timers,
            BiFunction<RunCopy, LocalTaskPolicy, EffectExecutor> drivers) {
        this.parts = parts;
        this.ids = ids;
        this.timers = timers;
        this.drivers = drivers;
    }

    /** Whether the run must fail at its next step. */
    static boolean isOverdue(EngineParts parts, Run run) {
        long deadline = run.progress().runningDeadline();
        return (deadline != 0 && parts.now() >= deadline)
                || run.cancelledBy(parts.cancellationCache().at(run));
    }

    void review(ReviewMessage review) {
        if (review.run() != null) {
            review(
                    review,
                    review.lane() == null
                            ? new LedgerName(ids.workflowId(), false, review.key(), review.run())
                            : new LedgerName(ids.workflowId(), true, review.lane(), review.lane()));
            return;
        }
        for (LedgerName name : parts.ledger().runs(ids.workflowId())) {
            review(review.forRun(name.later(), name.first()), name);
        }
    }

    private void review(ReviewMessage review, LedgerName name) {
        Ledger.Tail tail = parts.ledger().tail(name).orElse(null);
        LedgerDecision decision = tail == null ? null : tail.entry().decision();
        if (review.purpose() != ReviewMessage.Purpose.LATE_WRITE
                && decision instanceof LedgerDecision.HandOver handed
                && parts.queues().mayHaveLeft(handed)) {
            if (mayBeOnItsWay(handed, requireNonNull(tail).entry().at())) {
                lookAgain(review);
            }
            return;
        }
        if (parts.now() < review.since()) {
            // A service that keeps no ledger may come and go before the deadline, so its queue is watched until then.
            long next = decision instanceof LedgerDecision.HandOver
                    ? parts.now() + HANDED_OVER_PAUSE_MILLIS
                    : review.since();
            if (decision == null || !decision.ends()) {
                timers.timer(review.toMessage(ids), Math.min(next, review.since()), false);
            }
            return;
        }
        if (tail == null) {
            return;
        }
        LedgerEntry last = tail.entry();
        if (review.purpose() == ReviewMessage.Purpose.LATE_WRITE) {
            reviewLateWrite(review, open(review, tail));
            return;
        }
        // The tail is only the first entry, if the review is for a twin whose input has its keys in another order.
        LedgerHead head = review.inherits() ? open(review, tail) : null;
        if (head != null && head.outside()) {
            drivers.apply(RunCopy.fromOutside(parts, true), LocalTaskPolicy.none(parts))
                    .follow(head);
            if (head.run().mayOwe() && !head.decision().ends()) {
                lookAgain(review);
            }
        } else if (!last.decision().ends() && isFor(review, last)) {
            end(review, head != null ? head : open(review, tail));
        }
    }

    /** An empty queue proves nothing so soon: the message follows its entry, and the broker's answer may be a kept one. */
    private boolean mayBeOnItsWay(LedgerDecision.HandOver handed, long at) {
        return !handed.served()
                && parts.now() - at < ON_ITS_WAY_MILLIS
                && !parts.queues().isServed(handed.service());
    }

    /** A wait or a replay has moved the deadline, and has set a timer of its own for the new one. */
    private static boolean isFor(ReviewMessage review, LedgerEntry last) {
        return review.purpose() != ReviewMessage.Purpose.DEADLINE
                || (last.deadline() != 0 && last.deadline() <= review.since());
    }

    private void end(ReviewMessage review, LedgerHead head) {
        Run run = head.run();
        if (review.purpose() == ReviewMessage.Purpose.CANCELLATION) {
            parts.cancellationCache().read(ids.workflowId());
        }
        LedgerDecision decision = head.decision();
        boolean mayGoOnUnseen = decision instanceof LedgerDecision.Call
                && parts.queues().isServedWithoutLedger(parts.writes().task(run).service());
        if (decision.ends() || mayGoOnUnseen || !run.mayOwe() || !isOverdue(parts, run)) {
            return;
        }
        // While every service is there, the run's own message ends it, and its handlers finish first.
        if (review.inherits() || run.cookbook().servicesFrom(run.top()).stream().anyMatch(parts.queues()::mayStrand)) {
            drivers.apply(RunCopy.fromOutside(parts, review.inherits()), LocalTaskPolicy.none(parts))
                    .follow(head);
        }
        lookAgain(review);
    }

    /** Before a crash, this very delivery may have reopened the run. */
    private void reviewLateWrite(ReviewMessage review, LedgerHead head) {
        EffectExecutor effectExecutor = drivers.apply(RunCopy.fromLedger(parts), LocalTaskPolicy.none(parts));
        if (review.inherits()) {
            effectExecutor.follow(head);
        } else {
            effectExecutor.reopen(head);
        }
    }

    private void lookAgain(ReviewMessage review) {
        long overdue = parts.now() - review.since();
        if (overdue < parts.settings().stateRetention().toMillis()) {
            timers.timer(
                    review.toMessage(ids),
                    parts.now() + requireNonNull(PAUSES.floorEntry(overdue)).getValue(),
                    false);
        }
    }

    private LedgerHead open(ReviewMessage review, Ledger.Tail tail) {
        return parts.ledger().open(tail, ids, LedgerPosition.at(review.key(), true, review.next()));
    }
}
