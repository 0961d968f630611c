package io.servicewrapper.internal.cookbook;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.MissingNode;

/**
 * A path into a run's data, such as {@code steps.a.output.lines[0]}.
 *
 * @param text as it was written
 * @param segments never empty; an index is its digits
 */
public record Reference(String text, List<String> segments) {

    /** Reads text that is one path and nothing else. */
    public static Optional<Reference> parse(String text) {
        ReferenceScanner scanner = new ReferenceScanner(text, 0);
        Reference path = scanner.path();
        return scanner.position() == text.length() ? Optional.ofNullable(path) : Optional.empty();
    }

    public String root() {
        return segments.get(0);
    }

    /**
     * Follows the segments from {@code first} on. Gives a missing node where the path leads nowhere.
     *
     * @param open reads an offloaded value that the path leads into
     */
    public JsonNode follow(JsonNode start, int first, UnaryOperator<JsonNode> open) {
        JsonNode value = start;
        for (int i = first; i < segments.size(); i++) {
            value = child(open.apply(value), segments.get(i));
        }
        return value;
    }

    private static JsonNode child(JsonNode parent, String segment) {
        if (!parent.isArray()) {
            return parent.path(segment);
        }
        if (segment.equals("length")) {
            return IntNode.valueOf(parent.size());
        }
        boolean index =
                !segment.isEmpty() && segment.length() < 10 && segment.chars().allMatch(c -> c >= '0' && c <= '9');
        return index ? parent.path(Integer.parseInt(segment)) : MissingNode.getInstance();
    }

    /** The segment that reads this key, whatever text it is. */
    public static String quote(String key) {
        return "['" + key.replace("\\", "\\\\").replace("'", "\\'") + "']";
    }
}
