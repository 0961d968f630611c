package io.servicewrapper.internal.message;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.DeliveryClause;
import io.servicewrapper.internal.cookbook.LargeValueSource;
import io.servicewrapper.internal.cookbook.WorkspaceId;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.run.ClaimCheckStore;
import io.servicewrapper.internal.run.InterpreterContext;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.RunInterpreter;
import io.servicewrapper.internal.run.RunOrigin;
import io.servicewrapper.internal.run.RunProgress;
import io.servicewrapper.internal.run.RunProgressCodec;
import io.servicewrapper.internal.support.BlockingCacheLoader;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeCache;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import io.servicewrapper.spi.StorageException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Turns a message into a run, once, so that no later code asks what is missing. */
public final class RunReader {

    private static final LedgerPosition UNREAD = LedgerPosition.unknown(null, false, 0);

    private final RunInterpreter interpreter;
    private final LargeValueSource values;
    private final ClaimCheckStore claimCheckStore;
    private final InterpreterSettings settings;

    /** Kept with their parsed steps, so that a hop in a wide fork costs no more than one in a narrow fork. */
    private final Cache<String, Cookbook> parked = JsonTreeCache.create(Cookbook::document);

    public RunReader(RunInterpreter interpreter, InterpreterContext context) {
        this.interpreter = interpreter;
        this.values = context.values();
        this.claimCheckStore = context.claimCheckStore();
        this.settings = context.settings();
    }

    /**
     * The run that a message starts or continues.
     *
     * @throws FailureException if it cannot run
     */
    public Run read(MessageEnvelope given, @Nullable String replyTo, long now) {
        MessageEnvelope envelope = SecretSealer.unseal(given, claimCheckStore);
        String replyQueue = QueueNames.replyQueue(replyTo);
        if (Json.absent(envelope.progress())) {
            // Time in the first service's queue counts, as it does for a run that another service has passed on.
            return start(envelope, replyQueue, envelope.pickedUp() > 0 ? Math.min(envelope.pickedUp(), now) : now);
        }
        RunProgress progress = progress(envelope);
        Cookbook cookbook = cookbook(envelope, progress.parked());
        Run bare = new Run(envelope.ids(), cookbook, envelope.top(cookbook), progress, UNREAD);
        LedgerPosition position = LedgerPositionCodec.read(envelope, bare);
        Run run = bare.at(envelope.replay() ? position.edited(cookbook.showsWrite()) : position);
        if (envelope.replay() && progress.step().equals(cookbook.id(run.top()))) {
            // Each fails if its step has been taken out of the record.
            IntStream.range(0, progress.frames().size()).forEach(run::stepAt);
            run.step();
        }
        return warned(interpreter.resume(run, replyQueue, now), envelope.duplicateKeys());
    }

    private Cookbook cookbook(MessageEnvelope envelope, @Nullable String name) {
        if (envelope.replay()) {
            // A failed record may have been edited, so it is checked again.
            return envelope.check(settings);
        }
        return name == null ? Cookbook.trusted(envelope.cookbook()) : stored(envelope.ids(), name);
    }

    /**
     * The run in a snapshot, as one copy of it goes on with it.
     *
     * @param ids those of the copy, whose correlation id stays the one for its final record
     */
    public Run restore(JsonNode snapshot, RunIds ids, @Nullable String replyTo, LedgerPosition position) {
        RunProgress progress = StoredJson.read(snapshot.path(RunSnapshotCodec.PROGRESS), RunProgress.class);
        Cookbook cookbook = progress.parked() == null
                ? Cookbook.trusted((ObjectNode) snapshot.path(RunSnapshotCodec.COOKBOOK))
                : stored(ids, progress.parked());
        RunIds settled = MessageEnvelope.ids(snapshot.path(RunSnapshotCodec.IDS));
        String own = requireNonNullElse(position.correlationId(), ids.correlationId());
        return new Run(settled, cookbook, cookbook.indexOf(progress.step()), progress, position)
                .correlatedBy(own)
                .replyingTo(replyTo);
    }

    /** A service of 0.1.0 stores the position in the ledger with the cookbook, since it takes that for a user's key. */
    private Cookbook stored(RunIds ids, String name) {
        return BlockingCacheLoader.get(
                parked,
                name + ids.workflowId(),
                key -> Cookbook.trusted(Json.shallowCopy(claimCheckStore.get(ids.workflowId(), name))
                        .without(LedgerPositionCodec.KEY)));
    }

    private Run start(MessageEnvelope envelope, @Nullable String replyQueue, long now) {
        Cookbook checked = envelope.check(settings);
        int top = envelope.top(checked);
        Cookbook cookbook = checked.withoutOutcomesFrom(top);
        RunIds ids = envelope.ids();
        String hash = identity(cookbook, top, ids);
        JsonNode sorted = JsonTreeRewriter.sorted(cookbook.input());
        String ledgerKey = Json.same(sorted, cookbook.input()) ? hash : identity(cookbook.withInput(sorted), top, ids);
        // What follows is no part of the run's identity, which stays as release 0.1.0 derives it.
        boolean forged = envelope.hasForgedResult(cookbook);
        Run run = interpreter.start(
                ids.workspaceId().isNull() ? ids.inWorkspace(WorkspaceId.defaultOf(cookbook)) : ids,
                withSmallInput(forged ? DeliveryClause.withoutResult(cookbook) : cookbook, ids),
                top,
                RunOrigin.first(hash, replyQueue, envelope.submitted(), now)
                        .withNoWarnings(checked.warnings().isEmpty()),
                LedgerPosition.first(ledgerKey, cookbook.showsWrite()),
                now);
        run = warned(run, envelope.forgedResultWarnings(cookbook));
        return warned(warned(run, envelope.duplicateKeys()), cookbook.writtenOutputsFrom(top));
    }

    private static Run warned(Run run, List<DocumentFault> warnings) {
        Run warned = run;
        for (int i = 0; i < warnings.size(); i++) {
            warned = warned.withWarning(warnings.get(i).path(), warnings.get(i).message());
        }
        return warned;
    }

    private static String identity(Cookbook cookbook, int top, RunIds ids) {
        return StableHash.of(Json.bytes(Json.array()
                .add(top == 0 ? cookbook.document() : withoutTimes(cookbook.document()))
                .add(top)
                .add(ids.tenantId())
                .add(ids.workspaceId())
                .add(ids.personId())));
    }

    /** Two copies of a run that a peer has begun differ in when it ran their steps, and are still one run. */
    private static JsonNode withoutTimes(JsonNode cookbook) {
        JsonNode steps = JsonTreeRewriter.map(
                cookbook.path("steps"),
                (position, step) -> Json.shallowCopy(step).without("_execution"));
        return Json.shallowCopy(cookbook).set("steps", steps);
    }

    private Cookbook withSmallInput(Cookbook cookbook, RunIds ids) {
        try {
            return cookbook.withInput(values.offload(cookbook.input(), ids.workflowId(), "api_input"));
        } catch (StorageException e) {
            // The input fitted in a message once, so the run can go on without the store.
            return cookbook;
        }
    }

    private static RunProgress progress(MessageEnvelope envelope) {
        JsonNode stored = envelope.progress();
        if (!envelope.knownFormat()) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(FinalRecord.PROGRESS_SUBJECT + " has the format version "
                    + stored.path("version")
                    + ", and this release reads versions " + RunProgress.VERSION + " and "
                    + RunProgress.COMPOSED_VERSION
                    + ". Upgrade this service, then send the message again");
        }
        return RunProgressCodec.read(stored);
    }
}
