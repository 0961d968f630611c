package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.DeliveryClause;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The interpreter's working copy of a run, or of one lane of it. It never leaves one call. */
final class MutableRun {

    private static final int RETRIES_KEPT = 20;
    private static final int CARRIED_OUTSIDE_LOOPS_BYTES = 1 << 20;

    final InterpreterContext context;
    final ClaimCheckWriter claimChecks;
    final RunIds ids;
    final long now;
    final List<ControlFrame> frames;
    Cookbook cookbook;
    int top;
    RunOrigin origin;
    long deadline;
    long startedAt;
    StepCursor cursor;
    long executions;
    ChunkedList secrets = ChunkedList.EMPTY;
    ChunkedList owed = ChunkedList.EMPTY;

    @Nullable
    WriteMarker writes;

    WriteHistory history = WriteHistory.EMPTY;
    LedgerPosition ledger;
    List<RetryHistoryEntry> retries;
    List<RunWarnings.Entry> warnings = List.of();

    @Nullable
    CompositionState composition;

    /** When the workflow id was last cancelled, or 0. */
    long cancelledAt;

    /** Whether the request for delivery has just found no queue, so that the run goes on without a result. */
    boolean undeliverable;

    private @Nullable String parked;
    private ClaimCheckValue outputs = ClaimCheckValue.NOTHING;

    /** A copy of the outputs that has been changed since they were kept. */
    private @Nullable ObjectNode changedOutputs;

    MutableRun(InterpreterContext context, Run run, long now) {
        RunProgress progress = run.progress();
        this.context = context;
        this.claimChecks =
                new ClaimCheckWriter(context.claimCheckStore(), run.ids().workflowId());
        this.ids = run.ids();
        this.now = now;
        this.frames = new ArrayList<>(progress.frames());
        this.cookbook = run.cookbook();
        this.top = run.top();
        this.origin = progress.origin();
        this.deadline = progress.deadline();
        this.startedAt = progress.startedAt();
        this.cursor = progress.cursor();
        this.retries = progress.retries();
        this.ledger = run.ledger();
        this.parked = progress.parked();
        restore(progress.gathered());
    }

    Run freeze() {
        if (inUnit() || undoing() != null) {
            storeCookbook();
        }
        return freezeWhole();
    }

    /** For a final record, which holds the cookbook itself. */
    Run freezeWhole() {
        RunData gathered = gathered(carried());
        RunProgress progress = new RunProgress(
                RunProgress.versionOf(gathered),
                origin,
                cookbook.id(top),
                deadline,
                startedAt,
                List.copyOf(frames),
                cursor,
                gathered,
                retries,
                parked,
                null);
        return new Run(ids, cookbook, top, progress, ledger);
    }

    /** Another working copy, which goes its own way from here. */
    MutableRun copy() {
        MutableRun copy = new MutableRun(context, freezeWhole(), now);
        copy.cancelledAt = cancelledAt;
        return copy;
    }

    /** The cookbook cannot change until the top-level step ends, so a large one is stored once for all hops till then. */
    void storeCookbook() {
        if (parked == null) {
            parked = claimChecks
                    .keep(cookbook.document(), ClaimCheckWriter.CARRIED_BYTES)
                    .name();
        }
    }

    void forgetStoredCookbook() {
        parked = null;
    }

    void renewDeadline() {
        deadline = context.settings().deadline(timedCookbook(), now);
    }

    /** The cookbook whose {@code timeout_ms} counts. That of a shipped one does if the run is there only to call it. */
    Cookbook timedCookbook() {
        int depth = locator().outermostCall();
        return depth < frames.size()
                        && CallHandler.isLoneCall(cookbook, frames.get(depth).step())
                ? ((ControlFrame.Call) frames.get(depth)).called().cookbook()
                : cookbook;
    }

    /** Changes the {@link CompositionState}, which the run has from then on. */
    void compose(UnaryOperator<CompositionState> change) {
        composition = change.apply(CompositionState.orEmpty(composition));
    }

    /** See {@link Run#mayCompensate}. */
    boolean mayCompensate() {
        return CompositionState.orEmpty(composition).mayOwe() || cookbook.mayCompensate();
    }

    RunData gathered(int carriedBytes) {
        return new RunData(
                keptOutputs(carriedBytes),
                executions,
                secrets,
                owed,
                writes,
                history.unlessEmpty(),
                warnings,
                composition);
    }

    void restore(RunData gathered) {
        setOutputs(gathered.outputs());
        executions = gathered.executions();
        secrets = gathered.secrets();
        owed = gathered.owed();
        writes = gathered.writes();
        history = WriteHistory.orEmpty(gathered.history());
        warnings = gathered.warnings();
        composition = gathered.composition();
    }

    /**
     * Adds a warning for the final record. Its text must hold none of the run's data, since it is logged too.
     *
     * @throws FailureException in its place if this service is strict, unless the run is being compensated
     */
    void warn(String path, String message) {
        String place = locator().qualified(path);
        if (undoing() == null) {
            context.settings().refuseIfStrict(List.of(new DocumentFault(place, message)));
        }
        warnings = RunWarnings.add(warnings, place, message);
    }

    ClaimCheckValue keptOutputs(int carriedBytes) {
        JsonNode carried = changedOutputs != null ? changedOutputs : outputs.value();
        if (carried != null) {
            setOutputs(carried.isEmpty() ? ClaimCheckValue.NOTHING : claimChecks.keep(carried, carriedBytes));
        }
        return outputs;
    }

    void setOutputs(ClaimCheckValue kept) {
        outputs = kept;
        changedOutputs = null;
    }

    JsonNode outputs() {
        return changedOutputs != null ? changedOutputs : claimChecks.open(outputs);
    }

    ObjectNode changeOutputs() {
        if (changedOutputs == null) {
            changedOutputs = Json.shallowCopy(claimChecks.open(outputs));
        }
        return changedOutputs;
    }

    private int carried() {
        return inUnit() ? ClaimCheckWriter.CARRIED_BYTES : CARRIED_OUTSIDE_LOOPS_BYTES;
    }

    private boolean inUnit() {
        return !frames.isEmpty()
                && frames.stream()
                        .anyMatch(frame ->
                                frame instanceof ControlFrame.Unit || frame instanceof ControlFrame.Repetition);
    }

    void moveTo(int topLevelStep) {
        top = topLevelStep;
        cursor = new StepCursor.Before(cookbook.id(top));
        startedAt = now;
        retries = List.of();
    }

    /** Forgets all that the run has done, but for the writes that still stand. Its secrets are still in its input. */
    void beginAgain() {
        WriteHistory standing = StandingWriteTracker.carryOver(this);
        cookbook = DeliveryClause.withoutResult(cookbook.withoutOutcomesFrom(0));
        parked = null;
        restore(new RunData(
                ClaimCheckValue.NOTHING, 0, secrets, ChunkedList.EMPTY, writes, standing, warnings, composition));
        moveTo(0);
    }

    InterpreterMove enter(Step step) {
        cursor = new StepCursor.Before(step.id());
        return InterpreterMove.PROCEED;
    }

    InterpreterMove enter(ControlFrame frame, Step child) {
        frames.add(frame);
        return enter(child);
    }

    /** Leaves the innermost frame, and puts the cursor on its step. */
    ControlFrame leave() {
        ControlFrame frame = frames.remove(frames.size() - 1);
        cursor = new StepCursor.Before(frame.step());
        if (frame instanceof ControlFrame.Holding holding) {
            ExclusiveStepHandler.left(this, holding);
        }
        return frame;
    }

    /** Leaves all frames from that depth on, and takes up the outputs that the run had outside them. */
    void unwindTo(int depth) {
        while (frames.size() > depth) {
            if (leave() instanceof ControlFrame.Scope scope) {
                setOutputs(scope.outerOutputs());
            }
        }
    }

    /** The innermost frame if it is one of the step at the cursor, which has then begun. */
    @Nullable
    ControlFrame ownFrame() {
        ControlFrame frame = frames.isEmpty() ? null : frame();
        return (frame instanceof ControlFrame.Holding || frame instanceof ControlFrame.Repetition)
                        && frame.step().equals(cursor.step())
                ? frame
                : null;
    }

    ControlFrame frame() {
        return frames.get(frames.size() - 1);
    }

    /** The depth of the innermost frame that is a lane, or -1. */
    int innermostLane() {
        int depth = frames.size() - 1;
        while (depth >= 0 && !(frames.get(depth) instanceof ControlFrame.Lane)) {
            depth--;
        }
        return depth;
    }

    StepLocator locator() {
        return new StepLocator(cookbook, top, frames);
    }

    /** The step that this id means at the cursor. */
    StepNode node(String id) {
        return locator().node(frames.size(), id);
    }

    /** The cookbook that holds the step at the cursor. */
    Cookbook cookbookAtCursor() {
        ShippedCookbook shipped = locator().shipped();
        return shipped == null ? cookbook : shipped.cookbook();
    }

    /** The frame of the compensation that the cursor is on. The steps of a cookbook that it calls are not compensations themselves. */
    ControlFrame.@Nullable Undoing atCompensation() {
        ControlFrame.Undoing undoing = undoing();
        return undoing != null && locator().innermostCall() == null ? undoing : null;
    }

    ControlFrame.@Nullable Undoing undoing() {
        return !frames.isEmpty() && frames.get(0) instanceof ControlFrame.Undoing undoing ? undoing : null;
    }

    boolean cancelled() {
        return cancelledAt > origin.cleared() && undoing() == null;
    }

    /** The step at the cursor. */
    Step step() {
        return node(cursor.step()).step();
    }

    /** The step at the cursor, which must be a task. A compensation has the input that was resolved for it. */
    Step.Task task() {
        Step.Task task = (Step.Task) step();
        ControlFrame.Undoing undoing = atCompensation();
        return undoing == null
                ? task
                : task.resolved(
                        claimChecks.open(undoing.undo().input()), undoing.undo().workspace());
    }

    String idempotencyKey() {
        return Run.idempotencyKey(ids, origin, Run.path(frames, false), cursor.step());
    }

    int attempt() {
        return cursor instanceof StepCursor.Attempt due ? due.number() : 1;
    }

    RunLimits limits() {
        return context.settings().limits();
    }

    RunReferenceLookup scope() {
        return new RunReferenceLookup(this);
    }

    /** The failure as that of the step at the cursor. In a shipped cookbook, it is also that of the task which has called it. */
    StepFailure stop(Failure failure, int attempts) {
        String service =
                requireNonNullElse(step().header().service(), context.settings().service());
        ControlFrame.Call call = locator().innermostCall();
        if (call == null) {
            return new StepFailure(failure, cursor.step(), service, attempts);
        }
        return new StepFailure(
                failure.withMessage("In the cookbook \"" + call.called().name() + "\", at step \"" + cursor.step()
                        + "\": " + failure.message()),
                frames.get(locator().outermostCall()).step(),
                service,
                attempts,
                false,
                locator().qualified(cursor.step()));
    }

    void addSecrets(List<JsonNode> found) {
        secrets = claimChecks.append(
                secrets,
                found.stream().filter(each -> !secrets.recent().contains(each)).toList());
    }

    void addRetries(List<RetryHistoryEntry> more) {
        List<RetryHistoryEntry> all =
                Stream.concat(retries.stream(), more.stream()).toList();
        retries = all.subList(Math.max(0, all.size() - RETRIES_KEPT), all.size());
    }

    /** Writes the outcome of the top-level step into the cookbook. One that failed has no output. */
    void recordOutcome(@Nullable JsonNode output, boolean skipped) {
        ObjectNode execution = Json.object()
                .put("status", output == null ? "failed" : "completed")
                .put("started_at", Timestamps.format(startedAt))
                .put("completed_at", Timestamps.format(now))
                .put("duration_ms", Math.max(0, now - startedAt));
        if (skipped) {
            execution.put("skipped", true);
        }
        ArrayNode history = execution.putArray("retry_history");
        retries.forEach(retry -> history.add(retry.toJson()));
        cookbook = cookbook.withOutcome(top, output, execution);
        parked = null;
    }
}
