package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.cookbook.Nest;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Stored;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Notes what each finished task owes, and when the run fails, undoes them one by one, latest first. */
final class Compensations {
    private static final int CARRIED_INPUT_BYTES = 4096;
    private static final int ERROR_BYTES = 300;

    private Compensations() {}

    /** The task at the cursor has given this output, or none. {@code key} is null if it is that of its position. */
    static void owe(Strand strand, JsonNode output, @Nullable String key) {
        of(strand, output, key).ifPresent(undo -> add(strand, undo));
    }

    /** What the task at the cursor would owe for this output. */
    static Optional<Undo> of(Strand strand, JsonNode output, @Nullable String key) {
        return strand.step() instanceof Step.Task task && task.compensate() != null
                ? Optional.of(resolve(strand, strand.top, task, output, key))
                : Optional.empty();
    }

    /**
     * A service of 0.1.0, which keeps no ledger, may have called a task just before it crashed. Even in a run that has been
     * cancelled or has timed out since, the task is taken once more, so that it is known to have finished, and is undone.
     */
    static Move settleDoubt(Strand strand) {
        return strand.cursor instanceof Cursor.Attempt
                        && strand.step() instanceof Step.Task task
                        && task.compensate() != null
                ? new Move.Emit(new Effect.Perform(strand.freeze(), task))
                : Move.PROCEED;
    }

    /** Notes the tasks that a peer has finished, from this top-level step up to the one in progress. */
    static void adopt(Strand strand, int from) {
        for (int top = Math.max(0, from); top < strand.top; top++) {
            JsonNode output = strand.cookbook.output(top);
            if (!output.isMissingNode()
                    && strand.cookbook.nest(top, strand.cookbook.id(top)).step() instanceof Step.Task task
                    && task.compensate() != null) {
                add(strand, resolve(strand, top, task, output, null));
            }
        }
    }

    private static Undo resolve(Strand strand, int top, Step.Task task, JsonNode output, @Nullable String key) {
        Kept input = Kept.NOTHING;
        Failure unresolved = null;
        try {
            JsonNode resolved = new Scope(strand, Map.of(task.id(), output)).input(requireNonNull(task.compensate()));
            input = strand.keeper.keep(resolved, CARRIED_INPUT_BYTES);
        } catch (FailureException e) {
            unresolved = e.failure();
        }
        return new Undo(task.id(), top, Run.path(strand.frames, false), input, unresolved, strand.now, key);
    }

    private static void add(Strand strand, Undo undo) {
        strand.owed = strand.keeper.append(strand.owed, List.of(Stored.tree(undo)));
    }

    /** Adds what lanes owe, by time. Clocks differ between instances, so each lane's own order goes before the time. */
    static void gather(Strand strand, List<LaneEnd> ends) {
        List<Map.Entry<Long, JsonNode>> all = new ArrayList<>();
        for (LaneEnd end : ends) {
            long at = 0;
            for (JsonNode undo : strand.keeper.entries(end.gathered().owed())) {
                at = Math.max(at, undo.path("at").longValue(0));
                all.add(Map.entry(at, undo));
            }
        }
        all.sort(Map.Entry.comparingByKey());
        strand.owed = strand.keeper.append(
                strand.owed, all.stream().map(Map.Entry::getValue).toList());
    }

    /**
     * The run's timeout has no hold on compensations: each has the timeout and the retries of its own task.
     *
     * @param results of the compensations that have run already
     * @param replayed whether the run begins again once they have all succeeded
     */
    static Move begin(Strand strand, Stop cause, Journal results, boolean replayed) {
        strand.deadline = 0;
        strand.setOutputs(Kept.NOTHING);
        return next(strand, cause, results, replayed);
    }

    /** Tries the compensations that had failed again, in their order and under their keys. */
    static Move retryFailed(Strand strand, Stop cause) {
        List<JsonNode> undos = new ArrayList<>(strand.keeper.entries(strand.history.failedUndos()));
        Collections.reverse(undos);
        strand.owed = strand.keeper.append(Journal.EMPTY, undos);
        strand.history = strand.history.withFailedUndos(Journal.EMPTY);
        strand.origin = strand.origin.undoingAgain();
        return begin(strand, cause, Journal.EMPTY, true);
    }

    /**
     * Holds the compensations that had failed against a mended cookbook. One that was taken out of it has been settled by
     * other means, and one whose input could not be resolved gets another chance.
     */
    static void reviewFailed(Strand strand) {
        List<JsonNode> left = new ArrayList<>();
        for (JsonNode each : strand.keeper.entries(strand.history.failedUndos())) {
            Undo undo = Stored.read(each, Undo.class);
            Nest nest = strand.cookbook.find(undo.step()).orElse(null);
            if (nest != null && nest.step() instanceof Step.Task task && task.compensate() != null) {
                Undo source = undo.unresolved() == null
                        ? undo
                        : resolve(
                                strand,
                                nest.top(),
                                task,
                                strand.cookbook.output(strand.cookbook.indexOf(task.id())),
                                null);
                left.add(Stored.tree(new Undo(
                        undo.step(),
                        nest.top(),
                        undo.path(),
                        source.input(),
                        source.unresolved(),
                        undo.at(),
                        undo.key())));
            }
        }
        strand.history = strand.history.withFailedUndos(strand.keeper.append(Journal.EMPTY, left));
    }

    /** The compensation at the cursor has ended. */
    static Move after(Strand strand, Frame.Undoing frame, @Nullable Failure failure) {
        if (failure != null) {
            strand.history = strand.history.withFailedUndos(
                    strand.keeper.append(strand.history.failedUndos(), List.of(Stored.tree(frame.undo()))));
        }
        Journal results = strand.keeper.append(frame.results(), List.of(result(frame.step(), failure)));
        return next(strand, frame.cause(), results, frame.replayed());
    }

    private static JsonNode result(@Nullable String step, @Nullable Failure failure) {
        ObjectNode result = Json.object().put("step_id", step).put("status", failure == null ? "completed" : "failed");
        return failure == null
                ? result
                : result.put("error_code", Failure.cut(failure.code(), ERROR_BYTES))
                        .put("error", Failure.cut(failure.message(), ERROR_BYTES));
    }

    private static Move next(Strand strand, Stop cause, Journal results, boolean replayed) {
        strand.frames.clear();
        strand.retries = List.of();
        if (strand.owed.isEmpty()) {
            boolean allUndone = strand.history.failedUndos().isEmpty();
            strand.cursor = new Cursor.Undone(strand.cookbook.id(strand.top), allUndone ? null : cause);
            strand.origin = strand.origin.undone();
            if (replayed && allUndone) {
                strand.renewDeadline();
                return Move.PROCEED;
            }
            return new Move.Emit(new Effect.Fail(strand.freezeWhole(), cause, strand.keeper.entries(results)));
        }
        Journal owed;
        try {
            owed = strand.keeper.withRecent(strand.owed);
        } catch (FailureException gone) {
            // Not even their ids are left, so the record can only say that earlier tasks have not been undone.
            strand.owed = Journal.EMPTY;
            return next(strand, cause, strand.keeper.append(results, List.of(result(null, gone.failure()))), false);
        }
        int last = owed.recent().size() - 1;
        Undo undo = Stored.read(owed.recent().get(last), Undo.class);
        strand.owed = new Journal(owed.earlier(), owed.recent().subList(0, last));
        strand.frames.add(new Frame.Undoing(undo, cause, results, replayed));
        strand.enter(requireNonNull(((Step.Task) strand.nest(undo.step()).step()).compensate()));
        return undo.unresolved() == null ? Move.PROCEED : new Move.Halt(strand.stop(undo.unresolved(), 1));
    }
}
