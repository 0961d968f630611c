package io.servicewrapper.internal.state;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * The bucket that holds run state, and that no content reference can reach. Keys begin with the format's version, and
 * all state of one workflow id is in one folder.
 */
public final class StateBucket {

    static final String RUNS = "v1/runs/";

    private final ObjectStore store;
    private final String bucket;

    public StateBucket(ObjectStore store, String bucket) {
        this.store = store;
        this.bucket = bucket;
    }

    static String folder(String workflowId) {
        return RUNS + StableHash.of(workflowId) + "/";
    }

    boolean putIfAbsent(String key, Object value) {
        return store.putIfAbsent(bucket, key, StoredJson.bytes(value));
    }

    /** Replaces the object. Only for a hint, whose readers can do with an older one. */
    void put(String key, Object value) {
        byte[] bytes = StoredJson.bytes(value);
        store.put(bucket, key, new ByteArrayInputStream(bytes), bytes.length, "application/json");
    }

    /** Stores the value unless the key is taken, and gives whichever value is there now. */
    JsonNode settle(String key, JsonNode value) {
        return putIfAbsent(key, value) ? value : require(key);
    }

    Optional<JsonNode> read(String key) {
        return store.open(bucket, key).map(stream -> {
            try (stream) {
                return Json.read(stream.readAllBytes());
            } catch (IOException e) {
                throw new StorageException("Reading the run state " + key + " broke off: " + e, e);
            }
        });
    }

    Optional<Instant> modified(String key) {
        return store.stat(bucket, key).map(StoredObject::modified);
    }

    boolean exists(String key) {
        return store.stat(bucket, key).isPresent();
    }

    JsonNode require(String key) {
        return read(key)
                .orElseThrow(
                        () -> ErrorCode.STATE_EXPIRED.exception(
                                "The run's state " + bucket + "/" + key
                                        + " is gone. Either it is older than wrapper.state.retention, or the services do not all use the same storage"));
    }

    Stream<StoredObject> list(String prefix) {
        return store.list(bucket, prefix);
    }

    /** Gives each folder under the prefix with those of its objects that were last changed by the limit, if it has any. */
    void forEachFolderWithOld(String prefix, Instant limit, BiConsumer<String, List<StoredObject>> action) {
        try (Stream<StoredObject> objects = list(prefix)) {
            String folder = "";
            List<StoredObject> old = new ArrayList<>();
            for (Iterator<StoredObject> all = objects.filter(
                                    object -> !object.modified().isAfter(limit))
                            .iterator();
                    all.hasNext(); ) {
                StoredObject object = all.next();
                String own = object.key().substring(0, object.key().lastIndexOf('/') + 1);
                if (!old.isEmpty() && !own.equals(folder)) {
                    action.accept(folder, old);
                    old = new ArrayList<>();
                }
                folder = own;
                old.add(object);
            }
            if (!old.isEmpty()) {
                action.accept(folder, old);
            }
        }
    }

    /**
     * A stored record of that format version.
     *
     * @throws StorageException for any other, so that its reader waits as for a store that is down, until an instance that can read it takes over
     */
    static <T> T parse(JsonNode json, int version, Class<T> type, String subject) {
        if (json.path("version").asInt(0) != version) {
            throw new StorageException(
                    subject + " has the format version " + json.path("version") + ", and this release reads version "
                            + version + ". Upgrade this service",
                    null);
        }
        return StoredJson.read(json, type);
    }

    void delete(String key) {
        store.delete(bucket, key);
    }
}
