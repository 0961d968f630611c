package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** The operators of a comparison. A value that is missing equals nothing, and is neither greater nor less. */
public enum ComparisonOperator {
    EQUALS,
    NOT_EQUALS,
    GT,
    GTE,
    LT,
    LTE,
    BETWEEN,
    IN,
    NOT_IN,
    CONTAINS,
    STARTS_WITH,
    ENDS_WITH,
    LIKE,
    ILIKE,
    MATCHES,
    EXISTS,
    IS_NULL,
    IS_NOT_NULL,
    IS_TRUE,
    IS_FALSE,
    BEFORE,
    AFTER,
    HAS_ANY,
    HAS_ALL;

    static final Map<String, ComparisonOperator> BY_SPELLING = spellings();

    /** YAML 1.1 reads these as booleans. Ours, which is YAML 1.2, leaves all but the first of each as text. */
    private static final Set<String> YES = Set.of("true", "yes", "y", "on");

    private static final Set<String> NO = Set.of("false", "no", "n", "off");

    private static Map<String, ComparisonOperator> spellings() {
        Map<String, ComparisonOperator> all =
                new HashMap<>(Map.of("eq", EQUALS, "neq", NOT_EQUALS, "overlaps", HAS_ANY));
        for (ComparisonOperator operator : values()) {
            all.put(operator.spelling(), operator);
            all.put(
                    Pattern.compile("_(.)")
                            .matcher(operator.spelling())
                            .replaceAll(match -> match.group(1).toUpperCase(Locale.ROOT)),
                    operator);
        }
        return Map.copyOf(all);
    }

    String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** False for those that ask only whether there is a value, so that a stored one need not be fetched. */
    public boolean readsValues() {
        return this != EXISTS && this != IS_NULL && this != IS_NOT_NULL;
    }

    /** False for those that test the field alone, and that a value of false turns round. */
    boolean needsValue() {
        return readsValues() && this != IS_TRUE && this != IS_FALSE;
    }

    /** Whether the value of an operator that needs none is left out, or says yes or no. */
    static boolean isYesOrNo(JsonNode value) {
        return Json.absent(value) || YES.contains(word(value)) || NO.contains(word(value));
    }

    private static boolean wanted(JsonNode value) {
        return !NO.contains(word(value));
    }

    private static String word(JsonNode value) {
        return value.isBoolean()
                ? Boolean.toString(value.booleanValue())
                : value.stringValue("").toLowerCase(Locale.ROOT);
    }

    /** Refuses a value that this operator can never take. */
    void check(JsonNode value) {
        if (value.isMissingNode()) {
            return;
        }
        switch (this) {
            case BETWEEN -> require(value.isArray() && value.size() == 2, "needs a pair of bounds", value);
            case IN, NOT_IN, HAS_ANY, HAS_ALL -> require(value.isArray(), "needs an array", value);
            case STARTS_WITH, ENDS_WITH, LIKE, ILIKE -> require(value.isString(), "needs text", value);
            case MATCHES -> {
                require(value.isString(), "needs text", value);
                BoundedRegex.regex(value.stringValue());
            }
            default -> {}
        }
    }

    boolean test(JsonNode field, JsonNode value) {
        check(value);
        boolean texts = field.isString() && value.isString();
        return switch (this) {
            case EQUALS -> JsonComparison.equal(field, value);
            case NOT_EQUALS -> !JsonComparison.equal(field, value);
            case GT -> JsonComparison.ordered(field, value, order -> order > 0);
            case GTE -> JsonComparison.ordered(field, value, order -> order >= 0);
            case LT -> JsonComparison.ordered(field, value, order -> order < 0);
            case LTE -> JsonComparison.ordered(field, value, order -> order <= 0);
            case BETWEEN -> GTE.test(field, value.path(0)) && LTE.test(field, value.path(1));
            case IN -> JsonComparison.among(field, value);
            case NOT_IN -> !JsonComparison.among(field, value);
            case CONTAINS ->
                texts ? field.stringValue().contains(value.stringValue()) : JsonComparison.among(value, field);
            case STARTS_WITH -> texts && field.stringValue().startsWith(value.stringValue());
            case ENDS_WITH -> texts && field.stringValue().endsWith(value.stringValue());
            case LIKE -> texts && BoundedRegex.like(value.stringValue()).matches(field.stringValue());
            case ILIKE -> texts && BoundedRegex.like(caseless(value)).matches(caseless(field));
            case MATCHES ->
                texts
                        && BoundedRegex.regex(value.stringValue())
                                .matcher(field.stringValue())
                                .find();
            case EXISTS -> !field.isMissingNode() == wanted(value);
            case IS_NULL -> field.isNull() == wanted(value);
            case IS_NOT_NULL -> !Json.absent(field) == wanted(value);
            case IS_TRUE -> (field.isBoolean() && field.booleanValue()) == wanted(value);
            case IS_FALSE -> (field.isBoolean() && !field.booleanValue()) == wanted(value);
            case BEFORE -> JsonComparison.inTime(field, value, order -> order < 0);
            case AFTER -> JsonComparison.inTime(field, value, order -> order > 0);
            case HAS_ANY -> value.valueStream().anyMatch(each -> JsonComparison.among(each, field));
            case HAS_ALL ->
                field.isArray()
                        && value.isArray()
                        && value.valueStream().allMatch(each -> JsonComparison.among(each, field));
        };
    }

    /** Each character stays one character, so that {@code _} still stands for it. */
    private static String caseless(JsonNode text) {
        StringBuilder folded = new StringBuilder();
        text.stringValue()
                .codePoints()
                .forEach(c -> folded.appendCodePoint(Character.toLowerCase(Character.toUpperCase(c))));
        return folded.toString();
    }

    private static void require(boolean fits, String need, JsonNode value) {
        if (!fits) {
            throw new IncomparableValuesException(need + ", but its value is " + Json.kind(value));
        }
    }
}
