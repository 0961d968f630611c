package io.servicewrapper.internal.web;

import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The named schemas of one document. */
final class OpenApiComponents {
    private static final String PREFIX = "#/components/schemas/";

    private final ObjectNode schemas = Json.object();

    /** Takes a name that OpenAPI allows and nothing else has, as near to the wish as can be. */
    String reserve(String wish) {
        String plain = wish.replaceAll("[^a-zA-Z0-9._-]", "_");
        String name = plain;
        for (int n = 2; schemas.has(name); n++) {
            name = plain + "-" + n;
        }
        schemas.putObject(name);
        return name;
    }

    void define(String name, JsonNode schema) {
        schemas.set(name, schema);
    }

    static String address(String name) {
        return PREFIX + name;
    }

    static ObjectNode reference(String name) {
        return Json.object().put("$ref", address(name));
    }

    JsonNode at(String address) {
        return schemas.path(address.substring(PREFIX.length()));
    }

    /** What a schema of this document says about each place. Its parts are the document's own nodes. */
    SchemaOutline outline(JsonNode schema) {
        return SchemaOutline.of(
                Json.shallowCopy(schema).set("components", Json.object().set("schemas", schemas)));
    }

    ObjectNode all() {
        return schemas;
    }
}
