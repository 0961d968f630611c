package io.servicewrapper.internal.web;

import io.servicewrapper.internal.invoker.http.RequestPayloads;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.Json;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Describes what one endpoint takes: its parameters, and its body as JSON and as a form. */
final class OpenApiRequests {

    private final OpenApiComponents components;
    private final ObjectNode schema;
    private final SchemaOutline input;
    private final String method;
    private final List<String> pathFields;
    private final Set<String> fields = new LinkedHashSet<>();
    private final Set<String> required = new LinkedHashSet<>();

    OpenApiRequests(Contract contract, String method, List<String> pathFields, OpenApiComponents components) {
        this.components = components;
        this.schema =
                OpenApiSchemaImporter.add(contract.input().schemaWithNulls(), contract.name() + ".input", components);
        this.input = components.outline(schema);
        this.method = method;
        this.pathFields = pathFields;
        contract.sensitiveInputFields().forEach(this::hideValues);
        input.parts().forEach(part -> part.path("required").forEach(name -> required.add(name.stringValue())));
        fields.addAll(input.names());
        fields.addAll(required);
        pathFields.forEach(fields::remove);
        required.retainAll(fields);
    }

    /** @param pathNames what the document's path calls the variables, which another operation may have decided */
    void describe(ObjectNode operation, List<String> pathNames) {
        for (int i = 0; i < pathFields.size(); i++) {
            operation.withArrayProperty("parameters").add(parameter(pathNames.get(i), pathFields.get(i), "path", true));
        }
        if (RequestPayloads.inBody(method)) {
            operation
                    .putObject("requestBody")
                    .put("required", !required.isEmpty())
                    .set("content", bodies());
        } else {
            fields.forEach(name -> operation
                    .withArrayProperty("parameters")
                    .add(parameter(name, name, "query", required.contains(name))));
        }
    }

    private void hideValues(String sensitive) {
        String path = sensitive.replaceAll("\\[[^\\]]*]", "");
        hideValues(input, input.names().contains(sensitive) ? List.of(sensitive) : List.of(path.split("\\.", -1)));
    }

    private static void hideValues(SchemaOutline field, List<String> path) {
        hideValues(field, path, Collections.newSetFromMap(new IdentityHashMap<>()));
    }

    /** Hides them on the way to the field too, since the default of an object or a list holds those of its fields. */
    private static void hideValues(SchemaOutline field, List<String> path, Set<JsonNode> seen) {
        if (!seen.addAll(field.parts())) {
            return;
        }
        field.parts().forEach(part -> ((ObjectNode) part).remove(List.of("default", "examples", "example")));
        field.alternatives().forEach(option -> hideValues(option, path, seen));
        hideValues(field.items(), path, seen);
        if (path.isEmpty()) {
            field.names().forEach(name -> hideValues(field.field(name), path, seen));
        } else {
            hideValues(field.field(path.get(0)), path.subList(1, path.size()));
        }
    }

    private ObjectNode parameter(String name, String fieldName, String place, boolean needed) {
        SchemaOutline field = input.field(fieldName);
        ObjectNode parameter = Json.object().put("name", name).put("in", place).put("required", needed);
        if (field.keyword("description").isString()) {
            parameter.set("description", field.keyword("description"));
        }
        ObjectNode holder =
                isJsonText(field) ? parameter.putObject("content").putObject("application/json") : parameter;
        holder.set("schema", asText(field));
        return parameter;
    }

    /** Readers offer the first one, which is the form if that is how a file is sent. */
    private ObjectNode bodies() {
        ObjectNode bodies = Json.object();
        boolean files =
                fields.stream().anyMatch(name -> input.field(name).itemsOrSelf().isFile());
        if (files) {
            bodies.set("multipart/form-data", form(true));
        }
        boolean whole = pathFields.isEmpty();
        bodies.putObject("application/json").set("schema", whole ? schema : withoutPathFields(schema, Set.of()));
        if (!files && !fields.isEmpty()) {
            bodies.set("application/x-www-form-urlencoded", form(false));
            if (fields.stream().anyMatch(name -> input.field(name).itemsOrSelf().isContent())) {
                bodies.set("multipart/form-data", form(true));
            }
        }
        return bodies;
    }

    private ObjectNode form(boolean uploads) {
        ObjectNode media = Json.object();
        ObjectNode form = media.putObject("schema").put("type", "object");
        for (String name : fields) {
            SchemaOutline field = input.field(name);
            boolean upload = uploads && isUpload(field.itemsOrSelf());
            form.withObjectProperty("properties").set(name, upload ? asUpload(field) : asText(field));
            if (isJsonText(field)) {
                media.withObjectProperty("encoding").putObject(name).put("contentType", "application/json");
            }
        }
        required.forEach(name -> form.withArrayProperty("required").add(name));
        return media;
    }

    /** The caller gives these in the path, so the body must not ask for them. */
    private JsonNode withoutPathFields(JsonNode whole, Set<String> followed) {
        ObjectNode rest = Json.shallowCopy(whole);
        if (whole.has("properties")) {
            rest.set("properties", Json.shallowCopy(whole.path("properties")).remove(pathFields));
        }
        rest.remove(List.of("required", "allOf", "$ref"));
        whole.path("required")
                .valueStream()
                .filter(name -> !pathFields.contains(name.stringValue()))
                .forEach(name -> rest.withArrayProperty("required").add(name));
        whole.path("allOf").forEach(part -> rest.withArrayProperty("allOf").add(withoutPathFields(part, followed)));
        String address = whole.path("$ref").stringValue(null);
        if (address != null && !followed.contains(address)) {
            Set<String> more = new HashSet<>(followed);
            more.add(address);
            JsonNode target = withoutPathFields(components.at(address), more);
            if (rest.isEmpty()) {
                return target;
            }
            rest.withArrayProperty("allOf").add(target);
        }
        return rest;
    }

    /** A field as a query or a form gives it, where there is no null and no descriptor. */
    private static JsonNode asText(SchemaOutline field) {
        if (field.isEmpty()) {
            return Json.object().put("type", "string");
        }
        ObjectNode text = Json.shallowCopy(field.parts().get(0));
        if (isUpload(field)) {
            return text.put("type", "string").without("format");
        }
        if (text.has("type") && field.types().size() == 1) {
            text.put("type", field.types().get(0));
        }
        if (text.has("enum")) {
            text.set(
                    "enum",
                    Json.array()
                            .addAll(text.path("enum")
                                    .valueStream()
                                    .filter(each -> !each.isNull())
                                    .toList()));
        }
        if (text.has("items") && !field.items().isEmpty() && !isJsonText(field)) {
            text.set("items", asText(field.items()));
        }
        return text;
    }

    private static JsonNode asUpload(SchemaOutline field) {
        ObjectNode upload = field.types().contains("array")
                ? Json.object().put("type", "array").set("items", OpenApiResponses.binary())
                : OpenApiResponses.binary();
        return field.keyword("description").isString()
                ? upload.set("description", field.keyword("description"))
                : upload;
    }

    /** Whether a query or a form carries the field as JSON. */
    private static boolean isJsonText(SchemaOutline field) {
        List<String> types = field.itemsOrSelf().types();
        return !types.contains("string") && (types.contains("object") || types.contains("array"));
    }

    private static boolean isUpload(SchemaOutline field) {
        return field.isFile() || field.isContent();
    }
}
