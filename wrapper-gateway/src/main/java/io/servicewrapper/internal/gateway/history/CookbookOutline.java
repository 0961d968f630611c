package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.message.LedgerPositionCodec;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A submitted cookbook without its data. Only the services know which of it is sensitive. */
final class CookbookOutline {
    private static final Set<String> RUN_DATA = Set.of("api_input", "context", "_run", LedgerPositionCodec.KEY);
    private static final Set<String> STEP_DATA = Set.of("input", "output");
    private static final Set<String> LISTS = Set.of("items", "iterator");

    private CookbookOutline() {}

    static JsonNode of(JsonNode cookbook) {
        return withoutStepData(Json.shallowCopy(cookbook).remove(RUN_DATA));
    }

    private static JsonNode withoutStepData(JsonNode value) {
        // Only a step has text under these keys. A map of branches or cases does not, so a branch named "input" stays.
        boolean step = Stream.of("step_id", "type", "service")
                .anyMatch(key -> value.path(key).isString());
        JsonNode kept = !step
                ? value
                : Json.shallowCopy(value)
                        .remove(STEP_DATA)
                        .remove(LISTS.stream()
                                .filter(key -> value.path(key).isContainer())
                                .toList());
        return JsonTreeRewriter.map(kept, (key, child) -> withoutStepData(child));
    }
}
