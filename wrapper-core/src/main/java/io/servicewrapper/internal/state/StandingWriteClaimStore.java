package io.servicewrapper.internal.state;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.StandingWrite;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.support.BlockingCacheLoader;
import io.servicewrapper.internal.support.JsonTreeCache;
import io.servicewrapper.internal.support.StableHash;
import java.util.Optional;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Gives each write that a compensation has left standing to one write of the replay, whichever lane that is in. */
public final class StandingWriteClaimStore {
    private final StateBucket state;

    /** Equal items of a loop pass over each other's claims, and a claim never changes. */
    private final Cache<String, JsonNode> known = JsonTreeCache.create(Function.identity());

    public StandingWriteClaimStore(StateBucket state) {
        this.state = state;
    }

    /** The first candidate that is free, or that the write at the cursor has claimed before. */
    public Optional<StandingWrite> claim(Run run, WriteInspector.Candidates candidates) {
        JsonNode claimant = StringNode.valueOf(run.idempotencyKey());
        String prefix = StateBucket.folder(run.ids().workflowId()) + "standing/"
                + StableHash.of(run.lifeKey(), candidates.match());
        for (int i = 0; i < candidates.writes().size(); i++) {
            if (BlockingCacheLoader.get(known, prefix + "-" + i, key -> state.settle(key, claimant))
                    .equals(claimant)) {
                return Optional.of(candidates.writes().get(i));
            }
        }
        return Optional.empty();
    }
}
