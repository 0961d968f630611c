package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.DeliveryClause;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.FailureException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;

/**
 * Decides what a run does next. It is deterministic: equal arguments give equal effects, on any instance.
 *
 * <p>It sends nothing and calls no operation, but it does use the store. Values that are too large for a message go
 * through {@link ClaimCheckStore} and {@link LargeValueSource}, which name each by its hash. So a repeated call stores
 * the same bytes again, and a call that ends with a {@code StorageException} can simply be made again.
 */
public final class RunInterpreter {

    private final InterpreterContext context;
    private final InterpreterSettings settings;

    public RunInterpreter(InterpreterContext context) {
        this.context = context;
        this.settings = context.settings();
    }

    /** A run at its first pick-up, about to take the top-level step at {@code top}. */
    public Run start(RunIds ids, Cookbook cookbook, int top, RunOrigin origin, LedgerPosition ledger, long now) {
        String id = cookbook.id(top);
        RunData gathered = RunData.NOTHING.with(CompositionState.of(cookbook));
        Run run = new Run(
                ids,
                cookbook,
                top,
                new RunProgress(
                        RunProgress.versionOf(gathered),
                        origin,
                        id,
                        settings.deadline(cookbook, now),
                        now,
                        List.of(),
                        new StepCursor.Before(id),
                        gathered,
                        List.of(),
                        null,
                        null),
                ledger);
        if (top == 0) {
            return run;
        }
        MutableRun state = new MutableRun(context, run, now);
        CompensationHandler.adopt(state, 0);
        return state.freeze();
    }

    /**
     * A run that has been with us before. A peer may have run top-level steps since.
     *
     * @param replyTo a new queue for the copy of the final record
     */
    public Run resume(Run run, @Nullable String replyTo, long now) {
        boolean moved = !run.progress().step().equals(run.cookbook().id(run.top()));
        if (!moved && replyTo == null) {
            return run;
        }
        MutableRun state = new MutableRun(context, run, now);
        if (moved) {
            state.ledger = state.ledger.edited(state.ledger.showsWrite());
            ExclusiveStepHandler.free(state, 0);
            ReadRewinder.forget(state);
            state.frames.clear();
            state.moveTo(run.top());
            // A peer does not say whether its steps wrote.
            state.writes = WriteMarker.orNone(state.writes).then(new WriteMarker(state.cursor.step(), false, false));
            int from = run.cookbook().indexOf(run.progress().step());
            CompensationHandler.adopt(state, from);
            int resultStep = DeliveryClause.resultStep(run.cookbook());
            if (resultStep > 0 && from <= resultStep && resultStep <= run.top()) {
                // The run has been with a dispatcher, whose time does not count, and nothing says for how long.
                state.renewDeadline();
            }
        }
        if (replyTo != null) {
            state.origin = state.origin.replyingTo(replyTo);
        }
        return state.freeze();
    }

    /**
     * The effects of an event: one, or one for each lane of a fan-out.
     *
     * @param cancelledAt when the workflow id was last cancelled, or 0
     */
    public List<RunEffect> advance(Run run, RunEvent event, long now, long cancelledAt) {
        MutableRun state = new MutableRun(context, run, now);
        state.cancelledAt = cancelledAt;
        return effects(state, attempt(state, () -> react(state, event)));
    }

    List<RunEffect> effects(MutableRun state, InterpreterMove first) {
        List<RunEffect> effects = new ArrayList<>();
        drive(state, first, effects);
        return effects;
    }

    private InterpreterMove react(MutableRun state, RunEvent event) {
        if (event instanceof RunEvent.Succeeded succeeded) {
            WriteFacts write = succeeded.write();
            if (write != null) {
                ReadRewinder.noteWrite(state);
                StandingWriteTracker.noteSuccess(
                        state, succeeded.output(), write, InDoubtWriteTracker.noteSuccess(state, write));
            }
            CompensationHandler.owe(state, succeeded.output(), write == null ? null : write.inheritedKey());
            return new InterpreterMove.Finish(succeeded.output());
        }
        if (event instanceof RunEvent.Elapsed) {
            return WaitStepHandler.elapsed(state);
        }
        if (event instanceof RunEvent.Signalled signalled) {
            return WaitStepHandler.signalled(state, signalled.payload());
        }
        if (event instanceof RunEvent.Acquired) {
            return ExclusiveStepHandler.acquired(state);
        }
        if (event instanceof RunEvent.Called called) {
            return CallHandler.begin(state, called.cookbook(), called.input());
        }
        if (event instanceof RunEvent.Cancelled) {
            throw new FailureException(RetryAndFailureHandler.cancelled(state));
        }
        if (event instanceof RunEvent.Stopped stopped) {
            return new InterpreterMove.Halt(stopped.cause().relay());
        }
        if (event instanceof RunEvent.Failed failed) {
            return RetryAndFailureHandler.retryOrHalt(state, failed);
        }
        if (event instanceof RunEvent.NoDispatcher) {
            state.undeliverable = true;
            state.warn(
                    "delivery.on_result",
                    "no delivery was requested, since the broker has no queue \"workflow.delivery_requested\"."
                            + " Start the dispatcher, which makes that queue");
            return InterpreterMove.PROCEED;
        }
        if (event instanceof RunEvent.Claimed claimed) {
            return LaneHandler.claimed(state, claimed.slot());
        }
        if (event instanceof RunEvent.Joined joined) {
            return JoinResultMerger.close(state, joined.ends());
        }
        if (event instanceof RunEvent.Redelivered) {
            return CompensationHandler.settleDoubt(state);
        }
        if (event instanceof RunEvent.Split) {
            return LaneHandler.split(state, (StepCursor.Incomplete) state.cursor);
        }
        return InterpreterMove.PROCEED;
    }

    private void drive(MutableRun state, InterpreterMove first, List<RunEffect> effects) {
        InterpreterMove move = first;
        while (true) {
            if (move instanceof InterpreterMove.Emit emit) {
                effects.add(emit.effect());
                return;
            }
            if (move instanceof InterpreterMove.Split split) {
                split.lanes().forEach(lane -> drive(lane, InterpreterMove.PROCEED, effects));
                return;
            }
            if (move instanceof InterpreterMove.Halt halt) {
                move = RetryAndFailureHandler.halt(state, halt.stop());
            } else if (move instanceof InterpreterMove.Finish finish) {
                move = attempt(state, () -> finish(state, finish.output(), false));
            } else {
                move = attempt(state, () -> proceed(state));
            }
        }
    }

    private static InterpreterMove attempt(MutableRun state, Supplier<InterpreterMove> move) {
        try {
            return move.get();
        } catch (FailureException e) {
            // The attempt that is due has not been made.
            return new InterpreterMove.Halt(state.stop(e.failure(), Math.max(1, state.attempt() - 1)));
        }
    }

    private InterpreterMove proceed(MutableRun state) {
        if (state.cursor instanceof StepCursor.Undone undone) {
            if (undone.cause() != null && !state.history.failedUndos().isEmpty()) {
                return CompensationHandler.retryFailed(state, undone.cause());
            }
            state.beginAgain();
        }
        if (state.composition != null && !state.composition.freed().isEmpty()) {
            return new InterpreterMove.Emit(new RunEffect.Release(state.freeze()));
        }
        if (state.cancelled()) {
            throw new FailureException(RetryAndFailureHandler.cancelled(state));
        }
        if (state.cursor instanceof StepCursor.End) {
            return state.frames.isEmpty() ? complete(state) : CallHandler.end(state, (ControlFrame.Call) state.frame());
        }
        if (state.cursor instanceof StepCursor.Waiting waiting) {
            return WaitStepHandler.proceed(state, waiting);
        }
        if (state.deadline != 0 && state.now >= state.deadline) {
            throw new FailureException(new RunInspector(context).timedOut(state.freeze()));
        }
        if (!state.undeliverable && Run.awaitsDelivery(state.cookbook, state.top, state.frames, state.cursor)) {
            return new InterpreterMove.Emit(new RunEffect.Dispatch(state.freeze()));
        }
        int awaited = ExclusiveStepHandler.firstAwaited(state);
        if (awaited >= 0) {
            return ExclusiveStepHandler.await(state, awaited);
        }
        if (state.cursor instanceof StepCursor.Incomplete) {
            return LaneHandler.propose(state);
        }
        ReadRewinder.notePosition(state);
        return state.ownFrame() instanceof ControlFrame.Repetition repetition
                ? RepeatHandler.decide(state, repetition)
                : begin(state);
    }

    private InterpreterMove begin(MutableRun state) {
        StepNode node = state.node(state.cursor.step());
        Step step = node.step();
        if (state.cursor instanceof StepCursor.Before) {
            if (state.atCompensation() == null
                    && ++state.executions > settings.limits().stepExecutions()) {
                throw settings.limits().tooManyExecutions();
            }
            state.cursor = new StepCursor.Attempt(step.id(), 1);
        }
        if (state.undoing() == null) {
            ReferenceWarnings.note(state, node.doubtsInCondition());
        }
        if (StepConditions.skips(state, step)) {
            return finish(state, NullNode.getInstance(), true);
        }
        ReferenceWarnings.beforeStep(state, node);
        if (ExclusiveStepHandler.enter(state, step)) {
            return InterpreterMove.PROCEED;
        }
        if (step instanceof Step.Task) {
            return new InterpreterMove.Emit(new RunEffect.Perform(state.freeze(), state.task()));
        }
        String service = step.header().service();
        return service == null || service.equals(settings.service())
                ? ControlFlowHandler.begin(state, step)
                : new InterpreterMove.Emit(new RunEffect.Send(state.freeze(), service));
    }

    private InterpreterMove finish(MutableRun state, JsonNode output, boolean skipped) {
        if (state.ownFrame() instanceof ControlFrame.Holding) {
            state.leave();
        }
        ControlFrame.Undoing undoing = state.atCompensation();
        if (undoing != null) {
            return CompensationHandler.after(state, undoing, null);
        }
        if (!state.frames.isEmpty()) {
            return ControlFlowHandler.afterNested(state, output);
        }
        state.recordOutcome(output, skipped);
        if (state.top == state.cookbook.size() - 1) {
            state.cursor = new StepCursor.End(state.cursor.step());
        } else {
            state.moveTo(state.top + 1);
        }
        return InterpreterMove.PROCEED;
    }

    private InterpreterMove complete(MutableRun state) {
        JsonNode output =
                ControlFlowHandler.cookbookOutput(state, "api_output").orElse(state.cookbook.output(state.top));
        return new InterpreterMove.Emit(new RunEffect.Complete(state.freeze(), output));
    }
}
