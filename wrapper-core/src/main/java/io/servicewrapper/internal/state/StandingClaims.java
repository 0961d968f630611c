package io.servicewrapper.internal.state;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.json.Hashes;
import io.servicewrapper.internal.json.TreeCache;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.StandingWrite;
import io.servicewrapper.internal.run.WriteInspector;
import java.util.Optional;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Gives each write that a compensation has left standing to one write of the replay, whichever lane that is in. */
public final class StandingClaims {
    private final StateBucket state;

    /** Equal items of a loop pass over each other's claims, and a claim never changes. */
    private final Cache<String, JsonNode> known = TreeCache.create(Function.identity());

    public StandingClaims(StateBucket state) {
        this.state = state;
    }

    /** The first candidate that is free, or that the write at the cursor has claimed before. */
    public Optional<StandingWrite> claim(Run run, WriteInspector.Candidates candidates) {
        JsonNode claimant = StringNode.valueOf(run.idempotencyKey());
        String prefix =
                StateBucket.folder(run.ids().workflowId()) + "standing/" + Hashes.of(run.lifeKey(), candidates.match());
        for (int i = 0; i < candidates.writes().size(); i++) {
            if (known.get(prefix + "-" + i, key -> state.settle(key, claimant)).equals(claimant)) {
                return Optional.of(candidates.writes().get(i));
            }
        }
        return Optional.empty();
    }
}
