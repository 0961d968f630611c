package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.MissingNode;

/** Reads a step's {@code exclusive}. Release 0.1.0 accepted any value there, so one that names no key only warns. */
final class ExclusiveParser {
    static final String KEY = "exclusive";

    /** Each change to a key stores all its holders. */
    private static final int MAX_LIMIT = 1000;

    private static final Set<String> KEYS = Set.of("key", "limit", "timeout");

    private ExclusiveParser() {}

    static Step.@Nullable Exclusive parse(JsonObjectReader step) {
        JsonNode written = step.get(KEY);
        if (written.isString() && !written.stringValue().isEmpty()) {
            return new Step.Exclusive(key(step, KEY), 1, JsonTemplate.of(MissingNode.getInstance()));
        }
        if (written.has("key")) {
            JsonObjectReader keys = step.child(KEY);
            keys.refuseNearMisses(KEYS);
            long limit = requireNonNullElse(keys.wholeNumber("limit", 1), 1L);
            if (limit > MAX_LIMIT) {
                keys.fault("limit", "must be at most " + MAX_LIMIT);
            }
            return new Step.Exclusive(
                    key(keys, "key"),
                    (int) Math.min(limit, MAX_LIMIT),
                    WaitStepParser.optionalDuration(keys, "timeout"));
        }
        if (step.has(KEY) && !written.equals(BooleanNode.FALSE)) {
            step.warn(
                    KEY,
                    "names no key, so the step runs beside any other. Write a key such as \"account-{{id}}\", or {\"key\": ..., \"limit\": 3}");
        }
        return null;
    }

    private static JsonTemplate key(JsonObjectReader keys, String name) {
        return WaitStepParser.checked(keys, name, Step.Exclusive::isKey, Step.Exclusive.KEY_FORM);
    }
}
