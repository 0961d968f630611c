package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEffect;
import io.servicewrapper.internal.run.RunOrigin;
import io.servicewrapper.internal.run.RunReplayer;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.spi.StorageException;
import java.time.Clock;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** Ends a run: settles its final record in the ledger, and publishes it. */
final class RunEnder {
    private static final Logger log = LoggerFactory.getLogger(RunEnder.class);

    private final EngineSettings settings;
    private final Clock clock;
    private final Ledger ledger;
    private final MessageFactory messages;
    private final LateWriteHandler lateWrites;
    private final RunReplayer replayer;
    private final KeyArbiter keys;
    private final TaskExecutor tasks;

    RunEnder(
            EngineSettings settings,
            Clock clock,
            Ledger ledger,
            MessageFactory messages,
            LateWriteHandler lateWrites,
            RunReplayer replayer,
            KeyArbiter keys,
            TaskExecutor tasks) {
        this.tasks = tasks;
        this.keys = keys;
        this.settings = settings;
        this.clock = clock;
        this.ledger = ledger;
        this.messages = messages;
        this.lateWrites = lateWrites;
        this.replayer = replayer;
    }

    /** Whether the run must not end, or be replayed, without an entry. Any other has only read, and can do without the store. */
    static boolean needsLedger(Run run) {
        LedgerPosition position = run.ledger();
        return position.showsWrite()
                || run.composition().needsLedger()
                || position.number() > 0
                || (position.number() == LedgerPosition.UNKNOWN
                        && run.progress().gathered().writes() != null);
    }

    NextAction complete(RunCopy copy, Run run, JsonNode output) {
        long now = clock.millis();
        String service = settings.service();
        // The record is made first, since a run whose record is too large fails after all.
        BrokerMessage record = messages.completed(run, output, service, now);
        if (needsLedger(run)) {
            LedgerHead head = copy.append(run, new LedgerDecision.Complete(output, service), now);
            if (!head.won()) {
                return new NextAction.Follow(head);
            }
        }
        copy.successors().complete(run, record);
        return NextAction.DONE;
    }

    NextAction completed(RunCopy copy, Run run, LedgerDecision.Complete end) {
        copy.successors()
                .complete(
                        run,
                        messages.completed(
                                run, end.output(), end.service(), run.ledger().at()));
        return NextAction.DONE;
    }

    NextAction fail(RunCopy copy, RunEffect.Fail end) {
        Run run = end.run();
        LedgerDecision decision = new LedgerDecision.Fail(end.stop(), end.compensations());
        // A lane ends the run only when the run's state is gone, and its ledger with it.
        if (run.ledger().level() == 0) {
            Optional<LedgerHead> head = needsLedger(run) || callsCookbook(run)
                    ? Optional.of(copy.append(run, decision))
                    : withoutWaiting(copy, end, decision);
            if (head.isPresent()) {
                return new NextAction.Follow(head.get());
            }
        }
        keys.release(run.composition().freed(), copy.successors());
        keys.release(run.heldKeys(), copy.successors());
        copy.successors().fail(end, clock.millis());
        return NextAction.DONE;
    }

    NextAction failed(RunCopy copy, LedgerHead head, LedgerDecision.Fail decision) {
        Run run = head.run();
        RunEffect.Fail end = new RunEffect.Fail(run, decision.stop(), decision.compensations());
        Optional<NextAction> reopened = reopen(copy, end);
        if (reopened.isPresent()) {
            return reopened.get();
        }
        Run newcomer = head.newcomer();
        if (newcomer != null && !copy.owns(head.by()) && copy.poison() == null) {
            Optional<Run> again = triedAgain(run, decision, newcomer);
            if (again.isPresent()) {
                return new NextAction.Follow(copy.append(again.get(), new LedgerDecision.Proceed()));
            }
        }
        copy.successors().fail(end, run.ledger().at());
        return NextAction.DONE;
    }

    /** Goes on with a run that has failed, if one of its writes has succeeded late and must be undone. */
    Optional<NextAction> reopen(RunCopy copy, RunEffect.Fail end) {
        return lateWrites
                .reopen(end)
                .map(effect -> effect.run().undoing()
                        ? new NextAction.Follow(copy.append(effect.run(), new LedgerDecision.Compensate()))
                        : new NextAction.CarryOut(effect));
    }

    /**
     * A first message that meets a failure with nothing undone tries the failed step again. That counts as a replay, but
     * clears no cancellation. The replay of a record that was published without an entry replays the end that has one.
     */
    private Optional<Run> triedAgain(Run failed, LedgerDecision.Fail decision, Run newcomer) {
        RunOrigin own = newcomer.progress().origin();
        if (own.generation() > failed.progress().origin().generation()) {
            Run mended = failed.withInput(newcomer.cookbook().input());
            return Optional.of(replayer.replay(mended, clock.millis(), own.cleared()));
        }
        return own.generation() == 0 && decision.provisional()
                ? Optional.of(replayer.replay(failed, clock.millis(), 0))
                : Optional.empty();
    }

    /**
     * Another copy may have come to a write that the cookbook does not show, and then its end counts. A cancellation is
     * final, so it keeps any other copy from such a write. And the next run of the id must know of one that signals were sent to.
     */
    private Optional<LedgerHead> withoutWaiting(RunCopy copy, RunEffect.Fail end, LedgerDecision decision) {
        try {
            return end.stop().failure().is(ErrorCode.CANCELLED)
                            || isKnownTo(end.run().cookbook()::awaitsSignal)
                    ? Optional.of(copy.append(end.run(), decision))
                    : ledger.beyond(end.run());
        } catch (StorageException e) {
            log.debug("The run has only read, so it fails without the store: {}", e.getMessage());
            return Optional.empty();
        }
    }

    /** Another copy may be inside a shipped cookbook, whose writes and signals this one cannot see. */
    private boolean callsCookbook(Run run) {
        return isKnownTo(() -> run.cookbook().tasksFrom(0).anyMatch(tasks::callsCookbook));
    }

    /** A later step that was damaged on its way must not keep the run from its record. */
    private static boolean isKnownTo(BooleanSupplier lookAtAllSteps) {
        try {
            return lookAtAllSteps.getAsBoolean();
        } catch (FailureException e) {
            return false;
        }
    }
}
