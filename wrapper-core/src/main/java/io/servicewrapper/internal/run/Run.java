package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.DeliveryClause;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.StableHash;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A run as one message holds it. Nothing random goes into its keys, so every copy of a message derives the same ones.
 *
 * @param top the position of the top-level step in progress
 */
public record Run(RunIds ids, Cookbook cookbook, int top, RunProgress progress, LedgerPosition ledger) {

    private static final Pattern CALL_IN_PATH = Pattern.compile("/@[0-9a-f]+");

    /** The same on every retry, redelivery and replay of the step at the cursor. */
    public String idempotencyKey() {
        return idempotencyKey(
                ids,
                progress.origin(),
                path(progress.frames(), false),
                progress.cursor().step());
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

    /** The positions of the items, iterations and branches around the cursor, outermost first, as in {@code /3/1}. */
    public String units() {
        return CALL_IN_PATH.matcher(path(progress.frames(), false)).replaceAll("");
    }

    /** The step at the cursor. */
    public Step step() {
        return locator()
                .node(progress.frames().size(), progress.cursor().step())
                .step();
    }

    /** As {@link #step}, for one who leaves it to the interpreter to report a cookbook that was damaged on its way. */
    public Optional<Step> findStep() {
        try {
            return Optional.of(step());
        } catch (FailureException e) {
            return Optional.empty();
        }
    }

    /** The step of the frame at that depth. */
    public Step stepAt(int depth) {
        return locator().stepAt(depth);
    }

    /** The id of the step at the cursor, with those of the calls around it, as in {@code checkout/reserve}. */
    public String qualifiedStep() {
        return locator().qualified(progress.cursor().step());
    }

    StepLocator locator() {
        return new StepLocator(cookbook, top, progress.frames());
    }

    /** Whether the cursor is in a shipped cookbook that a task with a workspace of its own has called. */
    public boolean inCallersWorkspace() {
        ControlFrame.Call call = progress.frames().isEmpty() ? null : locator().innermostCall();
        return call != null && call.workspace() != null;
    }

    /** Whether a read must see the present: it is being repeated, or a key protects it. */
    public boolean needsFreshReads() {
        return progress.frames().stream()
                .anyMatch(frame -> frame instanceof ControlFrame.Repetition || frame instanceof ControlFrame.Holding);
    }

    /** Whether it has had to do with a shipped cookbook, a {@code while} or {@code until} step or an exclusive step. */
    public boolean isComposed() {
        return progress.gathered().composition() != null;
    }

    public CompositionState composition() {
        return CompositionState.orEmpty(progress.gathered().composition());
    }

    /** The keys that the run holds at the cursor, in this lane and outside it. */
    public List<KeyClaim> heldKeys() {
        return ExclusiveStepHandler.held(progress.frames(), composition());
    }

    /** This run, once the keys that it has given up are released. */
    public Run havingReleased() {
        return with(composition().released());
    }

    /** This run, about to go into lanes that call shipped cookbooks, of whose steps nothing is known yet. */
    public Run expectingCalls() {
        return with(composition().expecting(true, true));
    }

    private Run with(CompositionState composition) {
        return new Run(ids, cookbook, top, progress.with(progress.gathered().with(composition)), ledger);
    }

    /** Whether the cursor is on a compensation, or in a cookbook that one has called. */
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

    /** Whether a failure of this run may have to be undone, or to free a key. */
    public boolean mayOwe() {
        return !undoing() && (composition().mayOwe() || (ledger.showsWrite() && cookbook.mayCompensate()));
    }

    /** False only if no task has a compensation, in its cookbook or in those that it has called. */
    public boolean mayCompensate() {
        return composition().mayOwe() || cookbook.mayCompensate();
    }

    /** This run, whose wait this event has ended at that time. */
    public Run woken(RunEvent event, long now) {
        return new Run(ids, cookbook, top, progress.woken(now).awaiting(event), ledger);
    }

    /** This run with another deadline, or with none for 0. */
    public Run withDeadline(long deadline) {
        return new Run(ids, cookbook, top, progress.withDeadline(deadline), ledger);
    }

    public Run withDeliveryResult(JsonNode result) {
        return new Run(ids, DeliveryClause.withResult(cookbook, result), top, progress, ledger);
    }

    /** Whether the step that takes the result of the delivery is about to begin, and there is no result. */
    public boolean awaitsDelivery() {
        return awaitsDelivery(cookbook, top, progress.frames(), progress.cursor());
    }

    static boolean awaitsDelivery(Cookbook cookbook, int top, List<ControlFrame> frames, StepCursor cursor) {
        return cursor instanceof StepCursor.Before
                && frames.isEmpty()
                && top == DeliveryClause.resultStep(cookbook)
                && !DeliveryClause.hasResult(cookbook);
    }

    public Run withDeadlineNoSoonerThan(long deadline) {
        return progress.deadline() == 0 || progress.deadline() >= deadline ? this : withDeadline(deadline);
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
                // A replay may try a compensation again and then come to owe it anew, and each of the two may wait or
                // split.
                undoing() && isComposed() ? purpose + "-" + progress.origin().life() : purpose);
    }

    /** Ids are unique in a cookbook, so a step's id and the units and calls around it tell one execution from all others. */
    static String path(List<ControlFrame> frames, boolean withRounds) {
        StringBuilder path = new StringBuilder();
        for (ControlFrame frame : frames) {
            if (frame instanceof ControlFrame.Undoing undoing) {
                path.append(undoing.undo().path());
            }
            if (frame instanceof ControlFrame.Unit unit) {
                path.append('/').append(unit.unit());
            }
            if (frame instanceof ControlFrame.Repetition repetition) {
                path.append('/').append(repetition.index());
            }
            if (frame instanceof ControlFrame.Call) {
                path.append("/@").append(StableHash.of(frame.step()));
            }
            if (withRounds && frame instanceof ControlFrame.Lane lane) {
                path.append('.').append(lane.round().number());
            }
        }
        return path.toString();
    }
}
