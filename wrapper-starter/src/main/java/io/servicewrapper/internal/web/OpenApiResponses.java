package io.servicewrapper.internal.web;

import io.servicewrapper.internal.invoker.http.FileFields;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Describes what endpoints answer. */
final class OpenApiResponses {
    private static final String PROBLEM = """
            {"type": "object", "description": "Problem details (RFC 9457)",
             "required": ["type", "title", "status", "detail", "code", "details"],
             "properties": {
               "type": {"type": "string"}, "title": {"type": "string"}, "status": {"type": "integer"},
               "detail": {"type": "string"}, "instance": {"type": "string"},
               "code": {"type": "string", "examples": ["INVALID_INPUT"]},
               "details": {"type": "array", "items": {},
                           "description": "For invalid input, the path and the message of each fault"}}}
            """;
    private static final String JSON_API = """
            {"type": "object", "description": "JSON:API errors, one for each detail", "required": ["errors"],
             "properties": {"errors": {"type": "array", "minItems": 1, "items": {
               "type": "object", "required": ["status", "code", "title", "detail"],
               "properties": {
                 "status": {"type": "string"}, "code": {"type": "string"}, "title": {"type": "string"},
                 "detail": {"type": "string"}, "meta": {"type": "object"},
                 "source": {"type": "object", "properties": {"pointer": {"type": "string"}}}}}}}}
            """;

    private final OpenApiComponents components;
    private final ObjectNode errors = Json.object();

    OpenApiResponses(OpenApiComponents components) {
        this.components = components;
        errors.putObject("application/problem+json")
                .set("schema", OpenApiSchemaImporter.add(Json.read(PROBLEM), "Problem", components));
        errors.putObject("application/vnd.api+json")
                .set("schema", OpenApiSchemaImporter.add(Json.read(JSON_API), "JsonApiErrors", components));
    }

    ObjectNode of(Contract contract) {
        ObjectNode responses = Json.object().set("200", success(contract));
        responses
                .putObject("400")
                .put("description", "The input breaks the contract")
                .set("content", errors);
        responses.putObject("default").put("description", "Any other failure").set("content", errors);
        contract.documentation().responses().forEach((status, given) -> {
            if (!responses.has(status)) {
                ObjectNode added = responses.putObject(status).put("description", "Status " + status);
                if (status.startsWith("4") || status.startsWith("5")) {
                    added.set("content", errors);
                }
            }
            responses.withObjectProperty(status).setAll(Json.shallowCopy(given));
        });
        return responses;
    }

    /** The wrapper does not answer for such an operation, so its error formats do not apply. */
    ObjectNode ofUnserved(Contract contract) {
        ObjectNode responses = of(contract);
        for (JsonNode response : responses) {
            if (errors.equals(response.path("content"))) {
                ((ObjectNode) response).remove("content");
            }
        }
        return responses;
    }

    /** Bytes. OpenAPI 3.1 needs only the media type, but many tools still look for the format. */
    static ObjectNode binary() {
        return Json.object()
                .put("type", "string")
                .put("format", "binary")
                .put("contentMediaType", "application/octet-stream");
    }

    private ObjectNode success(Contract contract) {
        SchemaOutline output = contract.output().outline();
        ObjectNode success = Json.object().put("description", "The output");
        ObjectNode content = success.putObject("content");
        if (output.names().size() == 1 && FileFields.single(output).isPresent()) {
            success.put("description", "The file, or its descriptor for a caller who asks for JSON");
            success.putObject("headers")
                    .putObject("Content-Disposition")
                    .put("description", "The file's name")
                    .putObject("schema")
                    .put("type", "string");
            content.putObject("*/*").set("schema", binary());
        }
        content.putObject("application/json")
                .set(
                        "schema",
                        OpenApiSchemaImporter.add(
                                contract.output().schemaWithNulls(), contract.name() + ".output", components));
        return success;
    }
}
