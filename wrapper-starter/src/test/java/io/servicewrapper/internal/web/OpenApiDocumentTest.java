package io.servicewrapper.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.Json;
import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.ParseOptions;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class OpenApiDocumentTest {
    private static final String ENTRIES = """
            {"operations": {
              "place order": {"endpoint": "/shops/:shop/orders", "description": "Places an order",
                "sensitive_input_fields": ["pin", "lines[].code", "auth", "card.number"],
                "input": {"shop": {"type": "integer", "required": true}, "sku": {"type": "string", "required": true},
                          "speed": {"type": "string", "enum": ["slow", "fast"]}, "price": "money",
                          "pin": {"type": "string", "default": "hunter2"},
                          "auth": {"type": "object", "properties": {"key": {"type": "string", "default": "hunter4"}}},
                          "card": {"type": "object", "default": {"number": "hunter5"}},
                          "lines": {"type": "array", "items": {"type": "object",
                                    "properties": {"code": {"type": "string", "default": "hunter3"}}}}},
                "output": {"id": {"type": "uuid", "required": true}, "note": "string"}},
              "place_order": {"endpoint": "/shops/{key}/orders", "method": "GET",
                "input": {"limit": {"type": "integer", "required": true}, "tag": {"type": "array", "items": "string"},
                          "filter": "object"}},
              "convert": {"endpoint": "/convert", "output": {"pdf": "file"},
                "input": {"pages": {"type": "array", "items": "file", "required": true}, "cover": "content"}},
              "plant": {"endpoint": "/trees/{id}", "method": "PUT", "input": {"schema": {
                "$id": "https://example.com/tree", "$schema": "https://json-schema.org/draft/2020-12/schema",
                "type": "object", "required": ["id"], "additionalProperties": false,
                "$defs": {"a leaf": {"$anchor": "leaf", "type": "integer"}},
                "properties": {"id": {"type": "string"}, "children": {"type": "array", "items": {"$ref": "#"}},
                               "size": {"$ref": "#/$defs/a leaf"}, "age": {"$ref": "#leaf"},
                               "owner": {"$ref": "person.json"}, "data": {"const": {"$ref": "#/nowhere"}}}}}},
              "inner": {},
              "remote": {"endpoint": "/remote?key=hunter4"}}}
            """;
    private static final String PERSON = """
            {"type": "object", "properties": {"name": {"$ref": "#/$defs/name"}, "boss": {"$ref": "#"}},
             "$defs": {"name": {"type": "string"}}}
            """;
    private static final List<Contract> CONTRACTS =
            OperationsFileReader.read(Json.read(ENTRIES), name -> Optional.of(Json.read(PERSON)));
    private static final JsonNode DOCUMENT = OpenApiDocument.document(
            new OperationRegistry(
                    "shop",
                    CONTRACTS.stream()
                            .map(contract -> new Operation(
                                    contract,
                                    (input, call) -> input,
                                    !contract.name().equals("remote")))
                            .toList()),
            "2.1.0");
    private static final JsonNode ORDERS = DOCUMENT.path("paths").path("/shops/{shop}/orders");

    @Test
    void anOperationBringsItsSummaryTagsSecurityAndResponses() {
        JsonNode entries = Json.read("""
                {"security_schemes": {"key": {"type": "apiKey", "in": "header", "name": "X-Key"}},
                 "operations": {"a": {"endpoint": "/a", "summary": "Does A", "tags": ["Orders"],
                   "security": [{"key": []}, {"bearerAuth": []}],
                   "responses": {"200": "The order", "404": {"description": "No such order"}, "429": {}}}}}""");
        Contract contract =
                OperationsFileReader.read(entries, name -> Optional.empty()).get(0);

        JsonNode document = OpenApiDocument.document(
                new OperationRegistry("shop", List.of(new Operation(contract, (input, call) -> input, true))), null);

        JsonNode described = document.at("/paths/~1a/post");
        assertThat(faults(Json.text(document))).isEmpty();
        for (String key : List.of("summary", "tags", "security")) {
            assertThat(described.path(key)).isEqualTo(entries.at("/operations/a/" + key));
        }
        assertThat(described.at("/responses/200/description").asString()).isEqualTo("The order");
        assertThat(described.at("/responses/200/content").has("application/json"))
                .isTrue();
        assertThat(described.at("/responses/404/content")).isEqualTo(described.at("/responses/400/content"));
        assertThat(document.at("/components/securitySchemes/key/name").asString())
                .isEqualTo("X-Key");
        assertThat(document.at("/components/securitySchemes/bearerAuth/scheme").asString())
                .isEqualTo("bearer");
    }

    @Test
    void swaggersParserFindsNoFaultThoughItFindsThoseOfABrokenCopy() {
        assertThat(faults(Json.text(DOCUMENT))).isEmpty();
        assertThat(faults(Json.text(DOCUMENT).replace("\"in\":\"path\"", "\"in\":\"paths\"")))
                .isNotEmpty();
        assertThat(faults(Json.text(OpenApiDocument.document(new OperationRegistry("idle", List.of()), null))))
                .isEmpty();
    }

    @Test
    void onlyServedEndpointsShowAndNoSecret() {
        assertThat(DOCUMENT.path("paths").propertyNames())
                .containsExactly("/shops/{shop}/orders", "/convert", "/trees/{id}");
        assertThat(Json.text(DOCUMENT)).doesNotContain("hunter", "remote", "inner", "example.com");
        assertThat(Json.text(CONTRACTS.get(0).input().schemaWithNulls())).contains("hunter2");
    }

    @Test
    void theCommandsDocumentAddsHttpModeAndExternalOperationsAndNoSecret() {
        JsonNode entries = Json.read("""
                {"operations": {
                  "twin": {"endpoint": "/users/{name}", "method": "GET", "input": {"name": "string"}},
                  "own": {"endpoint": "/users/{id}", "method": "GET"},
                  "remote": {"endpoint": "/remote/:id?key=hunter1", "method": "PUT", "output": {"total": "number"}},
                  "plain one": {},
                  "mail": {"input": {"to": "string"},
                           "external": {"type": "rest", "endpoint": "http://127.0.0.1/hunter2"}}}}""");
        OperationRegistry all = new OperationRegistry(
                "shop",
                OperationsFileReader.read(entries, name -> Optional.empty()).stream()
                        .map(each -> new Operation(
                                each, (input, call) -> input, each.name().equals("own")))
                        .toList());

        JsonNode document = OpenApiDocument.document(all, all.all(), null);

        assertThat(faults(Json.text(document))).isEmpty();
        assertThat(document.path("paths").propertyNames())
                .containsExactly("/users/{id}", "/operations/twin", "/remote/{id}", "/api/plain%20one", "/api/mail");
        assertThat(document.findValuesAsString("x-execution")).containsExactly("http", "http", "http", "rest");
        assertThat(document.at("/paths/~1users~1{id}/get").has("x-served")).isFalse();
        assertThat(document.at("/paths/~1api~1mail/post/requestBody/content").propertyNames())
                .containsExactly("application/json");
        assertThat(Json.text(document)).contains("total").doesNotContain("hunter");
    }

    @Test
    void aSensitiveFieldShowsNoValueBehindAChoiceOrAsAnExample() {
        JsonNode entries = Json.read("""
                {"operations": {"pay": {"endpoint": "/pay", "sensitive_input_fields": ["pin", "card.number"],
                  "input": {"schema": {"type": "object",
                    "properties": {"pin": {"type": "string", "example": "hunter2"},
                                   "card": {"anyOf": [{"$ref": "#/$defs/card"}, {"type": "null"}]}},
                    "$defs": {"card": {"type": "object", "properties": {
                      "number": {"type": "string", "default": "hunter3"},
                      "brand": {"type": "string", "default": "visa"}}}}}}}}}
                """);
        Contract pay =
                OperationsFileReader.read(entries, name -> Optional.empty()).get(0);
        OperationRegistry operations =
                new OperationRegistry("shop", List.of(new Operation(pay, (input, call) -> input, true)));

        assertThat(Json.text(OpenApiDocument.document(operations, null)))
                .contains("visa")
                .doesNotContain("hunter");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0 | true  | {"sku": "a"}
            0 | true  | {"sku": "a", "speed": null, "price": null, "pin": null, "lines": [null, {"code": null}]}
            0 | false | {"sku": null}
            0 | false | {"sku": "a", "speed": "warp"}
            0 | false | {"sku": "a", "price": {"amount": 1}}
            3 | true  | {"size": 1, "age": 2, "children": [{"id": "b", "children": [{"id": "c"}]}]}
            3 | true  | {"owner": {"boss": {"name": "Ann"}}, "data": {"$ref": "#/nowhere"}}
            3 | false | {"children": [{"id": "b", "children": [{}]}]}
            3 | false | {"size": "1"}
            3 | false | {"size": null}
            3 | false | {"age": "2"}
            3 | false | {"other": 1}
            3 | false | {"owner": {"boss": {"name": 1}}}
            """)
    void theDocumentTakesTheBodiesThatTheContractTakes(int index, boolean valid, String body) {
        PayloadSchema input = CONTRACTS.get(index).input();
        ObjectNode path =
                index == 0 ? Json.object().put("shop", 1) : Json.object().put("id", "a");
        JsonNode operation = index == 0 ? ORDERS.path("post") : DOCUMENT.at("/paths/~1trees~1{id}/put");

        assertThat(input.validate(input.complete(path.setAll((ObjectNode) Json.read(body))))
                        .isEmpty())
                .isEqualTo(valid);
        assertThat(takes(operation.at("/requestBody/content/application~1json/schema"), body))
                .isEqualTo(valid);
    }

    @Test
    void theFieldsOfAGetAreItsParameters() {
        assertThat(ORDERS.at("/get/parameters")).isEqualTo(Json.read("""
                [{"name": "shop", "in": "path", "required": true, "schema": {"type": "string"}},
                 {"name": "limit", "in": "query", "required": true, "schema": {"type": "integer"}},
                 {"name": "tag", "in": "query", "required": false, "schema": {"type": "array", "items": {"type": "string"}}},
                 {"name": "filter", "in": "query", "required": false,
                  "content": {"application/json": {"schema": {"type": "object"}}}}]
                """));
        assertThat(ORDERS.path("get").has("requestBody")).isFalse();
    }

    @Test
    void aFormHasTheFieldsThatThePathLacks() {
        JsonNode form = ORDERS.at("/post/requestBody/content/application~1x-www-form-urlencoded");
        assertThat(form.at("/schema/properties").propertyNames())
                .containsExactly("sku", "speed", "price", "pin", "auth", "card", "lines");
        assertThat(form.at("/schema/required")).isEqualTo(Json.read("[\"sku\"]"));
        assertThat(form.path("encoding").propertyNames()).containsExactly("price", "auth", "card", "lines");
    }

    @Test
    void filesAreUploadsAndDownloads() {
        JsonNode convert = DOCUMENT.at("/paths/~1convert/post");
        JsonNode fields = convert.at("/requestBody/content/multipart~1form-data/schema/properties");
        assertThat(List.of(
                        fields.at("/pages/items"),
                        fields.path("cover"),
                        convert.at("/responses/200/content/*~1*/schema")))
                .allMatch(schema -> schema.path("format").asString("").equals("binary"));
    }

    @Test
    void operationsWithLikeNamesKeepTheirOwnOutputs() {
        String output = "/responses/200/content/application~1json/schema";
        assertThat(takes(ORDERS.path("post").at(output), "{\"note\": null}")).isFalse();
        assertThat(takes(ORDERS.path("get").at(output), "{\"note\": null}")).isTrue();
    }

    private static List<String> faults(String document) {
        ParseOptions options = new ParseOptions();
        options.setValidateInternalRefs(true);
        SwaggerParseResult result = new OpenAPIV3Parser().readContents(document, null, options);
        assertThat(result.isOpenapi31()).isTrue();
        return result.getMessages();
    }

    private static boolean takes(JsonNode schema, String value) {
        assertThat(schema.isObject()).isTrue();
        return SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                .getSchema(Json.shallowCopy(schema).set("components", DOCUMENT.path("components")))
                .validate(Json.read(value))
                .isEmpty();
    }
}
