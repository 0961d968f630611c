package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.support.StableHash;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A run as one message holds it. Nothing random goes into its keys, so every copy of a message derives the same ones.
 *
 * @param top the position of the top-level step in progress
 */
public record Run(RunIds ids, Cookbook cookbook, int top, RunProgress progress, LedgerPosition ledger) {

    /** The same on every retry, redelivery and replay of the step at the cursor. */
    public String idempotencyKey() {
        return idempotencyKey(ids, progress.origin(), units(), progress.cursor().step());
    }

    /** In a compensation, the idempotency key of the write that it undoes. */
    public Optional<String> undoneKey() {
        if (!undoing()) {
            return Optional.empty();
        }
        OwedCompensation undo = ((ControlFrame.Undoing) progress.frames().get(0)).undo();
        return Optional.of(
                requireNonNullElse(undo.key(), idempotencyKey(ids, progress.origin(), undo.path(), undo.step())));
    }

    static String idempotencyKey(RunIds ids, RunOrigin origin, String units, String step) {
        return StableHash.of(ids.workflowId(), origin.hash(), origin.life(), units, step);
    }

    /** Tells this run from others with its workflow id, and from itself before a compensation. */
    public String lifeKey() {
        return StableHash.of(progress.origin().hash(), progress.origin().life());
    }

    /** The positions of the items and branches around the cursor, outermost first, as in {@code /3/1}. */
    public String units() {
        return path(progress.frames(), false);
    }

    /** Whether the cursor is on a compensation. */
    public boolean undoing() {
        return !progress.frames().isEmpty() && progress.frames().get(0) instanceof ControlFrame.Undoing;
    }

    /** Whether a cancellation from that time stops the run. Compensations always go on. */
    public boolean cancelledBy(long cancelledAt) {
        return cancelledAt > progress.origin().cleared() && !undoing();
    }

    /** The AMQP message id of this run at this point. */
    public String messageId() {
        return keyOf(
                progress.frames().size(),
                progress.cursor().step(),
                attempt(),
                progress.pending() != null ? "pending" : progress.cursor().stage());
    }

    /** The AMQP message id of the final record. */
    public String recordId(String status) {
        return StableHash.of(
                ids.workflowId(), progress.origin().hash(), progress.origin().generation(), status);
    }

    /** The name of the join that the innermost frame, a lane, leads to. */
    public String joinKey() {
        return joinKey(progress.frames().size() - 1);
    }

    /** The positions of the lanes among the frames, outermost first. */
    public List<Integer> laneDepths() {
        List<ControlFrame> frames = progress.frames();
        return frames.isEmpty()
                ? List.of()
                : IntStream.range(0, frames.size())
                        .filter(depth -> frames.get(depth) instanceof ControlFrame.Lane)
                        .boxed()
                        .toList();
    }

    /** The name of the lane at that depth. */
    public String laneName(int depth) {
        return joinKey(depth) + "-" + ((ControlFrame.Lane) progress.frames().get(depth)).lane();
    }

    /** The name of the join that the lane at that depth leads to. */
    public String joinKey(int depth) {
        ControlFrame.Lane lane = (ControlFrame.Lane) progress.frames().get(depth);
        return keyOf(depth, lane.step(), lane.round().number(), "join");
    }

    /** The innermost frame, which must be a lane. */
    public ControlFrame.Lane lane() {
        return (ControlFrame.Lane) progress.frames().get(progress.frames().size() - 1);
    }

    /** The attempt that is due, from 1. */
    public int attempt() {
        return progress.cursor() instanceof StepCursor.Attempt due ? due.number() : 1;
    }

    /** This run with an event that is still to be acted on, or with none. */
    public Run awaiting(@Nullable RunEvent event) {
        return new Run(ids, cookbook, top, progress.awaiting(event), ledger);
    }

    /** This run as a copy whose final record is to carry that correlation id. */
    public Run correlatedBy(String id) {
        return at(ledger.withCorrelationId(id.equals(ids.correlationId()) ? null : id));
    }

    /** For a run that has ended, whose input is being mended. */
    public Run withInput(JsonNode input) {
        return new Run(ids, cookbook.withInput(input), top, progress, ledger);
    }

    /** Whether a failure of this run may have to be undone. */
    public boolean mayOwe() {
        return ledger.showsWrite() && !undoing() && cookbook.mayCompensate();
    }

    /** This run, whose wait this event has ended at that time. */
    public Run woken(RunEvent event, long now) {
        return new Run(ids, cookbook, top, progress.woken(now).awaiting(event), ledger);
    }

    public Run withDeadlineNoSoonerThan(long deadline) {
        return progress.deadline() == 0 || progress.deadline() >= deadline
                ? this
                : new Run(ids, cookbook, top, progress.withDeadline(deadline), ledger);
    }

    /** This run with a warning for its final record. The text must hold none of the run's data, since it is logged too. */
    public Run withWarning(String path, String message) {
        RunData data = progress.gathered();
        RunData more = data.withWarnings(RunWarnings.add(data.warnings(), path, message));
        return new Run(ids, cookbook, top, progress.with(more), ledger);
    }

    public Run at(LedgerPosition position) {
        return new Run(ids, cookbook, top, progress, position);
    }

    /** This run with another queue for the copy of its final record, or with none. */
    public Run replyingTo(@Nullable String queue) {
        return new Run(ids, cookbook, top, progress.replyingTo(queue), ledger);
    }

    /** This run after an attempt at a task that changes something. */
    public Run havingWritten(boolean unpurged) {
        WriteMarker writes =
                WriteMarker.orNone(progress.gathered().writes()).then(new WriteMarker(messageId(), unpurged, false));
        return new Run(ids, cookbook, top, progress.with(writes), ledger);
    }

    private String keyOf(int depth, String step, int number, String purpose) {
        return StableHash.of(
                ids.workflowId(),
                progress.origin().hash(),
                progress.origin().generation(),
                path(progress.frames().subList(0, depth), true),
                step,
                number,
                purpose);
    }

    /** Ids are unique in a cookbook, so a step's id and the units around it tell one execution from all others. */
    static String path(List<ControlFrame> frames, boolean withRounds) {
        StringBuilder path = new StringBuilder();
        for (ControlFrame frame : frames) {
            if (frame instanceof ControlFrame.Undoing undoing) {
                path.append(undoing.undo().path());
            }
            if (frame instanceof ControlFrame.Unit unit) {
                path.append('/').append(unit.unit());
            }
            if (withRounds && frame instanceof ControlFrame.Lane lane) {
                path.append('.').append(lane.round().number());
            }
        }
        return path.toString();
    }
}
