package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEffect;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.RunInterpreter;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.SlotClaimStore;
import io.servicewrapper.spi.StorageException;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries out a run's effects on one thread, and tells the interpreter what came of them, until only sends are left. */
final class EffectExecutor {
    private static final Logger log = LoggerFactory.getLogger(EffectExecutor.class);
    static final long STORE_PAUSE_MILLIS = 1000;

    /** Past this many lanes in one hop, a lane that splits again does so in a hop of its own, which bounds the memory. */
    private static final int LANES_TO_SPLIT_FURTHER = 64;

    private final EngineSettings settings;
    private final Clock clock;
    private final RunInterpreter interpreter;
    private final Ledger ledger;
    private final LegacyKeyStore legacy;
    private final TaskExecutor tasks;
    private final CancellationCache cancellations;
    private final StepEventReporter reporter;
    private final SlotClaimStore slotClaims;
    private final RetentionRule retention;
    private final TaskRouter router;
    private final RunSender sender;
    private final RunParker parker;
    private final DeliveryRequester requester;
    private final WriteExecutor writes;
    private final RunEnder ender;
    private final LedgerFollower follower;

    EffectExecutor(
            EngineSettings settings,
            Clock clock,
            RunInterpreter interpreter,
            Ledger ledger,
            LegacyKeyStore legacy,
            TaskExecutor tasks,
            CancellationCache cancellations,
            StepEventReporter reporter,
            SlotClaimStore slotClaims,
            TaskRouter router,
            RunSender sender,
            RunParker parker,
            DeliveryRequester requester,
            WriteExecutor writes,
            RunEnder ender,
            LedgerFollower follower) {
        this.settings = settings;
        this.clock = clock;
        this.interpreter = interpreter;
        this.ledger = ledger;
        this.legacy = legacy;
        this.tasks = tasks;
        this.cancellations = cancellations;
        this.reporter = reporter;
        this.slotClaims = slotClaims;
        this.retention = new RetentionRule(clock, settings.stateRetention());
        this.router = router;
        this.sender = sender;
        this.parker = parker;
        this.requester = requester;
        this.writes = writes;
        this.ender = ender;
        this.follower = follower;
    }

    /** Goes on with a run that a message has brought. */
    void drive(RunCopy copy, Run run, RunEvent event) {
        drive(copy, () -> {
            LedgerPosition position = run.ledger();
            if (retention.stops(position.at(), () -> ledger.isSwept(run))) {
                return NextAction.DONE;
            }
            NextAction advance = new NextAction.Advance(knowingItsSecrets(run, event), event);
            boolean waitedOnLedger = position.by() != null || position.open() != null;
            return waitedOnLedger && !WriteExecutor.hasOutcome(run, event)
                    ? ledger.beyond(run).<NextAction>map(NextAction.Follow::new).orElse(advance)
                    : advance;
        });
    }

    /** Goes on with a run that a replay has just taken into its next generation. */
    void replay(RunCopy copy, Run run) {
        drive(
                copy,
                () -> RunEnder.needsLedger(run)
                        ? new NextAction.Follow(copy.append(run, new LedgerDecision.Proceed()))
                        : new NextAction.Advance(run, new RunEvent.Arrived()));
    }

    /** Goes on in place of {@code sent} with the run as its compensation began, or with a later entry of its ledger. */
    void rejoin(RunCopy copy, Run sent, Run undoing) {
        drive(
                copy,
                () -> ledger.beyond(undoing)
                        .<NextAction>map(head -> new NextAction.Follow(head.seenBy(sent)))
                        .orElse(new NextAction.Advance(undoing, new RunEvent.Arrived())));
    }

    void follow(RunCopy copy, LedgerHead head) {
        drive(copy, () -> new NextAction.Follow(head));
    }

    /** Does what a run that has failed has come to owe since, and nothing for any other. */
    void reopen(RunCopy copy, LedgerHead head) {
        drive(
                copy,
                () -> head.decision() instanceof LedgerDecision.Fail end
                        ? ender.reopen(copy, new RunEffect.Fail(head.run(), end.stop(), end.compensations()))
                                .orElse(NextAction.DONE)
                        : NextAction.DONE);
    }

    private void drive(RunCopy copy, Supplier<NextAction> first) {
        try {
            Deque<NextAction> agenda = new ArrayDeque<>(List.of(first.get()));
            int lanesMade = 0;
            while (!agenda.isEmpty()) {
                NextAction next = agenda.removeFirst();
                if (next instanceof NextAction.FanOut fanOut) {
                    List<RunEffect> lanes = fanOut.lanes();
                    copy.taskPolicy().close();
                    copy.successors().awaitRoomForLanes(lanes.size());
                    lanesMade += lanes.size();
                    for (int lane = lanes.size() - 1; lane >= 0; lane--) {
                        agenda.addFirst(new NextAction.CarryOut(lanes.get(lane)));
                    }
                } else if (!(next instanceof NextAction.Done)) {
                    agenda.addFirst(take(copy, next, lanesMade <= LANES_TO_SPLIT_FURTHER));
                }
            }
        } catch (StorageException e) {
            waitForStore(copy, e);
        }
        copy.successors().flush();
    }

    /**
     * Nothing has been sent, and all that was stored can be stored again. So the run waits in the broker with its result,
     * spends no attempt and holds up no other.
     */
    private void waitForStore(RunCopy copy, StorageException outage) {
        Run checkpoint = copy.checkpoint().orElseThrow(() -> outage);
        log.warn("The run waits for the store: {}", outage.getMessage());
        copy.successors().discard();
        try {
            copy.successors().sendAt(checkpoint, clock.millis() + STORE_PAUSE_MILLIS);
        } catch (FailureException tooLarge) {
            throw outage;
        }
    }

    /** A step that ends before it is attempted has still reached its service, so its record must hide its secrets. */
    private Run knowingItsSecrets(Run run, RunEvent event) {
        long deadline = run.progress().deadline();
        boolean ends = event instanceof RunEvent.Failed
                || (deadline != 0 && clock.millis() >= deadline)
                || run.cancelledBy(cancellations.at(run));
        return ends && !run.undoing() ? tasks.withSecretsAtCursor(run) : run;
    }

    private NextAction take(RunCopy copy, NextAction next, boolean maySplit) {
        if (next instanceof NextAction.Advance advance) {
            return advance(copy, advance.run(), advance.event());
        }
        if (next instanceof NextAction.Follow follow) {
            LedgerHead head = follow.head();
            if (!follower.follows(copy, head)) {
                return NextAction.DONE;
            }
            // Nothing but a replay comes after an end, so a fault in repeating one is the message's and not the run's.
            boolean ended = head.decision() instanceof LedgerDecision.Complete
                    || head.decision() instanceof LedgerDecision.Fail;
            return ended ? follower.obey(copy, head) : orFail(head.run(), false, () -> follower.obey(copy, head));
        }
        RunEffect effect = ((NextAction.CarryOut) next).effect();
        return orFail(
                effect.run(),
                effect instanceof RunEffect.Perform || effect instanceof RunEffect.Wait,
                () -> carryOut(copy, effect, maySplit));
    }

    private NextAction orFail(Run run, boolean reported, Supplier<NextAction> work) {
        LogContext.set(run.ids().workflowId(), run.progress().cursor().step());
        try {
            return work.get();
        } catch (FailureException e) {
            RunEvent failed = settings.failed(e.failure());
            if (reported) {
                reporter.ended(run, null, failed, 0);
            }
            return new NextAction.Advance(run, failed);
        }
    }

    private NextAction advance(RunCopy copy, Run run, RunEvent given) {
        RunEvent event = given instanceof RunEvent.Succeeded success ? tasks.offloaded(run, success) : given;
        if (WriteExecutor.hasOutcome(run, event)) {
            return writes.settle(copy, run, event);
        }
        if (event instanceof RunEvent.NoDispatcher none && !none.settled()) {
            return DeliveryRequester.takeBack(copy, run, new RunEvent.NoDispatcher(true));
        }
        if (run.ledger().open() != null) {
            return orFail(run, true, () -> writes.meet(copy, run));
        }
        if (event instanceof RunEvent.Redelivered && !legacy.enabled()) {
            // The ledger knows of every write that has begun.
            event = new RunEvent.Arrived();
        }
        long cancelledAt = cancellations.at(run);
        reporter.woken(run, event, cancelledAt);
        List<RunEffect> effects = interpreter.advance(run, event, clock.millis(), cancelledAt);
        if (effects.size() > 1) {
            return new NextAction.FanOut(effects);
        }
        RunEffect effect = effects.get(0);
        return effect.run().undoing() && !run.undoing()
                ? new NextAction.Follow(copy.append(effect.run(), new LedgerDecision.Compensate()))
                : new NextAction.CarryOut(effect);
    }

    private NextAction carryOut(RunCopy copy, RunEffect effect, boolean maySplit) {
        Run run = effect.run();
        if (!effect.ends() && !copy.carriesRun()) {
            return NextAction.DONE;
        }
        if (effect instanceof RunEffect.Perform perform) {
            return router.perform(copy, run, perform.task());
        }
        if (effect instanceof RunEffect.Send send) {
            return sender.send(copy, run, send.service());
        }
        if (effect instanceof RunEffect.RetryAt retry) {
            reporter.retrying(run, retry.due());
            return parker.retry(copy, run, retry.due());
        }
        if (effect instanceof RunEffect.Wait wait) {
            reporter.waiting(run, wait.due());
            return parker.begin(
                    copy, KeyArbiter.awaited(run) == null ? run : tasks.withSecretsAtCursor(run), wait.due());
        }
        if (effect instanceof RunEffect.Release) {
            return new NextAction.Follow(copy.append(run, new LedgerDecision.Proceed()));
        }
        if (effect instanceof RunEffect.Dispatch) {
            return requester.begin(copy, run);
        }
        if (effect instanceof RunEffect.Split) {
            if (!maySplit) {
                return sender.send(copy, run, settings.service());
            }
            // One lane may come to owe what only the end of all can undo, so each must be watched from its start.
            Run splitting = !run.mayOwe() && tasks.callsCookbook(run.step()) ? run.expectingCalls() : run;
            return new NextAction.Follow(copy.append(splitting, new LedgerDecision.Split()));
        }
        if (effect instanceof RunEffect.Claim) {
            return new NextAction.Advance(run, new RunEvent.Claimed(slotClaims.claim(run)));
        }
        if (effect instanceof RunEffect.Arrive arrive) {
            return new NextAction.Follow(copy.append(run, new LedgerDecision.Arrive(arrive.end())));
        }
        return effect instanceof RunEffect.Complete complete
                ? ender.complete(copy, run, complete.output())
                : ender.fail(copy, (RunEffect.Fail) effect);
    }
}
