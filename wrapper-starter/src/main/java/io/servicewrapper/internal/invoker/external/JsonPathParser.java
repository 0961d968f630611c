package io.servicewrapper.internal.invoker.external;

import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Reads {@code $}, {@code $.a.b[0]} and {@code $['any key']}. */
public final class JsonPathParser {

    private static final Reference WHOLE = new Reference("", List.of());

    private JsonPathParser() {}

    /** Whether the written value is a path. What a variable holds never is. */
    static boolean isPath(JsonNode written) {
        String text = written.stringValue("");
        return text.equals("$") || text.startsWith("$.") || text.startsWith("$[");
    }

    /** The value at the path, or a missing node. */
    static JsonNode read(JsonNode value, Reference path) {
        return path.findIn(value);
    }

    /** A path into the operation's input, which must declare what it reads. */
    static Reference intoInput(ExternalSpec spec, String key, String written) {
        Reference path = parse(spec, key, written);
        checkDeclared(spec, key, written, path.segments());
        return path;
    }

    static Reference parse(ExternalSpec spec, String key, String written) {
        if (written.equals("$")) {
            return WHOLE;
        }
        return Reference.parse(written.substring(written.startsWith("$.") ? 2 : 1))
                .orElseGet(() -> {
                    spec.fault(key, "\"" + written + "\" is not a path. Write it as $.a.b[0], or as $['any key'].");
                    return WHOLE;
                });
    }

    /** Adds a fault under the key if the segments lead to a field that the input does not declare. */
    public static void checkDeclared(ExternalSpec spec, String key, String written, List<String> segments) {
        SchemaOutline outline = spec.contract().input().outline();
        for (int at = 0; at < segments.size(); at++) {
            String segment = segments.get(at);
            Set<String> declared = outline.names();
            if (outline.types().contains("array")) {
                outline = outline.items();
            } else if (declared.contains(segment)) {
                outline = outline.field(segment);
            } else {
                boolean open = (at > 0 && declared.isEmpty() && !isScalar(outline)) || hasAlternatives(outline);
                if (!open) {
                    spec.fault(
                            key,
                            "\"" + written + "\" reads \"" + segment + "\", which the input does not declare."
                                    + SpellingSuggester.hint(segment, declared) + " Declare it under \"input\""
                                    + (declared.isEmpty() ? "." : ", or read one of " + declared + "."));
                }
                return;
            }
        }
    }

    private static boolean isScalar(SchemaOutline outline) {
        return !outline.types().isEmpty() && !outline.types().contains("object");
    }

    private static boolean hasAlternatives(SchemaOutline outline) {
        return Stream.of("oneOf", "anyOf", "if", "patternProperties")
                .anyMatch(keyword -> !outline.keyword(keyword).isMissingNode());
    }
}
