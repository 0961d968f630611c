package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.message.RunWriter;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.JoinBarrier;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.SlotClaimStore;

/** Has a copy of a run do what the ledger's last entry says, whichever copy has written it. */
final class LedgerFollower {
    private final ServiceQueueMonitor queues;
    private final CancellationCache cancellations;
    private final SlotClaimStore slotClaims;
    private final JoinBarrier joinBarrier;
    private final LegacyKeyStore legacy;
    private final RunSender sender;
    private final RunParker parker;
    private final DeliveryRequester requester;
    private final RunEnder ender;
    private final KeyArbiter keys;

    LedgerFollower(
            ServiceQueueMonitor queues,
            CancellationCache cancellations,
            SlotClaimStore slotClaims,
            JoinBarrier joinBarrier,
            LegacyKeyStore legacy,
            RunSender sender,
            RunParker parker,
            DeliveryRequester requester,
            RunEnder ender,
            KeyArbiter keys) {
        this.keys = keys;
        this.queues = queues;
        this.cancellations = cancellations;
        this.slotClaims = slotClaims;
        this.joinBarrier = joinBarrier;
        this.legacy = legacy;
        this.sender = sender;
        this.parker = parker;
        this.requester = requester;
        this.ender = ender;
    }

    /**
     * Whether the copy goes on from this entry. A message of the run does, unless someone has begun to end the run from
     * outside: first messages and replays still give the record. One from outside takes only what is overdue and not ending.
     */
    boolean follows(RunCopy copy, LedgerHead head) {
        if (head.won()) {
            return true;
        }
        if (!copy.isOutside()) {
            if (copy.isResubmitted() && isCancelledWhileOpen(head)) {
                return false;
            }
            return !head.overtaken() || head.newcomer() != null || copy.isReplay();
        }
        LedgerDecision decision = head.decision();
        if (decision instanceof LedgerDecision.Arrive || (copy.inherits() && head.outside())) {
            return true;
        }
        boolean othersTurn = decision.ends()
                || decision instanceof LedgerDecision.Park
                || decision instanceof LedgerDecision.Dispatch
                || (decision instanceof LedgerDecision.HandOver handed
                        && (handed.served() || !queues.mayStrand(handed.service())));
        return !othersTurn && !head.run().undoing() && cancellations.isOverdue(head.run());
    }

    /**
     * The run's own message will act on that cancellation. Or a peer or a service of 0.1.0 has completed the run before it
     * came, with no entry, and then nothing must be undone.
     */
    private boolean isCancelledWhileOpen(LedgerHead head) {
        return head.newcomer() != null
                && !head.decision().ends()
                && head.run().cancelledBy(cancellations.at(head.run()));
    }

    /** Does what an entry says. Its writer may have died at any point since, so every copy does all of it. */
    NextAction obey(RunCopy copy, LedgerHead head) {
        Run run = keys.releaseFreed(head.run(), copy.successors());
        LedgerDecision decision = head.decision();
        if (decision instanceof LedgerDecision.Split) {
            return new NextAction.Advance(copy.isOutside() ? run : sender.watched(copy, run), new RunEvent.Split());
        }
        if (decision instanceof LedgerDecision.Arrive arrive) {
            parker.stopOtherLanes(copy, run, arrive.end());
            if (arrive.end().halted() != null) {
                slotClaims.stop(run);
            }
            return joinBarrier
                    .arrive(run, arrive.end())
                    .<NextAction>map(ends -> new NextAction.Advance(run, new RunEvent.Joined(ends)))
                    .orElse(NextAction.DONE);
        }
        if (decision instanceof LedgerDecision.Park park) {
            return parker.park(copy, run, park.due(), head.won());
        }
        if (decision instanceof LedgerDecision.Dispatch request) {
            return requester.request(copy, run, request);
        }
        if (decision instanceof LedgerDecision.Complete end) {
            return ender.completed(copy, run, end);
        }
        if (decision instanceof LedgerDecision.Fail end) {
            return ender.failed(copy, head.with(run), end);
        }
        if (decision instanceof LedgerDecision.Compensate) {
            legacy.recordUndoing(run, RunWriter.message(run));
        }
        return new NextAction.Advance(run, requireNonNullElse(run.progress().pending(), new RunEvent.Arrived()));
    }
}
