package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.ledger.LedgerHead;
import io.servicewrapper.internal.run.Effect;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Origin;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.Decision;
import io.servicewrapper.spi.StorageException;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** Ends a run: settles its final record in the ledger, and publishes it. */
final class RunEnder {
    private static final Logger log = LoggerFactory.getLogger(RunEnder.class);

    private final Parts parts;
    private final RunCopy copy;
    private final Outbox outbox;

    RunEnder(Parts parts, RunCopy copy, Outbox outbox) {
        this.parts = parts;
        this.copy = copy;
        this.outbox = outbox;
    }

    /** Whether the run must not end, or be replayed, without an entry. Any other has only read, and can do without the store. */
    static boolean needsLedger(Run run) {
        LedgerPosition position = run.ledger();
        return position.showsWrite()
                || position.number() > 0
                || (position.number() == LedgerPosition.UNKNOWN
                        && run.progress().gathered().writes() != null);
    }

    Next complete(Run run, JsonNode output) {
        long now = parts.now();
        String service = parts.settings().service();
        // The record is made first, since a run whose record is too large fails after all.
        Message record = parts.letters().completed(run, output, service, now);
        if (needsLedger(run)) {
            LedgerHead head = copy.append(run, new Decision.Complete(output, service), now);
            if (!head.won()) {
                return new Next.Follow(head);
            }
        }
        outbox.complete(run, record);
        return Next.DONE;
    }

    Next completed(Run run, Decision.Complete end) {
        outbox.complete(
                run,
                parts.letters()
                        .completed(
                                run, end.output(), end.service(), run.ledger().at()));
        return Next.DONE;
    }

    Next fail(Effect.Fail end) {
        Run run = end.run();
        Decision decision = new Decision.Fail(end.stop(), end.compensations());
        // A lane ends the run only when the run's state is gone, and its ledger with it.
        if (run.ledger().level() == 0) {
            Optional<LedgerHead> head =
                    needsLedger(run) ? Optional.of(copy.append(run, decision)) : withoutWaiting(end, decision);
            if (head.isPresent()) {
                return new Next.Follow(head.get());
            }
        }
        outbox.fail(end, parts.now());
        return Next.DONE;
    }

    Next failed(LedgerHead head, Decision.Fail decision) {
        Run run = head.run();
        Effect.Fail end = new Effect.Fail(run, decision.stop(), decision.compensations());
        Optional<Next> reopened = reopen(end);
        if (reopened.isPresent()) {
            return reopened.get();
        }
        Run newcomer = head.newcomer();
        if (newcomer != null && !copy.owns(head.by()) && copy.poison() == null) {
            Optional<Run> again = triedAgain(run, decision, newcomer);
            if (again.isPresent()) {
                return new Next.Follow(copy.append(again.get(), new Decision.Proceed()));
            }
        }
        outbox.fail(end, run.ledger().at());
        return Next.DONE;
    }

    /** Goes on with a run that has failed, if one of its writes has succeeded late and must be undone. */
    Optional<Next> reopen(Effect.Fail end) {
        return parts.lateWrites()
                .reopen(end)
                .map(effect -> effect.run().undoing()
                        ? new Next.Follow(copy.append(effect.run(), new Decision.Compensate()))
                        : new Next.CarryOut(effect));
    }

    /**
     * A first message that meets a failure with nothing undone tries the failed step again. That counts as a replay, but
     * clears no cancellation. The replay of a record that was published without an entry replays the end that has one.
     */
    private Optional<Run> triedAgain(Run failed, Decision.Fail decision, Run newcomer) {
        Origin own = newcomer.progress().origin();
        if (own.generation() > failed.progress().origin().generation()) {
            Run mended = failed.withInput(newcomer.cookbook().input());
            return Optional.of(parts.replayer().replay(mended, parts.now(), own.cleared()));
        }
        return own.generation() == 0 && decision.provisional()
                ? Optional.of(parts.replayer().replay(failed, parts.now(), 0))
                : Optional.empty();
    }

    /**
     * Another copy may have come to a write that the cookbook does not show, and then its end counts. A cancellation is
     * final, so it keeps any other copy from such a write. And the next run of the id must know of one that signals were sent to.
     */
    private Optional<LedgerHead> withoutWaiting(Effect.Fail end, Decision decision) {
        try {
            return end.stop().failure().is(Code.CANCELLED)
                            || end.run().cookbook().awaitsSignal()
                    ? Optional.of(copy.append(end.run(), decision))
                    : parts.ledger().beyond(end.run());
        } catch (StorageException e) {
            log.debug("The run has only read, so it fails without the store: {}", e.getMessage());
            return Optional.empty();
        }
    }
}
