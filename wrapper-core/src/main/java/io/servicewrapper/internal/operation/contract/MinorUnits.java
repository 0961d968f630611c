package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.math.BigDecimal;
import java.util.Currency;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.DecimalNode;

/** Money that is written as {@code {amountInMinorUnits, currencyCode}}. */
final class MinorUnits {
    static final String AMOUNT = "amountInMinorUnits";
    static final String CURRENCY = "currencyCode";

    private MinorUnits() {}

    /** Where both forms stand, {@code amount} wins. */
    static boolean areUsedBy(JsonNode money) {
        return money.hasNonNull(AMOUNT) && !money.hasNonNull("amount");
    }

    /** The digits after the point, or -1 for what is no currency or has no minor unit, such as gold. */
    static int digits(JsonNode money) {
        String code = money.path(CURRENCY).stringValue("");
        return TextFormats.isCurrency(code) ? Currency.getInstance(code).getDefaultFractionDigits() : -1;
    }

    /** The amount in whole units, or null if the value is faulty. */
    static @Nullable BigDecimal amount(JsonNode money) {
        JsonNode units = money.path(AMOUNT);
        return JsonValueChecks.isOutOfRange(units) || !JsonValueChecks.isWhole(units) || digits(money) < 0
                ? null
                : new BigDecimal(units.decimalValue().toBigInteger(), digits(money));
    }

    /** The value with each {@code money} field as {@code {amount, currency}}. A faulty one is left for validation. */
    static JsonNode convert(SchemaOutline outline, JsonNode value) {
        if (outline.isEmpty() || !value.isContainer()) {
            return value;
        }
        if (!outline.isMoney()) {
            return JsonTreeRewriter.map(
                    value, (name, child) -> convert(name == null ? outline.items() : outline.field(name), child));
        }
        BigDecimal amount = areUsedBy(value) ? amount(value) : null;
        return amount == null
                ? value
                : Json.shallowCopy(value)
                        .set("amount", DecimalNode.valueOf(amount))
                        .set("currency", value.path(CURRENCY))
                        .remove(List.of(AMOUNT, CURRENCY));
    }
}
