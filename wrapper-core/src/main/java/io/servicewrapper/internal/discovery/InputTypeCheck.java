package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Finds values that cannot fit an input. If either side allows several types, one compatible pair is enough. */
final class InputTypeCheck {

    /** Two schemas that refer to themselves would be compared without end. */
    private static final int MAX_DEPTH = 12;

    private final ScalarConstraints constraints;

    /** Nested choices multiply. What is left when this is spent counts as open. */
    private int comparisons = 1_000_000;

    InputTypeCheck(ScalarConstraints constraints) {
        this.constraints = constraints;
    }

    List<DocumentFault> faults(StaticValue value, SchemaOutline input, String path) {
        return compare(value, input, path, 0);
    }

    private List<DocumentFault> compare(StaticValue value, SchemaOutline input, String path, int depth) {
        if (value instanceof StaticValue.Open || input.isEmpty() || depth > MAX_DEPTH) {
            return List.of();
        }
        List<SchemaOutline> inputs = SchemaInspector.options(input);
        if (inputs.size() > StaticValue.MAX_OPTIONS) {
            return List.of();
        }
        List<DocumentFault> nearest = List.of();
        Set<String> taken = new HashSet<>();
        for (StaticValue option : value instanceof StaticValue.Either either ? either.options() : List.of(value)) {
            for (SchemaOutline wanted : inputs) {
                if (--comparisons < 0) {
                    return List.of();
                }
                Set<String> types = SchemaInspector.typesTaken(wanted);
                taken.addAll(types);
                if (types.isEmpty() || option.types().isEmpty() || !Collections.disjoint(types, option.types())) {
                    List<DocumentFault> faults = inside(option, wanted, path, depth);
                    if (faults.isEmpty()) {
                        return faults;
                    }
                    nearest = nearest.isEmpty() || faults.size() < nearest.size() ? faults : nearest;
                }
            }
        }
        return nearest.isEmpty() ? List.of(new DocumentFault(path, mismatch(value, taken))) : nearest;
    }

    private static String mismatch(StaticValue given, Set<String> taken) {
        // The forms of one declared value, such as those of money, are named as one.
        StaticValue value = given instanceof StaticValue.Either either
                        && either.options().stream()
                                .allMatch(option -> option.types().equals(given.types()))
                ? either.options().get(0)
                : given;
        return "must be " + SchemaInspector.inWords(taken) + ", but "
                + (value instanceof StaticValue.Declared declared
                        ? declared.owner() + " gives "
                                + SchemaInspector.inWords(SchemaInspector.typesTaken(declared.outline()))
                        : "is " + SchemaInspector.inWords(value.types()));
    }

    private List<DocumentFault> inside(StaticValue value, SchemaOutline input, String path, int depth) {
        if (value instanceof StaticValue.Literal literal) {
            JsonNode json = literal.json();
            boolean fetched = SchemaInspector.isContent(input) && DescriptorFormat.isReference(json.stringValue(""));
            return json.isNull() || fetched
                    ? List.of()
                    : constraints.fault(input, json).stream()
                            .map(message -> new DocumentFault(path, message))
                            .toList();
        }
        if (SchemaInspector.isContent(input)) {
            return List.of();
        }
        if (value instanceof StaticValue.Items list) {
            return items(list, input, path, depth);
        }
        if (value.types().equals(Set.of("array"))) {
            return compare(StaticValueNavigator.item(value), input.items(), path + "[]", depth + 1);
        }
        if (value instanceof StaticValue.Fields object) {
            return written(object.fields(), input, path, depth);
        }
        boolean onlyObject = value instanceof StaticValue.Merged
                || (value instanceof StaticValue.Declared declared
                        && declared.outline().types().equals(List.of("object")));
        return onlyObject ? passedWhole(value, input, path, depth) : List.of();
    }

    private List<DocumentFault> items(StaticValue.Items list, SchemaOutline input, String path, int depth) {
        List<DocumentFault> faults = new ArrayList<>();
        int size = list.items().size();
        long least = input.keyword("minItems").longValue(0);
        long most = input.keyword("maxItems").longValue(Long.MAX_VALUE);
        if (!list.repeated() && (size < least || size > most)) {
            faults.add(new DocumentFault(
                    path, "must have a length of " + (size < least ? "at least " + least : "at most " + most)));
        }
        for (int i = 0; i < size; i++) {
            String place = path + (list.repeated() ? "[]" : "[" + i + "]");
            faults.addAll(compare(list.items().get(i), input.items(), place, depth + 1));
        }
        return faults;
    }

    private List<DocumentFault> written(Map<String, StaticValue> fields, SchemaOutline input, String path, int depth) {
        List<DocumentFault> faults = new ArrayList<>();
        for (String name : needed(input)) {
            StaticValue given = fields.get(name);
            boolean isNull = given instanceof StaticValue.Literal literal
                    && literal.json().isNull();
            if (given == null || (isNull && !SchemaInspector.mayTakeNull(input.field(name)))) {
                List<String> undeclared = fields.keySet().stream()
                        .filter(key -> !input.names().contains(key))
                        .toList();
                String hint = SpellingSuggester.of(name, undeclared)
                        .map(typo -> ". Did you mean \"" + name + "\" where it says \"" + typo + "\"?")
                        .orElse("");
                faults.add(new DocumentFault(path + "." + name, "is required" + hint));
            }
        }
        fields.forEach((name, given) -> {
            if (SchemaInspector.forbids(input, name)) {
                faults.add(new DocumentFault(
                        path + "." + name, "is not allowed." + SpellingSuggester.hint(name, input.names())));
            } else {
                faults.addAll(compare(given, input.field(name), path + "." + name, depth + 1));
            }
        });
        return faults;
    }

    /** An object from another step's output. */
    private List<DocumentFault> passedWhole(StaticValue object, SchemaOutline input, String path, int depth) {
        List<DocumentFault> faults = new ArrayList<>();
        for (String name : needed(input)) {
            if (StaticValueNavigator.of(object, name).isEmpty()) {
                faults.add(new DocumentFault(
                        path + "." + name, "is required, so the step " + StaticValueNavigator.whyNone(object, name)));
            }
        }
        for (String name : input.names()) {
            StaticValueNavigator.of(object, name)
                    .ifPresent(given -> faults.addAll(compare(given, input.field(name), path + "." + name, depth + 1)));
        }
        return faults;
    }

    private static List<String> needed(SchemaOutline input) {
        return SchemaInspector.required(input).stream()
                .filter(name -> Json.absent(input.field(name).keyword("default")))
                .toList();
    }
}
