package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import tools.jackson.databind.JsonNode;

/** A cookbook's {@code delivery}: the step before which the run goes to a dispatcher, and the result that it came back with. */
public final class DeliveryClause {
    private static final String KEY = "delivery";
    private static final String ON_RESULT = "on_result";
    private static final String RESULT = "_result";

    private DeliveryClause() {}

    /** The position of the step that takes the result, or -1 if {@code on_result} names none that can. */
    public static int resultStep(Cookbook cookbook) {
        String id = cookbook.document().path(KEY).path(ON_RESULT).stringValue(null);
        int top = id == null ? -1 : cookbook.indexOf(id);
        return top > 0 ? top : -1;
    }

    public static boolean hasResult(Cookbook cookbook) {
        return cookbook.document().path(KEY).has(RESULT);
    }

    public static Cookbook withResult(Cookbook cookbook, JsonNode result) {
        return cookbook.with(
                KEY, Json.shallowCopy(cookbook.document().path(KEY)).set(RESULT, result));
    }

    public static Cookbook withoutResult(Cookbook cookbook) {
        return hasResult(cookbook)
                ? cookbook.with(
                        KEY, Json.shallowCopy(cookbook.document().path(KEY)).without(RESULT))
                : cookbook;
    }

    static void check(Cookbook cookbook, JsonObjectReader keys) {
        if (keys.get(KEY).hasNonNull(ON_RESULT) && resultStep(cookbook) < 0) {
            keys.child(KEY)
                    .warn(
                            ON_RESULT,
                            "is ignored, so no delivery is requested. Give the step_id of a top-level step that is not the first");
        }
    }
}
