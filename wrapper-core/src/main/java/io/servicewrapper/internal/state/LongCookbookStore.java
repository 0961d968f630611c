package io.servicewrapper.internal.state;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunOrigin;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonDelta;
import io.servicewrapper.internal.support.JsonTreeCache;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import io.servicewrapper.spi.StorageException;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The versions of long cookbooks in the state bucket, each named by its hash. A run's first version is stored whole.
 * Version n holds the changes since the one whose number is n without its lowest set bit, as in a Fenwick tree, so an
 * instance that has none in memory reads about log n of them.
 */
public final class LongCookbookStore {

    private static final int VERSION = 1;
    private static final String COOKBOOKS = "cookbooks/";
    private static final String ENDED = "ended";
    private static final Pattern HASH = Pattern.compile("[0-9a-f]{32}");

    private final StateBucket state;
    /** The version that this instance has last used in each folder. */
    private final Cache<String, StoredCookbook> latest = JsonTreeCache.create(StoredCookbook::document);

    public LongCookbookStore(StateBucket state) {
        this.state = state;
    }

    /** A run has a new folder each time that it is submitted or replayed, so an earlier end says nothing about it. */
    public static String folder(Run run) {
        RunOrigin origin = run.progress().origin();
        return StableHash.of(origin.hash(), origin.generation(), origin.pickedUp());
    }

    /**
     * Stores the run's cookbook as it is now.
     *
     * @param previous the version before, from the run's folder
     */
    public StoredCookbook put(Run run, @Nullable StoredCookbook previous) {
        int number = previous == null ? 0 : previous.number() + 1;
        StoredCookbook earlier = previous == null
                ? null
                : previous.lineage()
                        .filter(each -> each.number() <= (number & (number - 1)))
                        .findFirst()
                        .orElseThrow();
        ObjectNode document = run.cookbook().document();
        ObjectNode stored = Json.object().put("version", VERSION).put("number", number);
        if (earlier == null) {
            stored.set("cookbook", document);
        } else {
            stored.put("earlier", earlier.name()).set("changes", JsonDelta.between(earlier.document(), document));
        }
        byte[] bytes = StoredJson.bytes(stored);
        String name = StableHash.of(bytes);
        String folder = folder(run);
        String prefix = prefix(run.ids().workflowId(), folder);
        state.putIfAbsent(prefix + name, stored);
        // Built from the bytes, so that this instance has the very tree that any other reads.
        StoredCookbook version = version(folder, name, Json.read(bytes), earlier);
        latest.put(prefix, version);
        return version;
    }

    /**
     * The version of that name, from memory if it can be.
     *
     * @throws FailureException {@code STATE_EXPIRED} if it is gone
     */
    public StoredCookbook get(String workflowId, String folder, String name) {
        String prefix = prefix(workflowId, checked(folder));
        StoredCookbook known = latest.getIfPresent(prefix);
        if (known != null && known.name().equals(name)) {
            return known;
        }
        StoredCookbook version = read(prefix, folder, name, known);
        latest.put(prefix, version);
        return version;
    }

    /** Tells the sweep that the run needs its versions no longer. */
    public void markEnded(Run run) {
        String prefix = prefix(run.ids().workflowId(), folder(run));
        latest.invalidate(prefix);
        state.putIfAbsent(prefix + ENDED, Json.object().put("version", VERSION));
    }

    /** Whether the keys in this folder of a workflow id hold the cookbook of a run that is not known to have ended. */
    static boolean holdsOpenRun(String folder, Set<String> keys) {
        return keys.stream()
                .filter(key -> key.startsWith(folder + COOKBOOKS))
                .anyMatch(key -> !keys.contains(key.substring(0, key.lastIndexOf('/') + 1) + ENDED));
    }

    private StoredCookbook read(String prefix, String folder, String name, @Nullable StoredCookbook known) {
        Optional<StoredCookbook> inMemory = Stream.ofNullable(known)
                .flatMap(StoredCookbook::lineage)
                .filter(each -> each.name().equals(name))
                .findFirst();
        if (inMemory.isPresent()) {
            return inMemory.get();
        }
        JsonNode stored = state.require(prefix + checked(name));
        if (stored.path("version").asInt(0) != VERSION) {
            // The run waits as it does for a store that is down, until an instance that can read it takes it.
            throw new StorageException(
                    "The run's stored cookbook has the format version " + stored.path("version")
                            + ", and this release reads version " + VERSION + ". Upgrade this service",
                    null);
        }
        String earlier = stored.path("earlier").stringValue(null);
        return version(folder, name, stored, earlier == null ? null : read(prefix, folder, earlier, known));
    }

    private static StoredCookbook version(
            String folder, String name, JsonNode stored, @Nullable StoredCookbook earlier) {
        JsonNode document =
                earlier == null ? stored.path("cookbook") : JsonDelta.apply(earlier.document(), stored.path("changes"));
        return new StoredCookbook(folder, name, stored.path("number").intValue(), (ObjectNode) document, earlier);
    }

    private static String checked(String hash) {
        if (!HASH.matcher(hash).matches()) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(
                    FinalRecord.PROGRESS_SUBJECT + " names a stored cookbook wrongly. Was it edited?");
        }
        return hash;
    }

    private static String prefix(String workflowId, String folder) {
        return StateBucket.folder(workflowId) + COOKBOOKS + folder + "/";
    }
}
