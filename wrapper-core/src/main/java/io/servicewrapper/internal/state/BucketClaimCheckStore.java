package io.servicewrapper.internal.state;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.run.ClaimCheckStore;
import io.servicewrapper.internal.support.BlockingCacheLoader;
import io.servicewrapper.internal.support.JsonTreeCache;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import java.util.function.Function;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** The claim-check store in the state bucket. Values never change, so each instance reads one once while it is in use. */
public final class BucketClaimCheckStore implements ClaimCheckStore {

    private static final Pattern NAME = Pattern.compile("[0-9a-f]{32}");

    private final StateBucket state;
    private final Cache<String, JsonNode> cache = JsonTreeCache.create(Function.identity());

    public BucketClaimCheckStore(StateBucket state) {
        this.state = state;
    }

    @Override
    public String put(String workflowId, JsonNode value) {
        String name = StableHash.of(StoredJson.bytes(value));
        state.putIfAbsent(key(workflowId, name), value);
        return name;
    }

    @Override
    public JsonNode get(String workflowId, String name) {
        if (!NAME.matcher(name).matches()) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(
                    FinalRecord.PROGRESS_SUBJECT + " names a stored value wrongly. Was it edited?");
        }
        return BlockingCacheLoader.get(cache, key(workflowId, name), state::require);
    }

    private static String key(String workflowId, String name) {
        return StateBucket.folder(workflowId) + "values/" + name;
    }
}
