package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import java.util.UUID;

/** Lets no put-if-absent through until the store has shown that it keeps the first write. */
final class ProbedStore extends ForwardingStore {

    /** The store answers, and cannot be trusted. */
    static final class Overwrites extends StorageException {
        private static final long serialVersionUID = 1L;

        Overwrites() {
            super(
                    "The object store does not honour put-if-absent (If-None-Match: *), so a run could end twice."
                            + " Upgrade it, point wrapper.storage.url (STORAGE_URL) at a store with conditional writes,"
                            + " or correct putIfAbsent in your ObjectStore bean.",
                    null);
        }
    }

    private final String probeBucket;
    private volatile boolean proven;

    ProbedStore(ObjectStore target, String probeBucket) {
        super(target);
        this.probeBucket = probeBucket;
    }

    @Override
    public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
        prove();
        return super.putIfAbsent(bucket, key, bytes);
    }

    /** Takes no lock: callers would queue up behind a store that hangs, and a second probe does no harm. */
    void prove() {
        if (proven) {
            return;
        }
        String key = "probe-" + UUID.randomUUID();
        boolean first = super.putIfAbsent(probeBucket, key, new byte[] {1});
        boolean second = super.putIfAbsent(probeBucket, key, new byte[] {2});
        delete(probeBucket, key);
        if (!first || second) {
            throw new Overwrites();
        }
        proven = true;
    }
}
