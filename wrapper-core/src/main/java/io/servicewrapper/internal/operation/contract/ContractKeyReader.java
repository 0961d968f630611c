package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Reads the keys of one object in operations.json. A wrong value adds a fault and counts as left out. */
record ContractKeyReader(JsonNode object, ValuePath place, List<DocumentFault> faults) {
    /** Spellings from JSON Schema and elsewhere, which would otherwise be ignored in silence. */
    private static final Map<String, String> OTHER_SPELLINGS = Map.of(
            "minimum",
            "min",
            "maximum",
            "max",
            "minItems",
            "minLength",
            "maxItems",
            "maxLength",
            "min_length",
            "minLength",
            "max_length",
            "maxLength",
            "timeout",
            "timeout_ms",
            "timeoutMs",
            "timeout_ms",
            "sensitiveInputFields",
            "sensitive_input_fields");

    void refuseNearMisses(Set<String> known) {
        for (String key : object.propertyNames()) {
            SpellingSuggester.of(key, known)
                    .or(() -> Optional.ofNullable(OTHER_SPELLINGS.get(key)).filter(known::contains))
                    .ifPresent(meant -> fault(key, "unknown key. Did you mean \"" + meant + "\"?"));
        }
    }

    boolean has(String key) {
        return object.hasNonNull(key);
    }

    /** The key's value if it fits, and else a missing node. */
    JsonNode value(String key, Predicate<JsonNode> fits, String expectation) {
        if (has(key)) {
            if (fits.test(object.path(key))) {
                return object.path(key);
            }
            fault(key, "must be " + expectation);
        }
        return MissingNode.getInstance();
    }

    @Nullable
    String text(String key) {
        return value(key, JsonNode::isString, "text").stringValue(null);
    }

    @Nullable
    Boolean flag(String key) {
        JsonNode value = value(key, JsonNode::isBoolean, "true or false, without quotes");
        return value.isBoolean() ? value.booleanValue() : null;
    }

    void fault(String key, String message) {
        faults.add(place.field(key).fault(message));
    }
}
