package io.servicewrapper.internal.invoker.external;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.POJONode;
import tools.jackson.databind.node.StringNode;

/**
 * Builds JSON from paths and constants: {@code {"to[0].email": "$.recipient", "from": "desk"}}. Its shape is fixed at
 * start-up, and a value that it copies is never read as a path or a variable. What a path does not find is left out.
 */
public final class JsonMapping {

    /** Where paths get their values. */
    public interface Source {

        /** The value at the path, or a missing node. The outline is what the contract says about its target. */
        JsonNode read(Reference path, SchemaOutline target);
    }

    private static final Pattern SEGMENT =
            Pattern.compile("\\G(?:\\[(\\d{1,3})]|\\['([^']*)']|(?:^|(?<!^)\\.)([^.\\[\\]]+))");
    private static final SchemaOutline UNKNOWN = SchemaOutline.of(MissingNode.getInstance());

    /** The result, with a {@code POJONode} of a {@link Reference} for each path. */
    private final JsonNode template;

    private final SchemaOutline targets;

    private JsonMapping(JsonNode template, SchemaOutline targets) {
        this.template = template;
        this.targets = targets;
    }

    /** The mapping under the key, whose paths read the operation's input. With none, the input passes as it is. */
    public static JsonMapping input(ExternalSpec spec, String key) {
        return input(spec, key, target -> false);
    }

    /** As {@link #input(ExternalSpec, String)}. What a variable puts under one of the chosen targets is a secret. */
    public static JsonMapping input(ExternalSpec spec, String key, Predicate<String> isSecret) {
        return new JsonMapping(template(spec, key, true, isSecret), UNKNOWN);
    }

    /** The mapping under the key, whose paths read a reply. With none, the reply passes as it is. */
    public static JsonMapping output(ExternalSpec spec, String key) {
        return new JsonMapping(
                template(spec, key, false, target -> false),
                spec.contract().output().outline());
    }

    /** The entry's {@code mapping}, for {@link #input} and {@link #output}. */
    public static ExternalSpec section(ExternalSpec spec) {
        ExternalSpec section = spec.child("mapping");
        section.keys("input", "output");
        for (String key : section.names()) {
            if (JsonPathParser.isPath(section.written(key)) && !key.equals("input") && !key.equals("output")) {
                section.faultOnce(key, "belongs under \"input\" or \"output\".");
            }
        }
        return section;
    }

    public JsonNode apply(JsonNode value) {
        return apply((path, target) -> JsonPathParser.read(value, path));
    }

    public JsonNode apply(Source source) {
        JsonNode result = build(template, targets, source);
        return result.isMissingNode() ? Json.object() : result;
    }

    private static JsonNode build(JsonNode template, SchemaOutline target, Source source) {
        if (template instanceof POJONode node) {
            return source.read((Reference) node.getPojo(), target);
        }
        if (template.isEmpty()) {
            return template;
        }
        JsonNode built = template.isArray() ? items(template, target, source) : fields(template, target, source);
        return built.isEmpty() ? MissingNode.getInstance() : built;
    }

    private static JsonNode fields(JsonNode template, SchemaOutline target, Source source) {
        ObjectNode object = Json.object();
        for (Map.Entry<String, JsonNode> field : template.properties()) {
            JsonNode value = build(field.getValue(), target.field(field.getKey()), source);
            if (!value.isMissingNode()) {
                object.set(field.getKey(), value);
            }
        }
        return object;
    }

    /** An absent item becomes null if another follows, since positions may carry meaning. */
    private static JsonNode items(JsonNode template, SchemaOutline target, Source source) {
        ArrayNode array = Json.array();
        for (int at = 0; at < template.size(); at++) {
            JsonNode value = build(template.get(at), target.items(), source);
            if (!value.isMissingNode()) {
                while (array.size() < at) {
                    array.addNull();
                }
                array.add(value);
            }
        }
        return array;
    }

    private static JsonNode template(ExternalSpec spec, String key, boolean readsInput, Predicate<String> isSecret) {
        if (!spec.has(key) || JsonPathParser.isPath(spec.written(key))) {
            return value(spec, key, spec.has(key) ? spec.written(key) : StringNode.valueOf("$"), readsInput, false);
        }
        ExternalSpec targets = spec.child(key);
        JsonNode root = MissingNode.getInstance();
        for (String target : targets.names()) {
            JsonNode value = value(targets, target, targets.written(target), readsInput, isSecret.test(target));
            try {
                root = put(root, SEGMENT.matcher(target), 0, target, value);
            } catch (IllegalArgumentException e) {
                targets.fault(target, String.valueOf(e.getMessage()));
            }
        }
        return root;
    }

    private static JsonNode value(ExternalSpec spec, String key, JsonNode written, boolean readsInput, boolean secret) {
        if (JsonPathParser.isPath(written)) {
            String text = written.stringValue();
            return new POJONode(
                    readsInput ? JsonPathParser.intoInput(spec, key, text) : JsonPathParser.parse(spec, key, text));
        }
        return written.isString()
                ? StringNode.valueOf(
                        secret ? spec.fillSecret(key, written.stringValue()) : spec.fill(key, written.stringValue()))
                : JsonTreeRewriter.map(written, (name, child) -> value(spec, key, child, readsInput, secret));
    }

    /** A copy of the node with the value at the target's segments from {@code at} on. */
    private static JsonNode put(JsonNode node, Matcher segments, int at, String target, JsonNode value) {
        boolean isEnd = at > 0 && at == target.length();
        if (!isEnd && !segments.find()) {
            throw new IllegalArgumentException("is not a target. Write it as a.b[0].c, or as ['any key'].");
        }
        String index = isEnd ? null : segments.group(1);
        if (!node.isMissingNode() && (isEnd || (index == null ? !node.isObject() : !node.isArray()))) {
            throw new IllegalArgumentException("clashes with an earlier target. Remove one of them.");
        }
        if (isEnd) {
            return value;
        }
        if (index == null) {
            String name = requireNonNullElse(segments.group(2), segments.group(3));
            return Json.shallowCopy(node).set(name, put(node.path(name), segments, segments.end(), target, value));
        }
        int position = Integer.parseInt(index);
        ArrayNode array = Json.array().addAll(node.values());
        while (array.size() <= position) {
            array.add(MissingNode.getInstance());
        }
        array.set(position, put(array.get(position), segments, segments.end(), target, value));
        return array;
    }
}
