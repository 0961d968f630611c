package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.RunWriter;
import io.servicewrapper.internal.operation.HeldBackException;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.OpenWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEffect;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.spi.StorageException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries out a run's effects on one thread, and tells the interpreter what came of them, until only sends are left. */
final class EffectExecutor {
    private static final Logger log = LoggerFactory.getLogger(EffectExecutor.class);
    private static final long STORE_PAUSE_MILLIS = 1000;

    /** Past this many lanes in one hop, a lane that splits again does so in a hop of its own, which bounds the memory. */
    private static final int LANES_TO_SPLIT_FURTHER = 64;

    private final EngineParts parts;
    private final RunCopy copy;
    private final SuccessorPublisher successors;
    private final RunParker parker;
    private final RunSender sender;
    private final LocalTaskPolicy reach;
    private final BiConsumer<Run, RunEvent> followUp;
    private final WriteExecutor writes;
    private final RunEnder ender;
    private final Deque<NextAction> agenda = new ArrayDeque<>();
    private int lanesMade;

    /** @param followUp goes on with a run on another thread, and takes over this thread's hold on the acknowledgement */
    EffectExecutor(
            EngineParts parts,
            RunCopy copy,
            SuccessorPublisher successors,
            ParkedRunWaker waker,
            LocalTaskPolicy reach,
            BiConsumer<Run, RunEvent> followUp) {
        this.parts = parts;
        this.copy = copy;
        this.successors = successors;
        this.parker = new RunParker(parts, copy, successors, waker);
        this.sender = new RunSender(parts, copy, successors);
        this.reach = reach;
        this.followUp = followUp;
        this.writes = new WriteExecutor(parts, copy, successors, sender, reach, followUp);
        this.ender = new RunEnder(parts, copy, successors);
    }

    /** Goes on with a run that a message has brought. */
    void drive(Run run, RunEvent event) {
        drive(() -> {
            LedgerPosition position = run.ledger();
            if (position.at() != 0
                    && parts.now() - position.at()
                            > parts.settings().stateRetention().toMillis()
                    && parts.ledger().isSwept(run)) {
                log.warn("A copy of the run has outlived wrapper.state.retention, and does nothing");
                return NextAction.DONE;
            }
            NextAction advance = new NextAction.Advance(knowingItsSecrets(run, event), event);
            boolean waitedOnLedger = position.by() != null || position.open() != null;
            return waitedOnLedger && !WriteExecutor.hasOutcome(run, event)
                    ? parts.ledger()
                            .beyond(run)
                            .<NextAction>map(NextAction.Follow::new)
                            .orElse(advance)
                    : advance;
        });
    }

    /** Goes on with a run that a replay has just taken into its next generation. */
    void replay(Run run) {
        drive(() -> RunEnder.needsLedger(run)
                ? new NextAction.Follow(copy.append(run, new LedgerDecision.Proceed()))
                : new NextAction.Advance(run, new RunEvent.Arrived()));
    }

    /** Goes on in place of {@code sent} with the run as its compensation began, or with a later entry of its ledger. */
    void rejoin(Run sent, Run undoing) {
        drive(() -> parts.ledger()
                .beyond(undoing)
                .<NextAction>map(head -> new NextAction.Follow(head.seenBy(sent)))
                .orElse(new NextAction.Advance(undoing, new RunEvent.Arrived())));
    }

    void follow(LedgerHead head) {
        drive(() -> new NextAction.Follow(head));
    }

    /** Does what a run that has failed has come to owe since, and nothing for any other. */
    void reopen(LedgerHead head) {
        drive(() -> head.decision() instanceof LedgerDecision.Fail end
                ? ender.reopen(new RunEffect.Fail(head.run(), end.stop(), end.compensations()))
                        .orElse(NextAction.DONE)
                : NextAction.DONE);
    }

    private void drive(Supplier<NextAction> first) {
        try {
            agenda.add(first.get());
            while (!agenda.isEmpty()) {
                NextAction next = agenda.removeFirst();
                while (!(next instanceof NextAction.Done)) {
                    next = take(next);
                }
            }
        } catch (StorageException e) {
            waitForStore(e);
        }
        successors.flush();
    }

    /**
     * Nothing has been sent, and all that was stored can be stored again. So the run waits in the broker with its result,
     * spends no attempt and holds up no other.
     */
    private void waitForStore(StorageException outage) {
        Run checkpoint = copy.checkpoint().orElseThrow(() -> outage);
        log.warn("The run waits for the store: {}", outage.getMessage());
        successors.discard();
        try {
            successors.sendAt(checkpoint, parts.now() + STORE_PAUSE_MILLIS);
        } catch (FailureException tooLarge) {
            throw outage;
        }
    }

    /** A step that ends before it is attempted has still reached its service, so its record must hide its secrets. */
    private Run knowingItsSecrets(Run run, RunEvent event) {
        long deadline = run.progress().deadline();
        boolean ends = event instanceof RunEvent.Failed
                || (deadline != 0 && parts.now() >= deadline)
                || run.cancelledBy(parts.cancellationCache().at(run));
        return ends && !run.undoing() ? parts.tasks().withSecretsAtCursor(run) : run;
    }

    private NextAction take(NextAction next) {
        if (next instanceof NextAction.Advance advance) {
            return advance(advance.run(), advance.event());
        }
        if (next instanceof NextAction.Follow follow) {
            LedgerHead head = follow.head();
            if (!copy.follows(head)) {
                return NextAction.DONE;
            }
            // Nothing but a replay comes after an end, so a fault in repeating one is the message's and not the run's.
            boolean ended = head.decision() instanceof LedgerDecision.Complete
                    || head.decision() instanceof LedgerDecision.Fail;
            return ended ? obey(head) : orFail(head.run(), false, () -> obey(head));
        }
        RunEffect effect = ((NextAction.CarryOut) next).effect();
        return orFail(
                effect.run(),
                effect instanceof RunEffect.Perform || effect instanceof RunEffect.Wait,
                () -> carryOut(effect));
    }

    private NextAction orFail(Run run, boolean reported, Supplier<NextAction> work) {
        LogContext.set(run.ids().workflowId(), run.progress().cursor().step());
        try {
            return work.get();
        } catch (FailureException e) {
            RunEvent failed = parts.failed(e.failure());
            if (reported) {
                parts.reporter().ended(run, null, failed, 0);
            }
            return new NextAction.Advance(run, failed);
        }
    }

    private NextAction advance(Run run, RunEvent given) {
        RunEvent event =
                given instanceof RunEvent.Succeeded success ? parts.tasks().offloaded(run, success) : given;
        if (WriteExecutor.hasOutcome(run, event)) {
            return writes.settle(run, event);
        }
        if (run.ledger().open() != null) {
            return orFail(run, true, () -> writes.meet(run));
        }
        if (event instanceof RunEvent.Redelivered && !parts.legacy().enabled()) {
            // The ledger knows of every write that has begun.
            event = new RunEvent.Arrived();
        }
        long cancelledAt = parts.cancellationCache().at(run);
        parts.reporter().woken(run, event, cancelledAt);
        List<RunEffect> effects = parts.interpreter().advance(run, event, parts.now(), cancelledAt);
        if (effects.size() > 1) {
            reach.close();
            successors.awaitRoomForLanes(effects.size());
            lanesMade += effects.size();
            for (int lane = effects.size() - 1; lane >= 0; lane--) {
                agenda.addFirst(new NextAction.CarryOut(effects.get(lane)));
            }
            return NextAction.DONE;
        }
        RunEffect effect = effects.get(0);
        return effect.run().undoing() && !run.undoing()
                ? new NextAction.Follow(copy.append(effect.run(), new LedgerDecision.Compensate()))
                : new NextAction.CarryOut(effect);
    }

    private NextAction carryOut(RunEffect effect) {
        Run run = effect.run();
        if (!effect.ends() && !copy.carriesRun()) {
            return NextAction.DONE;
        }
        if (effect instanceof RunEffect.Perform perform) {
            return perform(run, perform.task());
        }
        if (effect instanceof RunEffect.Send send) {
            return sender.send(run, send.service());
        }
        if (effect instanceof RunEffect.RetryAt retry) {
            parts.reporter().retrying(run, retry.due());
            return parker.retry(run, retry.due());
        }
        if (effect instanceof RunEffect.Wait wait) {
            parts.reporter().waiting(run, wait.due());
            return parker.begin(run, wait.due());
        }
        if (effect instanceof RunEffect.Split) {
            return lanesMade > LANES_TO_SPLIT_FURTHER
                    ? sender.send(run, parts.settings().service())
                    : new NextAction.Follow(copy.append(run, new LedgerDecision.Split()));
        }
        if (effect instanceof RunEffect.Claim) {
            return new NextAction.Advance(
                    run, new RunEvent.Claimed(parts.joinBarrier().claim(run)));
        }
        if (effect instanceof RunEffect.Arrive arrive) {
            return new NextAction.Follow(copy.append(run, new LedgerDecision.Arrive(arrive.end())));
        }
        return effect instanceof RunEffect.Complete complete
                ? ender.complete(run, complete.output())
                : ender.fail((RunEffect.Fail) effect);
    }

    /** Does what an entry says. Its writer may have died at any point since, so every copy does all of it. */
    private NextAction obey(LedgerHead head) {
        Run run = head.run();
        LedgerDecision decision = head.decision();
        if (decision instanceof LedgerDecision.Split) {
            return new NextAction.Advance(copy.isOutside() ? run : sender.watched(run), new RunEvent.Split());
        }
        if (decision instanceof LedgerDecision.Arrive arrive) {
            parker.stopOtherLanes(run, arrive.end());
            return parts.joinBarrier()
                    .arrive(run, arrive.end())
                    .<NextAction>map(ends -> new NextAction.Advance(run, new RunEvent.Joined(ends)))
                    .orElse(NextAction.DONE);
        }
        if (decision instanceof LedgerDecision.Park park) {
            return parker.park(run, park.due());
        }
        if (decision instanceof LedgerDecision.Complete end) {
            return ender.completed(run, end);
        }
        if (decision instanceof LedgerDecision.Fail end) {
            return ender.failed(head, end);
        }
        if (decision instanceof LedgerDecision.Compensate) {
            parts.legacy().recordUndoing(run, RunWriter.message(run));
        }
        return new NextAction.Advance(run, requireNonNullElse(run.progress().pending(), new RunEvent.Arrived()));
    }

    private NextAction perform(Run arrived, Step.Task task) {
        if (arrived.ledger().isAtStart() && arrived.progress().usesClaimChecks()) {
            // The sweep knows by the ledger that the run is open, and leaves its values alone.
            return new NextAction.Follow(copy.append(arrived, new LedgerDecision.Proceed()));
        }
        Operation operation = reach.admit(arrived, task).orElse(null);
        if (operation == null) {
            parts.reporter().queued(arrived, task);
            return sender.send(arrived, task);
        }
        Optional<RunEvent> stopped = arrived.attempt() == 1 ? parts.laneStops().find(arrived, false) : Optional.empty();
        if (stopped.isPresent()) {
            return new NextAction.Advance(arrived, stopped.get());
        }
        Run run = parts.tasks().withSecrets(arrived, task, operation);
        if (TaskExecutor.isWrite(run, task, operation)) {
            return writes.begin(run, task, operation, OpenWrite.NO_CALLS);
        }
        try {
            long timeout = parts.tasks().timeout(run, task, operation);
            RunEvent outcome =
                    parts.tasks().attempt(run, task, operation, null, timeout, late -> followUp.accept(run, late));
            copy.taken(run, outcome);
            return new NextAction.Advance(run, outcome);
        } catch (HeldBackException held) {
            successors.hold(run, held);
            return NextAction.DONE;
        }
    }
}
