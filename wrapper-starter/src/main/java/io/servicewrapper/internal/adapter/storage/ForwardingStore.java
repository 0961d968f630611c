package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;

/** Passes each call on, so that a subclass changes only those that concern it. */
abstract class ForwardingStore implements ObjectStore {

    private final ObjectStore target;

    ForwardingStore(ObjectStore target) {
        this.target = target;
    }

    @Override
    public void put(String bucket, String key, InputStream bytes, long size, String contentType) {
        target.put(bucket, key, bytes, size, contentType);
    }

    @Override
    public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
        return target.putIfAbsent(bucket, key, bytes);
    }

    @Override
    public Optional<InputStream> open(String bucket, String key) {
        return target.open(bucket, key);
    }

    @Override
    public Optional<StoredObject> stat(String bucket, String key) {
        return target.stat(bucket, key);
    }

    @Override
    public Stream<StoredObject> list(String bucket, String prefix) {
        return target.list(bucket, prefix);
    }

    @Override
    public void delete(String bucket, String key) {
        target.delete(bucket, key);
    }

    @Override
    public URI presign(String bucket, String key, Duration validity) {
        return target.presign(bucket, key, validity);
    }
}
