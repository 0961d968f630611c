package io.servicewrapper.internal.web;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.invoker.http.PathTemplate;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.ApiDocumentation;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Builds the OpenAPI 3.1 document of a service from its contracts. It needs no web server. */
public final class OpenApiDocument {
    /** Spring MVC also takes {@code {*rest}} and {@code {id:regex}}. */
    private static final Pattern VARIABLE = Pattern.compile("\\{\\*?([^{}:]+)(?::(?:[^{}]|\\{[^{}]*})*)?}");

    private OpenApiDocument() {}

    /** Describes the endpoints that this service serves. Of any other operation, not even the name shows. */
    public static ObjectNode document(OperationRegistry operations, @Nullable String version) {
        ObjectNode document = Json.object().put("openapi", "3.1.0");
        document.putObject("info")
                .put("title", operations.service())
                .put("version", requireNonNullElse(version, "unversioned"));
        ObjectNode paths = document.putObject("paths");
        OpenApiComponents components = new OpenApiComponents();
        OpenApiResponses responses = new OpenApiResponses(components);
        ObjectNode schemes = Json.object();
        Map<String, String> pathsByForm = new HashMap<>();
        for (Operation operation : operations.all()) {
            Contract contract = operation.contract();
            String endpoint = contract.endpoint();
            if (!operation.direct() || endpoint == null) {
                continue;
            }
            String own = VARIABLE.matcher(new PathTemplate(endpoint).route()).replaceAll("{$1}");
            // OpenAPI forbids two paths that differ only in the names of their variables.
            String path = pathsByForm.computeIfAbsent(VARIABLE.matcher(own).replaceAll("{}"), form -> own);
            ObjectNode described = paths.withObjectProperty(path)
                    .putObject(contract.method().toLowerCase(Locale.ROOT))
                    .put("operationId", contract.name())
                    .put("summary", contract.name());
            addDocumentation(contract.documentation(), described, schemes);
            if (!contract.description().isEmpty()) {
                described.put("description", contract.description());
            }
            new OpenApiRequests(contract, variables(own), components).describe(described, variables(path));
            described.set("responses", responses.of(contract));
        }
        document.putObject("components").set("schemas", components.all());
        if (!schemes.isEmpty()) {
            document.withObjectProperty("components").set("securitySchemes", schemes);
        }
        return document;
    }

    private static void addDocumentation(ApiDocumentation given, ObjectNode described, ObjectNode schemes) {
        if (!given.summary().isEmpty()) {
            described.put("summary", given.summary());
        }
        given.tags().forEach(tag -> described.withArrayProperty("tags").add(tag));
        if (given.security().isArray()) {
            described.set("security", given.security());
            schemes.setAll(given.securitySchemes());
        }
    }

    private static List<String> variables(String path) {
        return VARIABLE.matcher(path).results().map(match -> match.group(1)).toList();
    }
}
