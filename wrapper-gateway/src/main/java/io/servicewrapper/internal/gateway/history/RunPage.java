package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.support.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Some runs, and the cursor of those that follow, if any do. */
public record RunPage(List<RunSummary> items, @Nullable String nextCursor) {
    /** The first {@code limit} of the runs. One more run shows that there is a next page. */
    static RunPage of(List<StoredRun> runs, int limit) {
        return new RunPage(
                runs.stream().limit(limit).map(run -> run.state().summary()).toList(),
                runs.size() > limit ? runs.get(limit - 1).position().cursor() : null);
    }

    public ObjectNode toJson() {
        ArrayNode rows =
                Json.array().addAll(items.stream().map(RunSummary::toJson).toList());
        return Json.object().set("items", rows).put("next_cursor", nextCursor);
    }
}
