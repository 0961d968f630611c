package io.servicewrapper.internal.adapter.storage;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The application's {@link ObjectStore} as the framework uses it: probed, metered, and with the state bucket at
 * {@code wrapper.state.url} if that is set. It is no {@code ObjectStore} itself, so that the application's own bean
 * stays the only one of that type.
 */
public final class SharedStore implements AutoCloseable {

    private static final Logger log = LoggerFactory.getLogger(SharedStore.class);
    private static final Duration CHUNK_SWEEP_INTERVAL = Duration.ofMinutes(15);

    private final ProbedStore probed;
    private final MeteredStore metered;
    private final String contentBucket;
    private final String stateBucket;
    private final @Nullable PostgresStore separateState;
    private final List<PostgresStore> databases;

    /** Refuses settings that would let a reference read the state bucket. */
    public SharedStore(ObjectStore store, WrapperProperties.Content content, WrapperProperties.State state) {
        Set<String> readable = new HashSet<>(content.allowedBuckets());
        readable.add(content.bucket());
        if (readable.contains(state.bucket())) {
            throw new SetupException("The bucket \"" + state.bucket()
                    + "\" holds run state (wrapper.state.bucket), which no reference may read. "
                    + (state.bucket().equals(content.bucket())
                            ? "Give wrapper.content.bucket another name."
                            : "Remove it from wrapper.content.allowed-buckets."));
        }
        stateBucket = state.bucket();
        String stateUrl = state.url();
        separateState = stateUrl == null ? null : new PostgresStore("wrapper.state.url", stateUrl);
        databases = Stream.concat(Stream.of(store), Stream.ofNullable(separateState))
                .filter(PostgresStore.class::isInstance)
                .map(PostgresStore.class::cast)
                .toList();
        probed = new ProbedStore(
                separateState == null ? store : new BucketRoutingStore(stateBucket, separateState, store), stateBucket);
        metered = new MeteredStore(probed, Set.copyOf(readable));
        contentBucket = content.bucket();
    }

    public ObjectStore objects() {
        return metered;
    }

    /** Stops start-up for a fault that waiting will not mend. A store that is down is only logged. */
    public void probeAtStartUp() {
        tryAtStartUp(probed::prove);
        if (separateState != null) {
            tryAtStartUp(() -> probed.stat(contentBucket, "health-probe"));
        }
    }

    private void tryAtStartUp(Runnable probe) {
        try {
            probe.run();
        } catch (StorageException e) {
            if (e instanceof ProbedStore.Overwrites
                    || e instanceof PostgresRefusalException
                    || (e instanceof S3ErrorException refusal && refusal.isWrongKey())) {
                close();
                throw new SetupException(String.valueOf(e.getMessage()));
            }
            log.warn("Starting without the object store; steps that need it will retry. {}", e.getMessage());
        }
    }

    /** Throws {@link StorageException} unless the store can be used now. */
    public void check() {
        probed.prove();
        probed.stat(contentBucket, "health-probe");
        if (separateState != null) {
            probed.stat(stateBucket, "health-probe");
        }
    }

    /** The sweep that a store in PostgreSQL needs, if there is such a store. */
    public Optional<RetentionSweep> chunkSweep() {
        Runnable job = () -> databases.forEach(PostgresStore::removeUnusedChunks);
        return databases.isEmpty()
                ? Optional.empty()
                : Optional.of(new RetentionSweep("chunks", CHUNK_SWEEP_INTERVAL, job));
    }

    /** Closes only what it has opened. The application's store is a bean of its own. */
    @Override
    public void close() {
        if (separateState != null) {
            separateState.close();
        }
    }

    public void registerMeters(MeterRegistry registry) {
        Map.of("read", metered.read, "written", metered.written)
                .forEach((direction, bytes) -> FunctionCounter.builder("wrapper.content", bytes, LongAdder::doubleValue)
                        .baseUnit("bytes")
                        .description("Bytes read from and written to the content buckets")
                        .tag("direction", direction)
                        .register(registry));
    }
}
