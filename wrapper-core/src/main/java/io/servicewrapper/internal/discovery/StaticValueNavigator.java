package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Follows a reference into what is known of a value, one segment at a time. */
final class StaticValueNavigator {

    private static final int MAX_LISTED = 20;

    private StaticValueNavigator() {}

    /** The child of that name, unless the value is known to have none. */
    static Optional<StaticValue> of(StaticValue parent, String segment) {
        if (parent instanceof StaticValue.Either either) {
            return ofAny(either.options(), segment);
        }
        if (parent instanceof StaticValue.Merged merged) {
            return ofAny(merged.parts(), segment);
        }
        if (parent instanceof StaticValue.Fields object) {
            StaticValue field = object.fields().get(segment);
            return Optional.ofNullable(field == null && object.owner() == null ? StaticValue.OPEN : field);
        }
        if (parent instanceof StaticValue.Items) {
            return ofArray(parent, segment);
        }
        if (parent instanceof StaticValue.Declared declared) {
            return ofDeclared(declared, segment);
        }
        if (parent.equals(StaticValue.TEXT) && segment.equals("length")) {
            return Optional.of(StaticValue.INTEGER);
        }
        return parent instanceof StaticValue.Typed ? Optional.empty() : Optional.of(StaticValue.OPEN);
    }

    /** Any one item of an array. */
    static StaticValue item(StaticValue array) {
        if (array instanceof StaticValue.Either either) {
            return StaticValue.either(
                    either.options().stream().map(StaticValueNavigator::item).toList());
        }
        if (array instanceof StaticValue.Declared declared) {
            return StaticValue.declared(declared.outline().items(), declared.owner());
        }
        return array instanceof StaticValue.Items list ? StaticValue.either(list.items()) : StaticValue.OPEN;
    }

    /** Why there is no such child, as the end of a sentence about the reference. */
    static String whyNone(StaticValue parent, String segment) {
        Set<String> names = new LinkedHashSet<>();
        Set<String> owners = new LinkedHashSet<>();
        collect(parent, names, owners);
        String start = "reads \"" + segment + "\"";
        if (names.isEmpty()) {
            return start + " of " + SchemaInspector.inWords(parent.types()) + ", which has no such field."
                    + (parent.types().contains("array") ? SpellingSuggester.hint(segment, List.of("length")) : "");
        }
        return start + ", which " + String.join(" or ", owners) + " does not declare there."
                + SpellingSuggester.hint(segment, names) + " It has "
                + names.stream().limit(MAX_LISTED).toList();
    }

    /** The same, for a name that an open output allows but that is one letter off a declared one. */
    static Optional<String> doubt(StaticValue parent, String segment) {
        return parent instanceof StaticValue.Declared declared
                ? SpellingSuggester.of(segment, declared.outline().names()).map(meant -> whyNone(parent, segment))
                : Optional.empty();
    }

    private static void collect(StaticValue value, Set<String> names, Set<String> owners) {
        if (value instanceof StaticValue.Either either) {
            either.options().forEach(option -> collect(option, names, owners));
        } else if (value instanceof StaticValue.Merged merged) {
            merged.parts().forEach(part -> collect(part, names, owners));
        } else if (value instanceof StaticValue.Fields object && object.owner() != null) {
            names.addAll(new TreeSet<>(object.fields().keySet()));
            owners.add(object.owner());
        } else if (value instanceof StaticValue.Declared declared) {
            names.addAll(declared.outline().names());
            owners.add(declared.owner());
        }
    }

    private static Optional<StaticValue> ofAny(List<StaticValue> parents, String segment) {
        List<StaticValue> found =
                parents.stream().flatMap(each -> of(each, segment).stream()).toList();
        return found.isEmpty() ? Optional.empty() : Optional.of(StaticValue.either(found));
    }

    private static Optional<StaticValue> ofArray(StaticValue array, String segment) {
        if (segment.equals("length")) {
            return Optional.of(StaticValue.INTEGER);
        }
        return segment.matches("[0-9]+") ? Optional.of(item(array)) : Optional.empty();
    }

    private static Optional<StaticValue> ofDeclared(StaticValue.Declared parent, String segment) {
        SchemaOutline outline = parent.outline();
        Set<String> types = SchemaInspector.typesTaken(outline);
        List<StaticValue> found = new ArrayList<>();
        if (types.isEmpty() || types.contains("array")) {
            ofArray(parent, segment).ifPresent(found::add);
        }
        if (types.contains("string") && segment.equals("length")) {
            found.add(StaticValue.INTEGER);
        }
        if (types.isEmpty() || types.contains("object")) {
            if (outline.names().contains(segment)) {
                found.add(StaticValue.declared(outline.field(segment), parent.owner()));
            } else if (!SchemaInspector.isClosed(outline)
                    || SchemaInspector.required(outline).contains(segment)) {
                found.add(StaticValue.OPEN);
            }
        }
        return found.isEmpty() ? Optional.empty() : Optional.of(StaticValue.either(found));
    }
}
