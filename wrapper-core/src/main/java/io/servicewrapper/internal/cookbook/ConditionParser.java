package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.DocumentFault;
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

    static Condition parse(JsonNode source, String path, List<DocumentFault> faults) {
        SpellingSuggester.checkKeys(source, KEYS, path, faults);
        List<String> forms = FORMS.stream().filter(source::has).toList();
        if (forms.size() != 1) {
            faults.add(new DocumentFault(
                    path,
                    "must be exactly one of {field, operator, value}, {and: [...]}, {or: [...]} and {not: {...}}"));
            return FAULTY;
        }
        String form = forms.get(0);
        return switch (form) {
            case "field" -> comparison(source, path, faults);
            case "not" -> new Condition.Not(parse(source.path(form), path + ".not", faults));
            default -> new Condition.Combined(form.equals("and"), parts(source.path(form), path + "." + form, faults));
        };
    }

    private static List<Condition> parts(JsonNode list, String path, List<DocumentFault> faults) {
        if (!list.isArray()) {
            faults.add(new DocumentFault(path, "must be a list of conditions"));
            return List.of();
        }
        return IntStream.range(0, list.size())
                .mapToObj(i -> parse(list.path(i), path + "[" + i + "]", faults))
                .toList();
    }

    private static Condition comparison(JsonNode source, String path, List<DocumentFault> faults) {
        JsonTemplate field = JsonTemplate.ofPathOrValue(source.path("field"));
        if (field instanceof JsonTemplate.Literal) {
            faults.add(new DocumentFault(path + ".field", "must be a path, such as order.total or ['any key']"));
        }
        String name = source.path("operator").asString("");
        ComparisonOperator operator = ComparisonOperator.BY_SPELLING.get(name);
        if (operator == null) {
            faults.add(new DocumentFault(
                    path + ".operator",
                    "unknown operator \"" + name + "\"."
                            + SpellingSuggester.hint(name, ComparisonOperator.BY_SPELLING.keySet())
                            + " Use one of "
                            + Arrays.stream(ComparisonOperator.values())
                                    .map(ComparisonOperator::spelling)
                                    .toList()));
            return FAULTY;
        }
        JsonTemplate value = JsonTemplate.of(source.path("value"));
        if (operator.readsValues() && !source.has("value")) {
            faults.add(new DocumentFault(path + ".value", "is missing. Give " + name + " a value to compare with"));
        } else if (value instanceof JsonTemplate.Literal literal) {
            try {
                operator.check(literal.value());
            } catch (IncomparableValuesException e) {
                faults.add(new DocumentFault(path + ".value", e.reason(operator)));
            }
        }
        return new Condition.Comparison(path, field, operator, value);
    }
}
