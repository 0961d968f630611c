package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import tools.jackson.core.JacksonException;

/** Failed runs in the state bucket. An object is a line of JSON with the run's state, and then the record's bytes. */
public final class DeadLetterStore {
    private static final String FOLDER = "v1/dead-letters/";

    private final ObjectStore store;
    private final String bucket;

    public DeadLetterStore(ObjectStore store, String bucket) {
        this.store = store;
        this.bucket = bucket;
    }

    void put(String key, RunState state, byte[] record) {
        byte[] head = state.bytes();
        byte[] all = ByteBuffer.allocate(head.length + 1 + record.length)
                .put(head)
                .put((byte) '\n')
                .put(record)
                .array();
        store.put(bucket, FOLDER + key, new ByteArrayInputStream(all), all.length, "application/octet-stream");
    }

    Optional<StoredRun> read(String key, boolean withRecord) {
        return store.open(bucket, FOLDER + key).map(stream -> {
            try (InputStream in = new BufferedInputStream(stream)) {
                ByteArrayOutputStream head = new ByteArrayOutputStream();
                for (int next = in.read(); next >= 0 && next != '\n'; next = in.read()) {
                    head.write(next);
                }
                return new StoredRun(
                        key, RunState.read(head.toByteArray()), List.of(), withRecord ? in.readAllBytes() : null);
            } catch (JacksonException damaged) {
                LoggerFactory.getLogger(DeadLetterStore.class)
                        .warn("The dead letter {}/{}{} is damaged, and is left out", bucket, FOLDER, key);
                return null;
            } catch (IOException e) {
                throw new StorageException("Reading the dead letter " + FOLDER + key + " broke off: " + e, e);
            }
        });
    }

    void delete(String key) {
        store.delete(bucket, FOLDER + key);
    }

    /** Visits the key of each, with the time when it was stored. */
    void forEach(BiConsumer<String, Instant> visitor) {
        try (Stream<StoredObject> objects = store.list(bucket, FOLDER)) {
            objects.forEach(object -> visitor.accept(object.key().substring(FOLDER.length()), object.modified()));
        }
    }
}
