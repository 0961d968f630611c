package io.servicewrapper.internal.cookbook;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.MissingNode;

/**
 * A path into a run's data, such as {@code steps.a.output.lines[0]}.
 *
 * @param text as it was written
 * @param segments never empty; an index is its digits
 * @param strict false where release 0.1.0 took it for plain text, so that a check may only warn of it
 */
public record Reference(String text, List<String> segments, boolean strict) {

    /** The roots that mean the same at every step. */
    static final Set<String> ROOTS = Set.of(
            "api_input",
            "context",
            "steps",
            "workflow_id",
            "correlation_id",
            "tenant_id",
            "workspace_id",
            "person_id",
            "_system",
            "delivery",
            "step_id");

    /** The roots that release 0.1.0 lacked. They give way to a field of the input, or a loop's item, of their name. */
    static final Set<String> YIELDING_ROOTS = Set.of("_system", "delivery", "step_id");

    public Reference(String text, List<String> segments) {
        this(text, segments, true);
    }

    /** Reads text that is one path and nothing else. */
    public static Optional<Reference> parse(String text) {
        ReferenceScanner scanner = new ReferenceScanner(text, 0);
        Reference path = scanner.path();
        return scanner.position() == text.length() ? Optional.ofNullable(path) : Optional.empty();
    }

    /** As {@link #parse}, for a path from one of the {@link #ROOTS}, whose keys may hold {@code @}, {@code :} and spaces. */
    static Optional<Reference> parseLoose(String text) {
        ReferenceScanner scanner = new ReferenceScanner(text, 0);
        return Optional.ofNullable(scanner.loosePath())
                .filter(path -> scanner.position() == text.length() && ROOTS.contains(path.root()))
                .map(Reference::lenient);
    }

    Reference lenient() {
        return new Reference(text, segments, false);
    }

    /** Whether {@code steps.<id>.output} stands from this segment on. */
    public boolean namesOutputAt(int at) {
        return segments.size() > at + 2
                && segments.get(at).equals("steps")
                && segments.get(at + 2).equals("output");
    }

    /** Whether it is the dispatcher's answer. Nothing that a caller sends may pass for that, not even as a loop's item. */
    public boolean isDeliveryResultAt(int at) {
        return segments.size() > at + 1
                && segments.get(at).equals("delivery")
                && segments.get(at + 1).equals("_result");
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

    /** The value at the whole path in a document outside any cookbook, where text has no {@code length}. */
    public JsonNode findIn(JsonNode document) {
        JsonNode value = document;
        for (String segment : segments) {
            value = value.isString() ? MissingNode.getInstance() : child(value, segment);
        }
        return value;
    }

    static JsonNode child(JsonNode parent, String segment) {
        if (parent.isString() && segment.equals("length")) {
            return IntNode.valueOf(parent.stringValue().length());
        }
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
