package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.support.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Some runs, and the cursor of those that follow, if any do. */
public record RunPage(List<RunSummary> items, @Nullable String nextCursor) {
    public ObjectNode toJson() {
        return Json.object()
                .set(
                        "items",
                        Json.array()
                                .addAll(items.stream().map(RunSummary::toJson).toList()))
                .put("next_cursor", nextCursor);
    }
}
