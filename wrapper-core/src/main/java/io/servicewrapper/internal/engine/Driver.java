package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.ledger.LedgerHead;
import io.servicewrapper.internal.operation.HeldBack;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.run.Effect;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.OpenWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.Decision;
import io.servicewrapper.internal.wire.RunWriter;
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
final class Driver {
    private static final Logger log = LoggerFactory.getLogger(Driver.class);
    private static final long STORE_PAUSE_MILLIS = 1000;

    /** Past this many lanes in one hop, a lane that splits again does so in a hop of its own, which bounds the memory. */
    private static final int LANES_TO_SPLIT_FURTHER = 64;

    private final Parts parts;
    private final RunCopy copy;
    private final Outbox outbox;
    private final RunParker parker;
    private final RunSender sender;
    private final TaskReach reach;
    private final BiConsumer<Run, Event> followUp;
    private final WriteExecutor writes;
    private final RunEnder ender;
    private final Deque<Next> agenda = new ArrayDeque<>();
    private int lanesMade;

    /** @param followUp goes on with a run on another thread, and takes over this thread's hold of the settlement */
    Driver(Parts parts, RunCopy copy, Outbox outbox, Waits waits, TaskReach reach, BiConsumer<Run, Event> followUp) {
        this.parts = parts;
        this.copy = copy;
        this.outbox = outbox;
        this.parker = new RunParker(parts, copy, outbox, waits);
        this.sender = new RunSender(parts, copy, outbox);
        this.reach = reach;
        this.followUp = followUp;
        this.writes = new WriteExecutor(parts, copy, outbox, sender, reach, followUp);
        this.ender = new RunEnder(parts, copy, outbox);
    }

    /** Goes on with a run that a message has brought. */
    void drive(Run run, Event event) {
        drive(() -> {
            LedgerPosition position = run.ledger();
            if (position.at() != 0
                    && parts.now() - position.at()
                            > parts.settings().stateRetention().toMillis()
                    && parts.ledger().isSwept(run)) {
                log.warn("A copy of the run has outlived wrapper.state.retention, and does nothing");
                return Next.DONE;
            }
            Next advance = new Next.Advance(knowingItsSecrets(run, event), event);
            boolean waitedOnLedger = position.by() != null || position.open() != null;
            return waitedOnLedger && !WriteExecutor.hasOutcome(run, event)
                    ? parts.ledger().beyond(run).<Next>map(Next.Follow::new).orElse(advance)
                    : advance;
        });
    }

    /** Goes on with a run that a replay has just taken into its next generation. */
    void replay(Run run) {
        drive(() -> RunEnder.needsLedger(run)
                ? new Next.Follow(copy.append(run, new Decision.Proceed()))
                : new Next.Advance(run, new Event.Arrived()));
    }

    /** Goes on in place of {@code sent} with the run as its compensation began, or with a later entry of its ledger. */
    void rejoin(Run sent, Run undoing) {
        drive(() -> parts.ledger()
                .beyond(undoing)
                .<Next>map(head -> new Next.Follow(head.seenBy(sent)))
                .orElse(new Next.Advance(undoing, new Event.Arrived())));
    }

    void follow(LedgerHead head) {
        drive(() -> new Next.Follow(head));
    }

    /** Does what a run that has failed has come to owe since, and nothing for any other. */
    void reopen(LedgerHead head) {
        drive(() -> head.decision() instanceof Decision.Fail end
                ? ender.reopen(new Effect.Fail(head.run(), end.stop(), end.compensations()))
                        .orElse(Next.DONE)
                : Next.DONE);
    }

    private void drive(Supplier<Next> first) {
        try {
            agenda.add(first.get());
            while (!agenda.isEmpty()) {
                Next next = agenda.removeFirst();
                while (!(next instanceof Next.Done)) {
                    next = take(next);
                }
            }
        } catch (StorageException e) {
            waitForStore(e);
        }
        outbox.flush();
    }

    /**
     * Nothing has been sent, and all that was stored can be stored again. So the run waits in the broker with its result,
     * spends no attempt and holds up no other.
     */
    private void waitForStore(StorageException outage) {
        Run checkpoint = copy.checkpoint().orElseThrow(() -> outage);
        log.warn("The run waits for the store: {}", outage.getMessage());
        outbox.discard();
        try {
            outbox.sendAt(checkpoint, parts.now() + STORE_PAUSE_MILLIS);
        } catch (FailureException tooLarge) {
            throw outage;
        }
    }

    /** A step that ends before it is attempted has still reached its service, so its record must hide its secrets. */
    private Run knowingItsSecrets(Run run, Event event) {
        long deadline = run.progress().deadline();
        boolean ends = event instanceof Event.Failed
                || (deadline != 0 && parts.now() >= deadline)
                || run.cancelledBy(parts.cancelled().at(run));
        return ends && !run.undoing() ? parts.tasks().withSecretsAtCursor(run) : run;
    }

    private Next take(Next next) {
        if (next instanceof Next.Advance advance) {
            return advance(advance.run(), advance.event());
        }
        if (next instanceof Next.Follow follow) {
            LedgerHead head = follow.head();
            if (!copy.follows(head)) {
                return Next.DONE;
            }
            // Nothing but a replay comes after an end, so a fault in repeating one is the message's and not the run's.
            boolean ended = head.decision() instanceof Decision.Complete || head.decision() instanceof Decision.Fail;
            return ended ? obey(head) : orFail(head.run(), false, () -> obey(head));
        }
        Effect effect = ((Next.CarryOut) next).effect();
        return orFail(
                effect.run(),
                effect instanceof Effect.Perform || effect instanceof Effect.Wait,
                () -> carryOut(effect));
    }

    private Next orFail(Run run, boolean reported, Supplier<Next> work) {
        LogContext.set(run.ids().workflowId(), run.progress().cursor().step());
        try {
            return work.get();
        } catch (FailureException e) {
            Event failed = parts.failed(e.failure());
            if (reported) {
                parts.reporter().ended(run, null, failed, 0);
            }
            return new Next.Advance(run, failed);
        }
    }

    private Next advance(Run run, Event given) {
        Event event = given instanceof Event.Succeeded success ? parts.tasks().offloaded(run, success) : given;
        if (WriteExecutor.hasOutcome(run, event)) {
            return writes.settle(run, event);
        }
        if (run.ledger().open() != null) {
            return orFail(run, true, () -> writes.meet(run));
        }
        if (event instanceof Event.Redelivered && !parts.legacy().enabled()) {
            // The ledger knows of every write that has begun.
            event = new Event.Arrived();
        }
        long cancelledAt = parts.cancelled().at(run);
        parts.reporter().woken(run, event, cancelledAt);
        List<Effect> effects = parts.interpreter().advance(run, event, parts.now(), cancelledAt);
        if (effects.size() > 1) {
            reach.close();
            outbox.awaitRoomForLanes(effects.size());
            lanesMade += effects.size();
            for (int lane = effects.size() - 1; lane >= 0; lane--) {
                agenda.addFirst(new Next.CarryOut(effects.get(lane)));
            }
            return Next.DONE;
        }
        Effect effect = effects.get(0);
        return effect.run().undoing() && !run.undoing()
                ? new Next.Follow(copy.append(effect.run(), new Decision.Compensate()))
                : new Next.CarryOut(effect);
    }

    private Next carryOut(Effect effect) {
        Run run = effect.run();
        if (!effect.ends() && !copy.carriesRun()) {
            return Next.DONE;
        }
        if (effect instanceof Effect.Perform perform) {
            return perform(run, perform.task());
        }
        if (effect instanceof Effect.Send send) {
            return sender.send(run, send.service());
        }
        if (effect instanceof Effect.RetryAt retry) {
            parts.reporter().retrying(run, retry.due());
            return parker.retry(run, retry.due());
        }
        if (effect instanceof Effect.Wait wait) {
            parts.reporter().waiting(run, wait.due());
            return parker.begin(run, wait.due());
        }
        if (effect instanceof Effect.Split) {
            return lanesMade > LANES_TO_SPLIT_FURTHER
                    ? sender.send(run, parts.settings().service())
                    : new Next.Follow(copy.append(run, new Decision.Split()));
        }
        if (effect instanceof Effect.Claim) {
            return new Next.Advance(run, new Event.Claimed(parts.meetings().claim(run)));
        }
        if (effect instanceof Effect.Arrive arrive) {
            return new Next.Follow(copy.append(run, new Decision.Arrive(arrive.end())));
        }
        return effect instanceof Effect.Complete complete
                ? ender.complete(run, complete.output())
                : ender.fail((Effect.Fail) effect);
    }

    /** Does what an entry says. Its writer may have died at any point since, so every copy does all of it. */
    private Next obey(LedgerHead head) {
        Run run = head.run();
        Decision decision = head.decision();
        if (decision instanceof Decision.Split) {
            return new Next.Advance(copy.isOutside() ? run : sender.watched(run), new Event.Split());
        }
        if (decision instanceof Decision.Arrive arrive) {
            parker.stopOtherLanes(run, arrive.end());
            return parts.meetings()
                    .arrive(run, arrive.end())
                    .<Next>map(ends -> new Next.Advance(run, new Event.Joined(ends)))
                    .orElse(Next.DONE);
        }
        if (decision instanceof Decision.Park park) {
            return parker.park(run, park.due());
        }
        if (decision instanceof Decision.Complete end) {
            return ender.completed(run, end);
        }
        if (decision instanceof Decision.Fail end) {
            return ender.failed(head, end);
        }
        if (decision instanceof Decision.Compensate) {
            parts.legacy().recordUndoing(run, RunWriter.message(run));
        }
        return new Next.Advance(run, requireNonNullElse(run.progress().pending(), new Event.Arrived()));
    }

    private Next perform(Run arrived, Step.Task task) {
        if (arrived.ledger().isAtStart() && arrived.progress().usesVault()) {
            // The sweep knows by the ledger that the run is open, and leaves its values alone.
            return new Next.Follow(copy.append(arrived, new Decision.Proceed()));
        }
        Operation operation = reach.admit(arrived, task).orElse(null);
        if (operation == null) {
            parts.reporter().queued(arrived, task);
            return sender.send(arrived, task);
        }
        Optional<Event> stopped = arrived.attempt() == 1 ? parts.laneStops().find(arrived, false) : Optional.empty();
        if (stopped.isPresent()) {
            return new Next.Advance(arrived, stopped.get());
        }
        Run run = parts.tasks().withSecrets(arrived, task, operation);
        if (Tasks.isWrite(run, task, operation)) {
            return writes.begin(run, task, operation, OpenWrite.NO_CALLS);
        }
        try {
            long timeout = parts.tasks().timeout(run, task, operation);
            Event outcome =
                    parts.tasks().attempt(run, task, operation, null, timeout, late -> followUp.accept(run, late));
            copy.taken(run, outcome);
            return new Next.Advance(run, outcome);
        } catch (HeldBack held) {
            outbox.hold(run, held);
            return Next.DONE;
        }
    }
}
