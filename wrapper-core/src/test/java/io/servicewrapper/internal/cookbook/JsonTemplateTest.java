package io.servicewrapper.internal.cookbook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

class JsonTemplateTest {

    private static final JsonNode DATA = Json.read("""
            {"n": 1.50, "none": null, "list": [{"id": "x"}], "a.b": 3, "it's }}": 4, "नाम": "e", "map": {"length": 9, "0": "z"}, "raw": "{{n}}"}""");

    private static JsonNode fill(JsonNode source, JsonNode data) {
        return JsonTemplate.of(source).fill(new ReferenceLookup() {
            @Override
            public JsonNode find(Reference reference) {
                return reference.follow(data, 0, value -> value);
            }

            @Override
            public JsonNode expand(JsonNode value) {
                return value;
            }

            @Override
            public RunLimits limits() {
                return RunLimits.DEFAULTS;
            }
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "{{n}}"                     | 1.50
            "$.list[0].id"              | "x"
            "{{  list.length }}"        | 1
            "{{map.length}}{{map.0}}"   | "9z"
            "{{['a.b']}}"               | 3
            "{{['it\\\\'s }}']}}"       | 4
            "$.नाम"                     | "e"
            "{{none}}/{{list}}"         | "null/[{\\"id\\":\\"x\\"}]"
            "{{{n}}}"                   | "{1.50}"
            "<{{raw}}>"                 | "<{{n}}>"
            "$.50 each"                 | "$.50 each"
            "{{}} {{#if}} {{n ${HOME}"  | "{{}} {{#if}} {{n ${HOME}"
            {"a":"{{gone}}","b":["$.list[9]"]} | {"b":[null]}
            {"a":{"$literal":"{{n}}"}}  | {"a":"{{n}}"}
            """)
    void referencesAreFilledAndAllElseStaysAsItIs(String template, String expected) {
        assertThat(Json.text(Json.array().add(fill(Json.read(template), DATA)))).isEqualTo("[" + expected + "]");
    }

    @Test
    void aMissingValueInsideTextIsNamed() {
        assertThatThrownBy(() -> fill(StringNode.valueOf("Dear {{nmae}}"), DATA))
                .isInstanceOf(FailureException.class)
                .hasMessageContaining("{{nmae}}");
    }

    @Property(seed = "7", tries = 300)
    void anyKeyCanBeReachedInQuotesAndAnyValueComesOutUnread(@ForAll String key, @ForAll String value) {
        String path = "<{{['" + key.replace("\\", "\\\\").replace("'", "\\'") + "']}}>";

        assertThat(fill(StringNode.valueOf(path), Json.object().put(key, "{{n}}" + value))
                        .stringValue())
                .isEqualTo("<{{n}}" + value + ">");
    }
}
