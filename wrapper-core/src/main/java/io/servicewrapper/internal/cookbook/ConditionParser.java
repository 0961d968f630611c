package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Reads a condition, and collects its faults. */
final class ConditionParser {

    private static final List<String> FORMS = List.of("field", "and", "or", "not");
    private static final Set<String> KEYS = Set.of("field", "operator", "value", "and", "or", "not");
    private static final Condition FAULTY = new Condition.Combined(false, List.of());

    private ConditionParser() {}

    static Condition parse(JsonObjectReader keys) {
        keys.refuseNearMisses(KEYS);
        List<String> forms = FORMS.stream().filter(keys.object()::has).toList();
        if (forms.size() != 1) {
            keys.fault("must be exactly one of {field, operator, value}, {and: [...]}, {or: [...]} and {not: {...}}");
            return FAULTY;
        }
        String form = forms.get(0);
        for (String key : List.of("operator", "value")) {
            if (!form.equals("field") && keys.has(key)) {
                keys.warn(key, "is ignored beside \"" + form + "\". Write it in a comparison, which has a \"field\"");
            }
        }
        return switch (form) {
            case "field" -> comparison(keys, keys.place().toString());
            case "not" -> new Condition.Not(parse(keys.child(form)));
            default -> new Condition.Combined(form.equals("and"), parts(keys.child(form)));
        };
    }

    private static List<Condition> parts(JsonObjectReader parts) {
        JsonNode list = parts.object();
        if (!list.isArray()) {
            parts.fault("must be a list of conditions");
            return List.of();
        }
        return IntStream.range(0, list.size())
                .mapToObj(i -> parse(parts.at(list.path(i), parts.place().item(i))))
                .toList();
    }

    private static Condition comparison(JsonObjectReader keys, String path) {
        JsonTemplate field = JsonTemplate.ofPathOrValue(keys.get("field"));
        if (field instanceof JsonTemplate.Literal) {
            keys.fault("field", "must be a path, such as order.total or ['any key']");
        }
        String name = keys.get("operator").asString("");
        ComparisonOperator operator = ComparisonOperator.BY_SPELLING.get(name);
        if (operator == null) {
            keys.fault(
                    "operator",
                    "unknown operator \"" + name + "\"."
                            + SpellingSuggester.hint(name, ComparisonOperator.BY_SPELLING.keySet())
                            + " Use one of "
                            + Arrays.stream(ComparisonOperator.values())
                                    .map(ComparisonOperator::spelling)
                                    .toList());
            return FAULTY;
        }
        JsonTemplate value = JsonTemplate.of(keys.get("value"));
        if (operator.readsValues() && !keys.object().has("value")) {
            keys.fault("value", "is missing. Give " + name + " a value to compare with");
        } else if (value instanceof JsonTemplate.Literal literal) {
            try {
                operator.check(literal.value());
            } catch (IncomparableValuesException e) {
                keys.fault("value", e.reason(operator));
            }
        }
        return new Condition.Comparison(path, field, operator, value);
    }
}
