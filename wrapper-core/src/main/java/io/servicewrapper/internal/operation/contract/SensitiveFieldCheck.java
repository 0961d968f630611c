package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Optional;

/** Finds misspelt names of sensitive fields, which would leave the real ones unmasked. Other unknown names may be undeclared fields. */
public final class SensitiveFieldCheck {

    private SensitiveFieldCheck() {}

    /** A message for each name that narrowly misses a field of the input. */
    public static List<String> nearMisses(List<String> names, PayloadSchema input) {
        return names.stream()
                .flatMap(name -> meant(name, names, SchemaOutline.of(input.schema())).stream()
                        .map(meant -> "\"" + name + "\" is not a field of the input. Did you mean \"" + meant
                                + "\"? If not, declare it."))
                .toList();
    }

    private static Optional<String> meant(String name, List<String> listed, SchemaOutline input) {
        if (input.names().contains(name)) {
            return Optional.empty();
        }
        SchemaOutline outline = input;
        StringBuilder above = new StringBuilder();
        for (String segment : name.replaceAll("\\[[^\\]]*]", "").split("\\.", -1)) {
            List<String> exposed = outline.names().stream()
                    .filter(each -> !listed.contains(above + each))
                    .toList();
            if (!outline.names().contains(segment)) {
                return SpellingSuggester.ofAnySpelling(segment, exposed);
            }
            above.append(segment).append('.');
            outline = outline.field(segment).itemsOrSelf();
        }
        return Optional.empty();
    }
}
