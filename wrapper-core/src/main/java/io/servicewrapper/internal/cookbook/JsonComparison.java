package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.time.Instant;
import java.util.function.IntPredicate;
import tools.jackson.databind.JsonNode;

/** Equality and order of JSON values. Nothing is coerced: {@code 1} equals {@code 1.0}, and not {@code "1"}. */
final class JsonComparison {

    private JsonComparison() {}

    static boolean equal(JsonNode a, JsonNode b) {
        return !a.isMissingNode() && Json.equal(a, b);
    }

    static boolean among(JsonNode value, JsonNode array) {
        return array.isArray() && array.valueStream().anyMatch(each -> equal(value, each));
    }

    /** Two datetimes are ordered as instants, and any other two texts by their characters. */
    static boolean ordered(JsonNode a, JsonNode b, IntPredicate wanted) {
        if (Json.absent(a) || Json.absent(b)) {
            return false;
        }
        if (a.isNumber() && b.isNumber()) {
            return wanted.test(a.decimalValue().compareTo(b.decimalValue()));
        }
        if (a.isString() && b.isString()) {
            return wanted.test(Timestamps.parse(a)
                    .flatMap(first -> Timestamps.parse(b).map(first::compareTo))
                    .orElseGet(() -> a.stringValue().compareTo(b.stringValue())));
        }
        throw new IncomparableValuesException("cannot order " + Json.kind(a) + " against " + Json.kind(b));
    }

    static boolean inTime(JsonNode a, JsonNode b, IntPredicate wanted) {
        return !Json.absent(a)
                && !Json.absent(b)
                && wanted.test(instant(a, "field").compareTo(instant(b, "value")));
    }

    private static Instant instant(JsonNode value, String side) {
        return Timestamps.parse(value)
                .orElseThrow(() -> new IncomparableValuesException(
                        "needs datetimes such as 2026-01-31T09:00:00Z, but its " + side + " is none"));
    }
}
