package io.servicewrapper.internal.warmup;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import java.io.InputStream;
import java.util.Optional;
import java.util.stream.Stream;

/** Holds nothing and takes nothing, which is enough for runs that only read. */
final class EmptyObjectStore implements ObjectStore {
    @Override
    public void put(String bucket, String key, InputStream bytes, long size, String contentType) {
        throw refusal();
    }

    @Override
    public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
        throw refusal();
    }

    @Override
    public Optional<InputStream> open(String bucket, String key) {
        return Optional.empty();
    }

    @Override
    public Optional<StoredObject> stat(String bucket, String key) {
        return Optional.empty();
    }

    @Override
    public Stream<StoredObject> list(String bucket, String prefix) {
        return Stream.empty();
    }

    @Override
    public void delete(String bucket, String key) {}

    private static StorageException refusal() {
        return new StorageException("The warm-up has no store", null);
    }
}
