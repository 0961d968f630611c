package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** What can be known of a value before the run. */
sealed interface StaticValue {

    StaticValue OPEN = new Open();
    StaticValue TEXT = new Typed("string");
    StaticValue INTEGER = new Typed("integer");

    /** Past this many possibilities a value counts as open, which keeps the check's time bounded. */
    int MAX_OPTIONS = 64;

    /** The JSON Schema types that it may have, null aside. None means any. */
    Set<String> types();

    /** Nothing is known. */
    record Open() implements StaticValue {
        @Override
        public Set<String> types() {
            return Set.of();
        }
    }

    record Typed(String type) implements StaticValue {
        @Override
        public Set<String> types() {
            return Set.of(type);
        }
    }

    /** A text, a number, a truth value or null, as it stands in the cookbook. */
    record Literal(JsonNode json) implements StaticValue {
        @Override
        public Set<String> types() {
            return json.isNull() ? Set.of() : Set.of(ScalarConstraints.typeOf(json));
        }
    }

    /**
     * An object with just these fields.
     *
     * @param owner the control step whose output it is. An object that the cookbook spells out has none
     */
    record Fields(Map<String, StaticValue> fields, @Nullable String owner) implements StaticValue {
        @Override
        public Set<String> types() {
            return Set.of("object");
        }
    }

    /** An array with just these items, or, if it is {@code repeated}, with any number of its one item. */
    record Items(List<StaticValue> items, boolean repeated) implements StaticValue {
        @Override
        public Set<String> types() {
            return Set.of("array");
        }
    }

    /** An object with the fields of all these. */
    record Merged(List<StaticValue> parts) implements StaticValue {
        @Override
        public Set<String> types() {
            return Set.of("object");
        }
    }

    /** One of these, none of which is itself such a choice. */
    record Either(List<StaticValue> options) implements StaticValue {
        @Override
        public Set<String> types() {
            return options.stream().anyMatch(option -> option.types().isEmpty())
                    ? Set.of()
                    : options.stream()
                            .flatMap(option -> option.types().stream())
                            .collect(Collectors.toSet());
        }
    }

    /** A place in the output of the operation that {@code owner} describes. */
    record Declared(SchemaOutline outline, String owner) implements StaticValue {
        @Override
        public Set<String> types() {
            return SchemaInspector.typesGiven(outline);
        }
    }

    static StaticValue either(List<StaticValue> values) {
        List<StaticValue> options = values.stream()
                .flatMap(each -> each instanceof Either either ? either.options().stream() : Stream.of(each))
                .toList();
        if (options.isEmpty()
                || options.size() > MAX_OPTIONS
                || options.stream().anyMatch(Open.class::isInstance)) {
            return OPEN;
        }
        return options.size() == 1 ? options.get(0) : new Either(options);
    }

    static StaticValue declared(SchemaOutline outline, String owner) {
        return either(SchemaInspector.options(outline).stream()
                .map(option -> option.isEmpty() ? OPEN : new Declared(option, owner))
                .toList());
    }

    static StaticValue written(JsonNode json) {
        if (json.isArray()) {
            return new Items(json.valueStream().map(StaticValue::written).toList(), false);
        }
        if (!json.isObject()) {
            return json.isMissingNode() ? OPEN : new Literal(json);
        }
        Map<String, StaticValue> fields = new LinkedHashMap<>();
        json.properties().forEach(field -> fields.put(field.getKey(), written(field.getValue())));
        return written(fields);
    }

    /** A descriptor may stand in for any value. */
    static StaticValue written(Map<String, StaticValue> fields) {
        return fields.containsKey("_descriptor") ? OPEN : new Fields(fields, null);
    }
}
