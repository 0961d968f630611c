package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.ObjectStore;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;

/** Counts the bytes that go to and come from the content buckets. */
final class MeteredStore extends ForwardingStore {

    final LongAdder read = new LongAdder();
    final LongAdder written = new LongAdder();

    private final Set<String> buckets;

    MeteredStore(ObjectStore target, Set<String> buckets) {
        super(target);
        this.buckets = buckets;
    }

    @Override
    public void put(String bucket, String key, InputStream bytes, long size, String contentType) {
        super.put(bucket, key, bytes, size, contentType);
        if (buckets.contains(bucket)) {
            written.add(size);
        }
    }

    @Override
    public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
        boolean stored = super.putIfAbsent(bucket, key, bytes);
        if (stored && buckets.contains(bucket)) {
            written.add(bytes.length);
        }
        return stored;
    }

    @Override
    public Optional<InputStream> open(String bucket, String key) {
        return super.open(bucket, key).map(in -> buckets.contains(bucket) ? new Counted(in) : in);
    }

    private final class Counted extends FilterInputStream {

        Counted(InputStream source) {
            super(source);
        }

        @Override
        public int read() throws IOException {
            int next = in.read();
            read.add(next < 0 ? 0 : 1);
            return next;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = in.read(into, offset, length);
            read.add(Math.max(count, 0));
            return count;
        }
    }
}
