package io.servicewrapper.internal.web;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.invoker.http.PathTemplate;
import io.servicewrapper.internal.invoker.http.PercentEncoding;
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
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Builds the OpenAPI 3.1 document of a service from its contracts. It needs no web server. */
public final class OpenApiDocument {
    /** Spring MVC also takes {@code {*rest}} and {@code {id:regex}}. */
    private static final Pattern VARIABLE = Pattern.compile("\\{\\*?([^{}:]+)(?::(?:[^{}]|\\{[^{}]*})*)?}");

    private final ObjectNode paths = Json.object();
    private final ObjectNode schemes = Json.object();
    private final OpenApiComponents components = new OpenApiComponents();
    private final OpenApiResponses responses = new OpenApiResponses(components);
    private final Map<String, String> pathsByForm = new HashMap<>();

    private OpenApiDocument() {}

    /** Describes the endpoints that this service serves. Of any other operation, not even the name shows. */
    public static ObjectNode document(OperationRegistry operations, @Nullable String version) {
        return document(operations, List.of(), version);
    }

    /** Also describes those of {@code others} that run in HTTP mode or are external, and marks them as not served. */
    public static ObjectNode document(OperationRegistry served, List<Operation> others, @Nullable String version) {
        OpenApiDocument builder = new OpenApiDocument();
        for (Operation operation : served.all()) {
            Contract contract = operation.contract();
            String endpoint = contract.endpoint();
            if (operation.direct() && endpoint != null) {
                builder.add(contract, path(endpoint), contract.method(), true);
            }
        }
        others.stream()
                .filter(each -> !each.direct() && each.cookbook().isEmpty())
                .forEach(each -> builder.addUnserved(each.contract()));
        ObjectNode document = Json.object().put("openapi", "3.1.0");
        document.putObject("info")
                .put("title", served.service())
                .put("version", requireNonNullElse(version, "unversioned"));
        document.set("paths", builder.paths);
        document.putObject("components").set("schemas", builder.components.all());
        if (!builder.schemes.isEmpty()) {
            document.withObjectProperty("components").set("securitySchemes", builder.schemes);
        }
        return document;
    }

    /** Nothing of an {@code external} shows but its type, since its address may be a secret. */
    private void addUnserved(Contract contract) {
        String name = PercentEncoding.component(contract.name());
        String own = path(requireNonNullElse(contract.endpoint(), "/api/" + name));
        String method = contract.method();
        // Several operations may call one endpoint, and OpenAPI has room for one.
        for (String free = "/operations/" + name; isTaken(own, method); free += "_") {
            own = free;
            method = "POST";
        }
        JsonNode external = contract.external();
        String kind =
                external == null ? "http" : external.path("type").asString("").toLowerCase(Locale.ROOT);
        String note = external == null
                ? "The wrapped service runs this operation. The wrapper serves no route for it."
                : "This external operation runs only as a step of a workflow. No route is served for it.";
        add(contract, own, method, false)
                .put("description", (contract.description() + "\n\n" + note).strip())
                .put("x-served", false)
                .put("x-execution", kind);
    }

    private boolean isTaken(String own, String method) {
        return paths.path(pathsByForm.getOrDefault(form(own), own)).has(method.toLowerCase(Locale.ROOT));
    }

    private ObjectNode add(Contract contract, String own, String method, boolean served) {
        // OpenAPI forbids two paths that differ only in the names of their variables.
        String path = pathsByForm.computeIfAbsent(form(own), form -> own);
        ObjectNode described = paths.withObjectProperty(path)
                .putObject(method.toLowerCase(Locale.ROOT))
                .put("operationId", contract.name())
                .put("summary", contract.name());
        addDocumentation(contract.documentation(), described, schemes);
        if (!contract.description().isEmpty()) {
            described.put("description", contract.description());
        }
        new OpenApiRequests(contract, method, variables(own), components).describe(described, variables(path));
        if (!served && described.at("/requestBody/content") instanceof ObjectNode bodies) {
            bodies.remove("application/x-www-form-urlencoded");
        }
        return described.set("responses", served ? responses.of(contract) : responses.ofUnserved(contract));
    }

    private static String path(String endpoint) {
        return VARIABLE.matcher(new PathTemplate(endpoint).route()).replaceAll("{$1}");
    }

    private static String form(String path) {
        return VARIABLE.matcher(path).replaceAll("{}");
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
