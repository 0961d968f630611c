package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunOrigin;
import io.servicewrapper.internal.state.CancellationStore;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.spi.StorageException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** What this instance knows of cancellations. It is in memory, so that an ordinary hop reads no storage. */
final class CancellationCache {
    private static final Logger log = LoggerFactory.getLogger(CancellationCache.class);
    private static final int VERSION = 1;
    private static final int MAX_RECENT = 10_000;
    private static final long RELOAD_PATIENCE_SECONDS = 5;
    private static final long RELOAD_PAUSE_MILLIS = 1000;

    private final CancellationStore stored;
    private final EnginePorts ports;
    private final WorkerPool workers;
    private final long retentionMillis;

    /** The latest time of cancellation, by the hash of the workflow id. */
    private final Cache<String, Long> known;

    /** The run that each cancellation has gone to. */
    private final Cache<String, String> owners = recent();

    /** The time of each cancellation by its id, which tells a copy even while the store is down. */
    private final Cache<String, Long> times = recent();

    private final DelayedSignalTracker delayedSignals;

    /** When to try again a reload that failed. */
    private final AtomicLong reloadAt = new AtomicLong(Long.MAX_VALUE);

    private volatile CompletableFuture<Boolean> reloaded = CompletableFuture.completedFuture(true);

    CancellationCache(EnginePorts ports, WorkerPool workers, Duration retention, DelayedSignalTracker delayedSignals) {
        this.delayedSignals = delayedSignals;
        this.stored = new CancellationStore(ports.state());
        this.ports = ports;
        this.workers = workers;
        this.retentionMillis = retention.toMillis();
        this.known = Caffeine.newBuilder()
                .expireAfterWrite(retention)
                .executor(Runnable::run)
                .build();
    }

    /** Listens first and then reloads, so that none falls between the two. Hops wait for that, but not for long. */
    void listen() {
        CompletableFuture<Boolean> first = new CompletableFuture<>();
        reloaded = first;
        Runnable onListening =
                () -> reloaded = reload().completeOnTimeout(false, RELOAD_PATIENCE_SECONDS, TimeUnit.SECONDS)
                        .thenApply(first::complete);
        ports.broker().listen(ExchangeNames.CANCEL, onListening, this::hear);
    }

    /**
     * When the run was last cancelled, or 0. A cancellation goes to the first run that meets it. It has no hold on another
     * run that starts later under that id.
     *
     * @throws StorageException if the run has started after a cancellation, and the store cannot say whose that is
     */
    long at(Run run) {
        String id = run.ids().workflowId();
        long at = latest(id);
        if (!run.cancelledBy(at)) {
            return at;
        }
        RunOrigin origin = run.progress().origin();
        String own = requireNonNullElse(run.ledger().key(), origin.hash());
        String key = StableHash.of(id, at);
        String owner = owners.getIfPresent(key);
        try {
            if (owner == null) {
                owner = stored.spend(id, at, own);
                owners.put(key, owner);
            }
        } catch (StorageException e) {
            if (origin.pickedUp() > at) {
                throw e;
            }
        }
        return origin.pickedUp() < at || owner == null || own.equals(owner) ? at : 0;
    }

    /** Whether the run must fail at its next step, since it is cancelled or past its deadline. */
    boolean isOverdue(Run run) {
        long deadline = run.progress().runningDeadline();
        return (deadline != 0 && ports.clock().millis() >= deadline) || run.cancelledBy(at(run));
    }

    /** As {@link #at}, for a handler, which must not fail for it. */
    long atIfKnown(Run run) {
        try {
            return at(run);
        } catch (StorageException e) {
            return 0;
        }
    }

    /** When the workflow id was last cancelled, or 0. */
    long latest(String workflowId) {
        reloaded.join();
        long due = reloadAt.get();
        if (due != Long.MAX_VALUE && ports.clock().millis() >= due && reloadAt.compareAndSet(due, Long.MAX_VALUE)) {
            var unused = reload();
        }
        Long at = known.estimatedSize() == 0 ? null : known.getIfPresent(StableHash.of(workflowId));
        return at == null || at <= ports.clock().millis() - retentionMillis ? 0 : at;
    }

    /** Learns of a cancellation that is stored but has not spread to here yet. */
    void read(String workflowId) {
        stored.visit(StableHash.of(workflowId), this::remember);
    }

    /** As {@link #read}, for a replay, which must clear every cancellation so far and yet needs no store. */
    void catchUp(String workflowId) {
        try {
            read(workflowId);
        } catch (StorageException e) {
            log.debug("The replay goes by the cancellations that this instance has heard of: {}", e.getMessage());
        }
    }

    /**
     * Stores and spreads a cancellation. Its time is after every earlier one's, whatever the clocks say. A copy has the
     * time of its original, so a replay that has cleared that one has cleared the copy too.
     *
     * @param id what tells a copy, if anything does
     */
    void cancel(String workflowId, @Nullable String id, AckTracker ackTracker) {
        String hash = StableHash.of(workflowId);
        String idHash = id == null ? null : StableHash.of(workflowId, id);
        Long earlier = idHash == null ? null : times.getIfPresent(idHash);
        long at = earlier != null ? earlier : Math.max(ports.clock().millis(), latest(workflowId) + 1);
        try {
            at = idHash == null ? at : stored.timeOf(workflowId, idHash, at);
            stored.store(hash, at);
        } finally {
            // While the store is down, runs that need no store go on, so they must still hear of it.
            JsonNode body = Json.object()
                    .put("version", VERSION)
                    .put("run", hash)
                    .put("at", at)
                    .put("id", idHash);
            BrokerMessage message = new BrokerMessage(Json.bytes(body), null, null, null);
            hear(message);
            ackTracker.await(ports.broker().broadcast(ExchangeNames.CANCEL, message), () -> {}, null);
        }
    }

    private void hear(BrokerMessage message) {
        JsonNode body = Json.read(message.body());
        if (!delayedSignals.hear(body)) {
            long at = body.path("at").longValue();
            remember(body.path("run").stringValue(), at);
            body.path("id").stringValueOpt().ifPresent(id -> times.put(id, at));
        }
    }

    private static <V> Cache<String, V> recent() {
        return Caffeine.newBuilder()
                .maximumSize(MAX_RECENT)
                .executor(Runnable::run)
                .build();
    }

    private void remember(String hash, long at) {
        known.asMap().merge(hash, at, Math::max);
    }

    private CompletableFuture<Boolean> reload() {
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        workers.aside(() -> {
            try {
                stored.visit(null, this::remember);
            } catch (RuntimeException e) {
                log.debug("Stored cancellations could not be read, and will be tried again: {}", e.toString());
                reloadAt.set(ports.clock().millis() + RELOAD_PAUSE_MILLIS);
            }
            done.complete(true);
        });
        return done;
    }
}
