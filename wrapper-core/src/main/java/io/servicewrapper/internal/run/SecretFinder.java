package io.servicewrapper.internal.run;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.ReferenceLookup;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.StringNode;

/** Finds the values behind a task's sensitive fields, and those that they were made from. */
public final class SecretFinder {

    private final ReferenceLookup lookup;
    private final Set<JsonNode> found = new LinkedHashSet<>();

    private SecretFinder(ReferenceLookup lookup) {
        this.lookup = lookup;
    }

    /**
     * The secrets, each as {@code {name, value}}. It follows the template and not the resolved input, so that a secret
     * is found even when another field cannot be resolved.
     *
     * @param fields names, or paths with dots
     */
    public static List<JsonNode> find(JsonTemplate input, List<String> fields, ReferenceLookup lookup) {
        SecretFinder finder = new SecretFinder(lookup);
        for (String field : fields) {
            finder.inTemplate(input, List.of(field), field);
            finder.inTemplate(input, List.of(field.split("\\.", -1)), field);
        }
        return List.copyOf(finder.found);
    }

    private void inTemplate(JsonTemplate template, List<String> path, String name) {
        if (template instanceof JsonTemplate.Items list) {
            list.items().forEach(item -> inTemplate(item, path, name));
        } else if (template instanceof JsonTemplate.Fields object && !path.isEmpty()) {
            Optional.ofNullable(object.fields().get(path.get(0)))
                    .ifPresent(field -> inTemplate(field, path.subList(1, path.size()), path.get(0)));
        } else {
            inValue(fill(template), path, name);
            if (path.isEmpty()) {
                template.walk("", (place, part) -> inSource(part, name));
            }
        }
    }

    /** What a helper is given is as secret as what it gives. */
    private void inSource(JsonTemplate part, String name) {
        if (part instanceof JsonTemplate.Whole whole) {
            List<String> source = whole.reference().segments();
            inValue(fill(whole), List.of(), source.get(source.size() - 1));
        } else if (part instanceof JsonTemplate.Call call) {
            inValue(fill(call), List.of(), name);
            if (call.argument() instanceof JsonTemplate.Literal constant && !Json.absent(constant.value())) {
                inValue(constant.value(), List.of(), name);
                // The cookbook holds it as it was written, which may be with escapes.
                inValue(StringNode.valueOf(call.text()), List.of(), name);
            }
        }
    }

    private void inValue(JsonNode value, List<String> path, String name) {
        if (path.isEmpty()) {
            if (!Json.absent(value)) {
                found.add(Json.object().put("name", name).set("value", value));
            }
        } else if (value.isArray()) {
            value.forEach(item -> inValue(item, path, name));
        } else if (DescriptorFormat.isOffloaded(value)) {
            inValue(lookup.expand(value), path, name);
        } else {
            inValue(value.path(path.get(0)), path.subList(1, path.size()), path.get(0));
        }
    }

    private JsonNode fill(JsonTemplate template) {
        try {
            return template.fill(lookup);
        } catch (FailureException reportedByTheStepItself) {
            return MissingNode.getInstance();
        }
    }
}
