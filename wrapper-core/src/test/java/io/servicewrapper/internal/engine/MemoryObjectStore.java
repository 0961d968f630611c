package io.servicewrapper.internal.engine;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Instant;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** An object store in a map, which a test can take down. */
public final class MemoryObjectStore implements ObjectStore {

    private record Entry(ByteBuffer bytes, Instant modified, String contentType) {}

    private final NavigableMap<String, Entry> objects = new ConcurrentSkipListMap<>();
    private final Clock clock;

    /** Runs before each use, and may throw. */
    public volatile Runnable beforeUse = () -> {};

    public final AtomicLong uses = new AtomicLong();

    /** The keys that listings have given. */
    public final AtomicLong listed = new AtomicLong();

    public MemoryObjectStore(Clock clock) {
        this.clock = clock;
    }

    public void setDown(boolean down) {
        beforeUse = () -> {
            if (down) {
                throw new StorageException("The store is down", null);
            }
        };
    }

    public Set<String> paths() {
        return objects.keySet();
    }

    private String use(String bucket, String key) {
        uses.incrementAndGet();
        beforeUse.run();
        return bucket + "/" + key;
    }

    @Override
    public void put(String bucket, String key, InputStream bytes, long size, String contentType) {
        try {
            objects.put(
                    use(bucket, key), new Entry(ByteBuffer.wrap(bytes.readAllBytes()), clock.instant(), contentType));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
        return objects.putIfAbsent(use(bucket, key), new Entry(ByteBuffer.wrap(bytes), clock.instant(), null)) == null;
    }

    @Override
    @SuppressWarnings("ByteBufferBackingArray")
    public Optional<InputStream> open(String bucket, String key) {
        return Optional.ofNullable(objects.get(use(bucket, key)))
                .map(entry -> new ByteArrayInputStream(entry.bytes().array()));
    }

    @Override
    public Optional<StoredObject> stat(String bucket, String key) {
        return Optional.ofNullable(objects.get(use(bucket, key))).map(entry -> describe(key, entry));
    }

    @Override
    public Stream<StoredObject> list(String bucket, String prefix) {
        String from = use(bucket, prefix);
        return objects.subMap(from, from + Character.MAX_VALUE).entrySet().stream()
                .peek(each -> listed.incrementAndGet())
                .map(each -> describe(each.getKey().substring(bucket.length() + 1), each.getValue()));
    }

    @Override
    public void delete(String bucket, String key) {
        objects.remove(use(bucket, key));
    }

    private static StoredObject describe(String key, Entry entry) {
        return new StoredObject(key, entry.bytes().capacity(), entry.modified(), entry.contentType());
    }
}
