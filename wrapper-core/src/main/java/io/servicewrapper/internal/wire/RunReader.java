package io.servicewrapper.internal.wire;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.Limits;
import io.servicewrapper.internal.json.Hashes;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Stored;
import io.servicewrapper.internal.json.TreeCache;
import io.servicewrapper.internal.json.Trees;
import io.servicewrapper.internal.reference.LargeValues;
import io.servicewrapper.internal.run.Ids;
import io.servicewrapper.internal.run.Interpreter;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Origin;
import io.servicewrapper.internal.run.Progress;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.Vault;
import io.servicewrapper.internal.run.World;
import io.servicewrapper.spi.StorageException;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Turns a message into a run, once, so that no later code asks what is missing. */
public final class RunReader {

    private static final LedgerPosition UNREAD = LedgerPosition.unknown(null, false, 0);

    private final Interpreter interpreter;
    private final LargeValues values;
    private final Vault vault;
    private final Limits limits;

    /** Kept with their parsed steps, so that a hop in a wide fork costs no more than one in a narrow fork. */
    private final Cache<String, Cookbook> parked = TreeCache.create(Cookbook::document);

    public RunReader(Interpreter interpreter, World world) {
        this.interpreter = interpreter;
        this.values = world.values();
        this.vault = world.vault();
        this.limits = world.rules().limits();
    }

    /**
     * The run that a message starts or continues.
     *
     * @throws FailureException if it cannot run
     */
    public Run read(Envelope given, @Nullable String replyTo, long now) {
        Envelope envelope = Seals.unseal(given, vault);
        String replyQueue = Queues.replyQueue(replyTo);
        if (Json.absent(envelope.progress())) {
            return start(envelope, replyQueue, now);
        }
        Progress progress = progress(envelope);
        Cookbook cookbook = cookbook(envelope, progress.parked());
        Run bare = new Run(envelope.ids(), cookbook, envelope.top(cookbook), progress, UNREAD);
        LedgerPosition position = LedgerPositions.read(envelope, bare);
        Run run = bare.at(envelope.replay() ? position.edited(cookbook.showsWrite()) : position);
        if (envelope.replay() && progress.step().equals(cookbook.id(run.top()))) {
            progress.frames().forEach(frame -> cookbook.nest(run.top(), frame.step()));
            cookbook.nest(run.top(), progress.cursor().step());
        }
        return interpreter.resume(run, replyQueue, now);
    }

    private Cookbook cookbook(Envelope envelope, @Nullable String name) {
        if (envelope.replay()) {
            // A failed record may have been edited, so it is checked again.
            return envelope.check(limits);
        }
        return name == null ? Cookbook.trusted(envelope.cookbook()) : stored(envelope.ids(), name);
    }

    /**
     * The run in a snapshot, as one copy of it goes on with it.
     *
     * @param ids those of the copy, whose correlation id stays the one for its final record
     */
    public Run restore(JsonNode snapshot, Ids ids, @Nullable String replyTo, LedgerPosition position) {
        Progress progress = Stored.read(snapshot.path(RunSnapshots.PROGRESS), Progress.class);
        Cookbook cookbook = progress.parked() == null
                ? Cookbook.trusted((ObjectNode) snapshot.path(RunSnapshots.COOKBOOK))
                : stored(ids, progress.parked());
        Ids settled = Envelope.ids(snapshot.path(RunSnapshots.IDS));
        String own = requireNonNullElse(position.correlationId(), ids.correlationId());
        return new Run(settled, cookbook, cookbook.indexOf(progress.step()), progress, position)
                .correlatedBy(own)
                .replyingTo(replyTo);
    }

    /** A service of 0.1.0 stores the position in the ledger with the cookbook, since it takes that for a user's key. */
    private Cookbook stored(Ids ids, String name) {
        return parked.get(
                name + ids.workflowId(),
                key -> Cookbook.trusted(
                        Json.shallowCopy(vault.get(ids.workflowId(), name)).without(LedgerPositions.KEY)));
    }

    private Run start(Envelope envelope, @Nullable String replyQueue, long now) {
        Cookbook checked = envelope.check(limits);
        int top = envelope.top(checked);
        Cookbook cookbook = checked.withoutOutcomesFrom(top);
        Ids ids = envelope.ids();
        String hash = identity(cookbook, top, ids);
        JsonNode sorted = Trees.sorted(cookbook.input());
        String ledgerKey = Json.same(sorted, cookbook.input()) ? hash : identity(cookbook.withInput(sorted), top, ids);
        return interpreter.start(
                ids,
                withSmallInput(cookbook, ids),
                top,
                Origin.first(hash, replyQueue, envelope.submitted(), now),
                LedgerPosition.first(ledgerKey, cookbook.showsWrite()),
                now);
    }

    private static String identity(Cookbook cookbook, int top, Ids ids) {
        return Hashes.of(Json.bytes(Json.array()
                .add(top == 0 ? cookbook.document() : withoutTimes(cookbook.document()))
                .add(top)
                .add(ids.tenantId())
                .add(ids.workspaceId())
                .add(ids.personId())));
    }

    /** Two copies of a run that a peer has begun differ in when it ran their steps, and are still one run. */
    private static JsonNode withoutTimes(JsonNode cookbook) {
        JsonNode steps = Trees.map(
                cookbook.path("steps"),
                (position, step) -> Json.shallowCopy(step).without("_execution"));
        return Json.shallowCopy(cookbook).set("steps", steps);
    }

    private Cookbook withSmallInput(Cookbook cookbook, Ids ids) {
        try {
            return cookbook.withInput(values.offload(cookbook.input(), ids.workflowId(), "api_input"));
        } catch (StorageException e) {
            // The input fitted in a message once, so the run can go on without the store.
            return cookbook;
        }
    }

    private static Progress progress(Envelope envelope) {
        JsonNode stored = envelope.progress();
        if (!envelope.knownFormat()) {
            throw Code.MALFORMED_MESSAGE.exception("cookbook._run has the format version " + stored.path("version")
                    + ", and this release reads version " + Progress.VERSION
                    + ". Upgrade this service, then send the message again");
        }
        return Stored.read(stored, Progress.class);
    }
}
