package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.Nest;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.Limits;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The interpreter's working copy of a run, or of one lane of it. It never leaves one call. */
final class Strand {

    private static final int RETRIES_KEPT = 20;
    private static final int CARRIED_OUTSIDE_LOOPS_BYTES = 1 << 20;

    final World world;
    final Keeper keeper;
    final Ids ids;
    final long now;
    final List<Frame> frames;
    Cookbook cookbook;
    int top;
    Origin origin;
    long deadline;
    long startedAt;
    Cursor cursor;
    long executions;
    Journal secrets = Journal.EMPTY;
    Journal owed = Journal.EMPTY;

    @Nullable
    Writes writes;

    WriteHistory history = WriteHistory.EMPTY;
    LedgerPosition ledger;
    List<Retry> retries;

    /** When the workflow id was last cancelled, or 0. */
    long cancelledAt;

    private @Nullable String parked;
    private Kept outputs = Kept.NOTHING;

    /** A copy of the outputs that has been changed since they were kept. */
    private @Nullable ObjectNode changedOutputs;

    Strand(World world, Run run, long now) {
        Progress progress = run.progress();
        this.world = world;
        this.keeper = new Keeper(world.vault(), run.ids().workflowId());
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
        Progress progress = new Progress(
                Progress.VERSION,
                origin,
                cookbook.id(top),
                deadline,
                startedAt,
                List.copyOf(frames),
                cursor,
                gathered(carried()),
                retries,
                parked,
                null);
        return new Run(ids, cookbook, top, progress, ledger);
    }

    /** Another working copy, which goes its own way from here. */
    Strand copy() {
        Strand copy = new Strand(world, freezeWhole(), now);
        copy.cancelledAt = cancelledAt;
        return copy;
    }

    /** The cookbook cannot change until the top-level step ends, so a large one is stored once for all hops till then. */
    void storeCookbook() {
        if (parked == null) {
            parked = keeper.keep(cookbook.document(), Keeper.CARRIED_BYTES).name();
        }
    }

    void forgetStoredCookbook() {
        parked = null;
    }

    void renewDeadline() {
        deadline = world.rules().deadline(cookbook, now);
    }

    Gathered gathered(int carriedBytes) {
        return new Gathered(keptOutputs(carriedBytes), executions, secrets, owed, writes, history.unlessEmpty());
    }

    void restore(Gathered gathered) {
        setOutputs(gathered.outputs());
        executions = gathered.executions();
        secrets = gathered.secrets();
        owed = gathered.owed();
        writes = gathered.writes();
        history = WriteHistory.orEmpty(gathered.history());
    }

    Kept keptOutputs(int carriedBytes) {
        JsonNode carried = changedOutputs != null ? changedOutputs : outputs.value();
        if (carried != null) {
            setOutputs(carried.isEmpty() ? Kept.NOTHING : keeper.keep(carried, carriedBytes));
        }
        return outputs;
    }

    void setOutputs(Kept kept) {
        outputs = kept;
        changedOutputs = null;
    }

    JsonNode outputs() {
        return changedOutputs != null ? changedOutputs : keeper.open(outputs);
    }

    ObjectNode changeOutputs() {
        if (changedOutputs == null) {
            changedOutputs = Json.shallowCopy(keeper.open(outputs));
        }
        return changedOutputs;
    }

    private int carried() {
        return inUnit() ? Keeper.CARRIED_BYTES : CARRIED_OUTSIDE_LOOPS_BYTES;
    }

    private boolean inUnit() {
        return !frames.isEmpty() && frames.stream().anyMatch(Frame.Unit.class::isInstance);
    }

    void moveTo(int topLevelStep) {
        top = topLevelStep;
        cursor = new Cursor.Before(cookbook.id(top));
        startedAt = now;
        retries = List.of();
    }

    /** Forgets all that the run has done, but for the writes that still stand. Its secrets are still in its input. */
    void beginAgain() {
        WriteHistory standing = StandingWrites.carryOver(this);
        cookbook = cookbook.withoutOutcomesFrom(0);
        parked = null;
        restore(new Gathered(Kept.NOTHING, 0, secrets, Journal.EMPTY, writes, standing));
        moveTo(0);
    }

    Move enter(Step step) {
        cursor = new Cursor.Before(step.id());
        return Move.PROCEED;
    }

    Move enter(Frame frame, Step child) {
        frames.add(frame);
        return enter(child);
    }

    /** Leaves the innermost frame, and puts the cursor on its step. */
    Frame leave() {
        Frame frame = frames.remove(frames.size() - 1);
        cursor = new Cursor.Before(frame.step());
        return frame;
    }

    Frame frame() {
        return frames.get(frames.size() - 1);
    }

    /** The depth of the innermost frame that is a lane, or -1. */
    int innermostLane() {
        int depth = frames.size() - 1;
        while (depth >= 0 && !(frames.get(depth) instanceof Frame.Lane)) {
            depth--;
        }
        return depth;
    }

    Nest nest(String id) {
        Frame.Undoing undoing = undoing();
        return cookbook.nest(undoing == null ? top : undoing.undo().top(), id);
    }

    Frame.@Nullable Undoing undoing() {
        return !frames.isEmpty() && frames.get(0) instanceof Frame.Undoing undoing ? undoing : null;
    }

    boolean cancelled() {
        return cancelledAt > origin.cleared() && undoing() == null;
    }

    /** The step at the cursor. */
    Step step() {
        return nest(cursor.step()).step();
    }

    /** The step at the cursor, which must be a task. A compensation has the input that was resolved for it. */
    Step.Task task() {
        Step.Task task = (Step.Task) step();
        Frame.Undoing undoing = undoing();
        return undoing == null
                ? task
                : task.withInput(keeper.open(undoing.undo().input()));
    }

    String idempotencyKey() {
        return Run.idempotencyKey(ids, origin, Run.path(frames, false), cursor.step());
    }

    int attempt() {
        return cursor instanceof Cursor.Attempt due ? due.number() : 1;
    }

    Limits limits() {
        return world.rules().limits();
    }

    Scope scope() {
        return new Scope(this);
    }

    /** The failure as that of the step at the cursor. */
    Stop stop(Failure failure, int attempts) {
        return new Stop(
                failure,
                cursor.step(),
                requireNonNullElse(step().header().service(), world.rules().service()),
                attempts);
    }

    void addRetries(List<Retry> more) {
        List<Retry> all = Stream.concat(retries.stream(), more.stream()).toList();
        retries = all.subList(Math.max(0, all.size() - RETRIES_KEPT), all.size());
    }

    /** Writes the outcome of the top-level step into the cookbook. One that failed has no output. */
    void recordOutcome(@Nullable JsonNode output) {
        ObjectNode execution = Json.object()
                .put("status", output == null ? "failed" : "completed")
                .put("started_at", Times.format(startedAt))
                .put("completed_at", Times.format(now))
                .put("duration_ms", Math.max(0, now - startedAt));
        ArrayNode history = execution.putArray("retry_history");
        retries.forEach(retry -> history.add(retry.toJson()));
        cookbook = cookbook.withOutcome(top, output, execution);
        parked = null;
    }
}
