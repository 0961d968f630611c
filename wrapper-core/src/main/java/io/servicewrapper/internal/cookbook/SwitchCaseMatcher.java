package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import java.math.BigDecimal;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Finds the case of a {@code switch} for a value: by its exact text, and else a number or a boolean by its value. */
final class SwitchCaseMatcher {

    private static final Pattern NUMBER = Pattern.compile(ReferenceScanner.NUMBER);

    private SwitchCaseMatcher() {}

    /** Of several keys with the same value, the first wins. */
    static @Nullable String match(JsonNode value, Set<String> keys) {
        if (value.isMissingNode()) {
            return null;
        }
        String text = Json.text(value);
        if (keys.contains(text)) {
            return text;
        }
        for (String key : keys) {
            if (value.isBoolean() ? key.equalsIgnoreCase(text) : value.isNumber() && sameNumber(key, value)) {
                return key;
            }
        }
        return null;
    }

    private static boolean sameNumber(String key, JsonNode number) {
        return NUMBER.matcher(key).matches() && new BigDecimal(key).compareTo(number.decimalValue()) == 0;
    }
}
