package io.servicewrapper.internal.operation.contract;

import com.google.re2j.Pattern;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.ValuePath;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * One compiled field of a field map.
 *
 * @param source the field as it was written, for its default, fallback and description
 * @param allowed the {@code enum} array, or a missing node
 * @param range bounds a number or an amount, or the length of a text or an array
 */
record ContractField(
        FieldType type,
        boolean required,
        JsonNode source,
        JsonNode allowed,
        NumberRange range,
        @Nullable Pattern pattern,
        @Nullable ContractField items,
        Map<String, ContractField> properties) {

    private static final ContractField AMOUNT = of(FieldType.NUMBER, Map.of());
    private static final ContractField MINOR_UNITS = of(FieldType.INTEGER, Map.of());

    /** A required field with no other constraint. */
    static ContractField of(FieldType type, Map<String, ContractField> properties) {
        return new ContractField(
                type, true, Json.object(), MissingNode.getInstance(), NumberRange.OPEN, null, null, properties);
    }

    void check(JsonNode value, ValuePath place, List<DocumentFault> faults) {
        if (Json.absent(value)) {
            if (required) {
                faults.add(place.fault("is required"));
            }
        } else if (type.isNumeric() && JsonValueChecks.isOutOfRange(value)) {
            faults.add(place.fault(JsonValueChecks.OUT_OF_RANGE));
        } else if (!type.accepts(value)) {
            boolean rightKind = value.isString() ? type.isText() : value.isNumber() && type == FieldType.INTEGER;
            faults.add(
                    place.fault("must be " + type.expectation() + (rightKind ? "" : ", but is " + Json.kind(value))));
        } else if (allowed.isArray() && !JsonValueChecks.isAmong(value, allowed)) {
            faults.add(place.fault("must be one of " + Json.text(allowed)));
        } else if (value.isString()) {
            checkText(value.stringValue(), place, faults);
        } else if (value.isArray()) {
            checkItems(value, place, faults);
        } else if (type == FieldType.MONEY && MinorUnits.areUsedBy(value)) {
            checkMinorUnits(value, place, faults);
        } else if (type == FieldType.MONEY) {
            checkMoney(value, place, faults);
        } else if (value.isObject()) {
            properties.forEach((name, field) -> field.check(value.path(name), place.field(name), faults));
        } else if (!range.isOpen()) {
            range.check(value.decimalValue(), "must be %s", place, faults);
        }
    }

    private void checkText(String text, ValuePath place, List<DocumentFault> faults) {
        if (!range.isOpen()) {
            BigDecimal length = BigDecimal.valueOf(text.codePointCount(0, text.length()));
            range.check(length, "must have a length of %s", place, faults);
        }
        if (pattern != null && !pattern.matcher(text).find()) {
            faults.add(place.fault("must match the pattern " + pattern.pattern()));
        }
    }

    private void checkItems(JsonNode array, ValuePath place, List<DocumentFault> faults) {
        range.check(BigDecimal.valueOf(array.size()), "must have a length of %s", place, faults);
        if (items != null) {
            for (int i = 0; i < array.size(); i++) {
                items.check(array.path(i), place.item(i), faults);
            }
        }
    }

    private void checkMinorUnits(JsonNode money, ValuePath place, List<DocumentFault> faults) {
        MINOR_UNITS.check(money.path(MinorUnits.AMOUNT), place.field(MinorUnits.AMOUNT), faults);
        if (MinorUnits.digits(money) < 0) {
            faults.add(place.field(MinorUnits.CURRENCY)
                    .fault(
                            money.hasNonNull(MinorUnits.CURRENCY)
                                    ? "must be the ISO 4217 code of a currency with a minor unit, such as EUR"
                                    : "is required"));
        }
        BigDecimal amount = MinorUnits.amount(money);
        if (amount != null) {
            range.check(amount, "must come to an amount of %s", place.field(MinorUnits.AMOUNT), faults);
        }
    }

    private void checkMoney(JsonNode money, ValuePath place, List<DocumentFault> faults) {
        int before = faults.size();
        AMOUNT.check(money.path("amount"), place.field("amount"), faults);
        if (faults.size() == before) {
            range.check(money.path("amount").decimalValue(), "must be %s", place.field("amount"), faults);
        }
        JsonNode currency = money.path("currency");
        if (!currency.isString() || !TextFormats.isCurrency(currency.stringValue())) {
            faults.add(place.field("currency")
                    .fault(Json.absent(currency) ? "is required" : "must be an ISO 4217 code, such as EUR"));
        }
    }
}
