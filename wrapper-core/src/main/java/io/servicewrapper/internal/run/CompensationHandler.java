package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Notes what each finished task owes, and when the run fails, undoes them one by one, latest first. */
final class CompensationHandler {
    private static final int CARRIED_INPUT_BYTES = 4096;
    private static final int ERROR_BYTES = 300;

    private CompensationHandler() {}

    /**
     * The task at the cursor has given this output, or none. Tells whether it owes a compensation for that.
     *
     * @param key null if it is that of its position
     */
    static boolean owe(MutableRun state, JsonNode output, @Nullable String key) {
        Optional<OwedCompensation> owed = of(state, output, key);
        owed.ifPresent(undo -> add(state, undo));
        return owed.isPresent();
    }

    /** What the task at the cursor would owe for this output. */
    static Optional<OwedCompensation> of(MutableRun state, JsonNode output, @Nullable String key) {
        return state.step() instanceof Step.Task task && StepConditions.owesCompensation(state, task, output)
                ? Optional.of(resolve(state, state.top, task, output, key))
                : Optional.empty();
    }

    /**
     * A service of 0.1.0, which keeps no ledger, may have called a task just before it crashed. Even in a run that has been
     * cancelled or has timed out since, the task is taken once more, so that it is known to have finished, and is undone.
     */
    static InterpreterMove settleDoubt(MutableRun state) {
        return state.cursor instanceof StepCursor.Attempt
                        && state.step() instanceof Step.Task task
                        && task.compensate() != null
                        && task.header().exclusive() == null
                        && !StepConditions.skips(state, task)
                ? new InterpreterMove.Emit(new RunEffect.Perform(state.freeze(), task))
                : InterpreterMove.PROCEED;
    }

    /** Notes the tasks that a peer has finished, from this top-level step up to the one in progress. */
    static void adopt(MutableRun state, int from) {
        for (int top = Math.max(0, from); top < state.top; top++) {
            JsonNode output = state.cookbook.output(top);
            if (!output.isMissingNode()
                    && state.cookbook.node(top, state.cookbook.id(top)).step() instanceof Step.Task task
                    && !state.cookbook.skipped(top)
                    && StepConditions.owesCompensation(state, task, output)) {
                add(state, resolve(state, top, task, output, null));
            }
        }
    }

    private static OwedCompensation resolve(
            MutableRun state, int top, Step.Task task, JsonNode output, @Nullable String key) {
        ClaimCheckValue input = ClaimCheckValue.NOTHING;
        JsonNode workspace = null;
        Failure unresolved = null;
        KeyRequest exclusive = null;
        ShippedCookbook shipped = state.locator().shipped();
        try {
            Step.Task undo = requireNonNull(task.compensate());
            RunReferenceLookup scope = RunReferenceLookup.ofCompensation(state, task, output);
            ReferenceWarnings.ofCompensation(
                    state, shipped == null ? state.cookbook.node(top, undo.id()) : state.node(undo.id()), scope);
            // A condition that cannot be decided fails the compensation, as an input that cannot be resolved does.
            StepConditions.holds(undo, scope);
            workspace = scope.workspace(undo);
            exclusive = ExclusiveStepHandler.request(undo, scope, state.now);
            input = state.claimChecks.keep(scope.input(undo), CARRIED_INPUT_BYTES);
        } catch (FailureException e) {
            unresolved = e.failure();
        }
        return new OwedCompensation(
                task.id(),
                top,
                Run.path(state.frames, false),
                input,
                unresolved,
                state.now,
                key,
                workspace,
                exclusive,
                shipped == null
                        ? null
                        : new OwedCompensation.Called(state.locator().calls(), shipped.textToUndo(task)));
    }

    private static void add(MutableRun state, OwedCompensation undo) {
        state.owed = state.claimChecks.append(state.owed, List.of(StoredJson.tree(undo)));
    }

    /** Adds what lanes owe, by time. Clocks differ between instances, so each lane's own order goes before the time. */
    static void gather(MutableRun state, List<LaneEnd> ends) {
        List<Map.Entry<Long, JsonNode>> all = new ArrayList<>();
        for (LaneEnd end : ends) {
            long at = 0;
            for (JsonNode undo : state.claimChecks.entries(end.gathered().owed())) {
                at = Math.max(at, undo.path("at").longValue(0));
                all.add(Map.entry(at, undo));
            }
        }
        all.sort(Map.Entry.comparingByKey());
        state.owed = state.claimChecks.append(
                state.owed, all.stream().map(Map.Entry::getValue).toList());
    }

    /**
     * The run's timeout has no hold on compensations: each has the timeout and the retries of its own task.
     *
     * @param results of the compensations that have run already
     * @param replayed whether the run begins again once they have all succeeded
     */
    static InterpreterMove begin(MutableRun state, StepFailure cause, ChunkedList results, boolean replayed) {
        state.deadline = 0;
        ReadRewinder.forget(state);
        return next(state, cause, results, replayed);
    }

    /** Tries the compensations that had failed again, in their order and under their keys. */
    static InterpreterMove retryFailed(MutableRun state, StepFailure cause) {
        List<JsonNode> undos = new ArrayList<>(state.claimChecks.entries(state.history.failedUndos()));
        Collections.reverse(undos);
        state.owed = state.claimChecks.append(ChunkedList.EMPTY, undos);
        state.history = state.history.withFailedUndos(ChunkedList.EMPTY);
        state.origin = state.origin.undoingAgain();
        return begin(state, cause, ChunkedList.EMPTY, true);
    }

    /**
     * Holds the compensations that had failed against a mended cookbook. One that was taken out of it has been settled by
     * other means, and one whose input could not be resolved gets another chance. One from a shipped cookbook goes with the task that called it.
     */
    static void reviewFailed(MutableRun state) {
        List<JsonNode> left = new ArrayList<>();
        for (JsonNode each : state.claimChecks.entries(state.history.failedUndos())) {
            OwedCompensation undo = StoredJson.read(each, OwedCompensation.class);
            boolean called = undo.called() != null;
            StepNode node = state.cookbook
                    .find(called ? undo.calls().get(0) : undo.step())
                    .orElse(null);
            if (node != null && node.step() instanceof Step.Task task && (called || task.compensate() != null)) {
                OwedCompensation source = undo.unresolved() == null || called
                        ? undo
                        : resolve(
                                state,
                                node.top(),
                                task,
                                state.cookbook.output(state.cookbook.indexOf(task.id())),
                                null);
                left.add(StoredJson.tree(new OwedCompensation(
                        undo.step(),
                        node.top(),
                        undo.path(),
                        source.input(),
                        source.unresolved(),
                        undo.at(),
                        undo.key(),
                        source.workspace(),
                        source.exclusive(),
                        undo.called())));
            }
        }
        state.history = state.history.withFailedUndos(state.claimChecks.append(ChunkedList.EMPTY, left));
    }

    /** The compensation at the cursor has ended. */
    static InterpreterMove after(MutableRun state, ControlFrame.Undoing frame, @Nullable Failure failure) {
        if (failure != null) {
            state.history = state.history.withFailedUndos(
                    state.claimChecks.append(state.history.failedUndos(), List.of(StoredJson.tree(frame.undo()))));
        }
        ChunkedList results = state.claimChecks.append(
                frame.results(),
                List.of(result(StepLocator.qualified(frame.undo().calls(), frame.step()), failure)));
        ExclusiveStepHandler.free(state, 0);
        return next(state, frame.cause(), results, frame.replayed());
    }

    private static JsonNode result(@Nullable String step, @Nullable Failure failure) {
        ObjectNode result = Json.object().put("step_id", step).put("status", failure == null ? "completed" : "failed");
        return failure == null
                ? result
                : result.put("error_code", Failure.cut(failure.code(), ERROR_BYTES))
                        .put("error", Failure.cut(failure.message(), ERROR_BYTES));
    }

    private static InterpreterMove next(MutableRun state, StepFailure cause, ChunkedList results, boolean replayed) {
        state.frames.clear();
        state.retries = List.of();
        state.setOutputs(ClaimCheckValue.NOTHING);
        if (state.owed.isEmpty()) {
            boolean allUndone = state.history.failedUndos().isEmpty();
            state.cursor = new StepCursor.Undone(state.cookbook.id(state.top), allUndone ? null : cause);
            state.origin = state.origin.undone();
            ExclusiveStepHandler.freeKept(state);
            if (replayed && allUndone) {
                state.renewDeadline();
                return InterpreterMove.PROCEED;
            }
            return new InterpreterMove.Emit(
                    new RunEffect.Fail(state.freezeWhole(), cause, state.claimChecks.entries(results)));
        }
        ChunkedList owed;
        try {
            owed = state.claimChecks.withRecent(state.owed);
        } catch (FailureException gone) {
            // Not even their ids are left, so the record can only say that earlier tasks have not been undone.
            state.owed = ChunkedList.EMPTY;
            return next(state, cause, state.claimChecks.append(results, List.of(result(null, gone.failure()))), false);
        }
        int last = owed.recent().size() - 1;
        OwedCompensation undo = StoredJson.read(owed.recent().get(last), OwedCompensation.class);
        state.owed = new ChunkedList(owed.earlier(), owed.recent().subList(0, last));
        state.frames.add(new ControlFrame.Undoing(undo, cause, results, replayed));
        state.enter(requireNonNull(((Step.Task) state.node(undo.step()).step()).compensate()));
        return undo.unresolved() == null
                ? InterpreterMove.PROCEED
                : new InterpreterMove.Halt(state.stop(undo.unresolved(), 1));
    }
}
