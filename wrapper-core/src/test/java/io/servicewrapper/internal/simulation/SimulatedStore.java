package io.servicewrapper.internal.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.engine.MemoryObjectStore;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** An object store that goes down, and loses the replies to puts that it has taken. */
final class SimulatedStore {
    /** The number of slots in each range that a loop has claimed. A stop has none. */
    final List<Integer> rangeSizes = new ArrayList<>();

    private final SimulatedSystem system;
    private final MemoryObjectStore objects;
    private final boolean lying;
    private final Map<String, JsonNode> lastKeyEntries = new TreeMap<>();
    private long downUntil;

    SimulatedStore(SimulatedSystem system, boolean lying) {
        this.system = system;
        this.objects = new MemoryObjectStore(system.scheduler);
        this.lying = lying;
    }

    Set<String> paths() {
        return objects.paths();
    }

    /** The workflow ids that the last entry of any exclusive key names as its holders. */
    List<String> holdersOfKeys() {
        return lastKeyEntries.values().stream()
                .flatMap(entry -> entry.path("holders").findValuesAsString("workflow_id").stream())
                .toList();
    }

    ObjectStore seenBy(SimulatedInstance instance) {
        return new Client(instance);
    }

    private final class Client implements ObjectStore {
        private final SimulatedInstance instance;

        Client(SimulatedInstance instance) {
            this.instance = instance;
        }

        private MemoryObjectStore reach() {
            if (!instance.reachesPort()) {
                throw new StorageException("The process has ended", null);
            }
            long now = system.scheduler.millis();
            if (now >= downUntil && system.faults.strikes(SimulatedFault.STORE_OUTAGE, 20)) {
                int millis = 1 + system.random.nextInt(system.oneOf(List.of(1500, 1500, 6000)));
                system.history.note(() -> "the store goes down for " + millis + " ms");
                downUntil = now + millis;
            }
            if (now < downUntil) {
                throw new StorageException("The store is down", null);
            }
            return objects;
        }

        @Override
        public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
            boolean isRange = key.contains("-ranges/");
            if (isRange) {
                instance.overlapWithOtherWorkers();
            }
            MemoryObjectStore store = reach();
            if (lying) {
                store.delete(bucket, key);
            }
            boolean stored = store.putIfAbsent(bucket, key, bytes);
            if (stored && isRange) {
                rangeSizes.add(Json.read(bytes).path("lanes").size());
            }
            if (stored && key.contains("/entry-")) {
                lastKeyEntries.put(key.substring(0, key.lastIndexOf('/')), Json.read(bytes));
            }
            system.history.failureStored |=
                    stored && key.contains("/run-") && new String(bytes, UTF_8).contains("\"is\":\"fail\"");
            if (Boolean.getBoolean("puts")) {
                system.history.note(
                        () -> instance.name + (stored ? " puts " : " finds ") + key + " " + new String(bytes, UTF_8));
            }
            if (system.faults.strikes(SimulatedFault.LOST_REPLY, 10)) {
                system.history.note(() -> instance.name + " loses the reply to a put");
                throw new StorageException("The reply was lost", null);
            }
            return stored;
        }

        @Override
        public void put(String bucket, String key, InputStream bytes, long size, String contentType) {
            reach().put(bucket, key, bytes, size, contentType);
        }

        @Override
        public Optional<InputStream> open(String bucket, String key) {
            return reach().open(bucket, key);
        }

        @Override
        public Optional<StoredObject> stat(String bucket, String key) {
            return reach().stat(bucket, key);
        }

        @Override
        public Stream<StoredObject> list(String bucket, String prefix) {
            return reach().list(bucket, prefix).toList().stream();
        }

        @Override
        public void delete(String bucket, String key) {
            reach().delete(bucket, key);
        }
    }
}
