package io.servicewrapper.internal.operation.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class TextCoercionTest {
    @Test
    void aFieldWithoutATypeTakesThatOfItsAlternativesOrItsValues() {
        SchemaOutline outline = SchemaOutline.of(Json.read("""
                {"$defs": {"count": {"type": "integer"}},
                 "properties": {
                   "limit": {"anyOf": [{"$ref": "#/$defs/count"}, {"type": "null"}]},
                   "ids": {"anyOf": [{"type": "array", "items": {"type": "integer"}}, {"type": "null"}]},
                   "either": {"oneOf": [{"type": "boolean"}, {"type": "number"}]},
                   "text": {"anyOf": [{"type": "string"}, {"type": "integer"}]},
                   "level": {"enum": [1, 2]}, "agreed": {"const": true}}}
                """));
        Map<String, List<String>> texts = Map.of(
                "limit",
                List.of("5"),
                "ids",
                List.of("1,2"),
                "either",
                List.of("2"),
                "text",
                List.of("7"),
                "level",
                List.of("2"),
                "agreed",
                List.of("yes"));

        assertThat((JsonNode) TextCoercion.object(outline, texts)).isEqualTo(Json.read("""
                {"limit": 5, "ids": [1, 2], "either": 2, "text": "7", "level": 2, "agreed": true}
                """));
    }
}
