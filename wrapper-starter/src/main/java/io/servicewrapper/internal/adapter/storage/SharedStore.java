package io.servicewrapper.internal.adapter.storage;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The application's {@link ObjectStore} as the framework uses it: probed and metered. It is no {@code ObjectStore}
 * itself, so that the application's own bean stays the only one of that type.
 */
public final class SharedStore {

    private static final Logger log = LoggerFactory.getLogger(SharedStore.class);

    private final ProbedStore probed;
    private final MeteredStore metered;
    private final String contentBucket;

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
        probed = new ProbedStore(store, state.bucket());
        metered = new MeteredStore(probed, Set.copyOf(readable));
        contentBucket = content.bucket();
    }

    public ObjectStore objects() {
        return metered;
    }

    /** Stops start-up for a fault that waiting will not mend. A store that is down is only logged. */
    public void probeAtStartUp() {
        try {
            probed.prove();
        } catch (StorageException e) {
            if (e instanceof ProbedStore.Overwrites
                    || (e instanceof S3ErrorException refusal && refusal.isWrongKey())) {
                throw new SetupException(String.valueOf(e.getMessage()));
            }
            log.warn("Starting without the object store; steps that need it will retry. {}", e.getMessage());
        }
    }

    /** Throws {@link StorageException} unless the store can be used now. */
    public void check() {
        probed.prove();
        probed.stat(contentBucket, "health-probe");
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
