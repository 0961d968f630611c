package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.Json;
import tools.jackson.databind.JsonNode;

/** Exact questions about JSON values. None of them expands an exponent. */
final class JsonValueChecks {
    static final String OUT_OF_RANGE = "is a number whose exponent is out of range";

    /** Arithmetic on a number such as 1e999999999 would write out all its digits. */
    private static final int MAX_SCALE = 9999;

    private JsonValueChecks() {}

    static boolean isNumber(JsonNode value) {
        return value.isNumber()
                && (value.isIntegralNumber() || value.isBigDecimal() || Double.isFinite(value.doubleValue()));
    }

    static boolean isWhole(JsonNode value) {
        if (value.isIntegralNumber()) {
            return true;
        }
        return isNumber(value)
                && (value.decimalValue().scale() <= 0
                        || value.decimalValue().stripTrailingZeros().scale() <= 0);
    }

    static boolean isOutOfRange(JsonNode value) {
        return value.isBigDecimal() && Math.abs((long) value.decimalValue().scale()) > MAX_SCALE;
    }

    /** Whether the value is one of the array's, with {@code 1} equal to {@code 1.0}. */
    static boolean isAmong(JsonNode value, JsonNode array) {
        for (JsonNode each : array) {
            if (Json.equal(each, value)) {
                return true;
            }
        }
        return false;
    }
}
