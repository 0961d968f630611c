package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/** Keeps the state bucket in one store, and all other buckets in another. */
record BucketRoutingStore(String stateBucket, ObjectStore state, ObjectStore content) implements ObjectStore {

    @Override
    public void put(String bucket, String key, InputStream bytes, long size, String contentType) {
        of(bucket).put(bucket, key, bytes, size, contentType);
    }

    @Override
    public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
        return of(bucket).putIfAbsent(bucket, key, bytes);
    }

    @Override
    public Optional<InputStream> open(String bucket, String key) {
        return of(bucket).open(bucket, key);
    }

    @Override
    public Optional<StoredObject> stat(String bucket, String key) {
        return of(bucket).stat(bucket, key);
    }

    @Override
    public Stream<StoredObject> list(String bucket, String prefix) {
        return of(bucket).list(bucket, prefix);
    }

    @Override
    public void delete(String bucket, String key) {
        of(bucket).delete(bucket, key);
    }

    @Override
    public URI presign(String bucket, String key, Duration validity) {
        return of(bucket).presign(bucket, key, validity);
    }

    private ObjectStore of(String bucket) {
        return bucket.equals(stateBucket) ? state : content;
    }
}
