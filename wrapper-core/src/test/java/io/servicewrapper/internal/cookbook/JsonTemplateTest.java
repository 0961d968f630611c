package io.servicewrapper.internal.cookbook;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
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

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {{normalizeString(' <b>a</b>\u00a0\t\ufeff\u2003 ž→ẞ Ж\u0085 ')}} | ba/b žẞ
            {{webalizeString('A/B & C_d (1)')}}         | a/b-&-c_d-(1)
            {{webalizeString("Straße Łódź")}}           | straße-łodz
            {{webalizeString(' ! İt^s a - b`¨¯´·¸; ?')}} | its-a-b
            {{webalizeString('--a--')}}                 | -a-
            <{{ normalizeString ( null ) }}{{normalizeString(undefined)}}> | <>
            {{normalizeString(-1.50)}}{{normalizeString(true)}}            | -1.50true
            {{webalizeString(normalizeString(list[0].id))}}                | x
            {{normalizeString('{{n}} it\\'s')}}         | {{n}} it's
            {{other('{{n}}')}}                          | {{other('1.50')}}
            {{normalizeString(other(n))}}               | {{normalizeString(other(n))}}
            {{raw.length}}                              | 5
            """)
    void helpersMakeTheTextThatNodeJsMakes(String template, String expected) {
        assertThat(Json.text(fill(StringNode.valueOf(template), DATA))).isEqualTo(expected);
    }

    @Test
    void callsThatNestWithoutEndStayText() {
        String text = "{{" + "normalizeString(".repeat(50_000) + "n" + ")".repeat(50_000) + "}}";

        assertThat(JsonTemplate.of(StringNode.valueOf(text)).warning()).contains("at most 32 deep");
    }

    @Property(seed = "7", tries = 300)
    void anyTextInQuotesReachesAHelperAsItIs(@ForAll String value) {
        String call = "{{normalizeString('" + value.replace("\\", "\\\\").replace("'", "\\'") + "')}}";

        assertThat(fill(StringNode.valueOf(call), DATA))
                .isEqualTo(fill(
                        StringNode.valueOf("{{normalizeString(v)}}"),
                        Json.object().put("v", value)));
    }

    @Provide
    Arbitrary<String> pieces() {
        return Arbitraries.of(
                        "{{",
                        "{{api_input.",
                        "}}",
                        "}}",
                        "steps",
                        "normalizeString(",
                        "f(",
                        ")",
                        ")}}",
                        "'",
                        "\\",
                        "[",
                        "]",
                        ".",
                        "a",
                        " ",
                        ":",
                        "@",
                        "1e999999",
                        "null",
                        ",")
                .list()
                .ofMaxSize(9)
                .map(list -> String.join("", list));
    }

    @Property(seed = "7", tries = 3000)
    void textWithNoPlainPathAndNoKnownHelperStaysAsItIs(@ForAll("pieces") String text) {
        JsonTemplate template = JsonTemplate.of(StringNode.valueOf(text));
        List<JsonTemplate> read =
                template instanceof JsonTemplate.Text ? List.copyOf(template.parts()) : List.of(template);

        if (read.stream().noneMatch(part -> part instanceof JsonTemplate.Whole || part instanceof JsonTemplate.Call)) {
            assertThat(fill(StringNode.valueOf(text), DATA).stringValue()).isEqualTo(text);
        }
    }

    @Property(seed = "7", tries = 300)
    void aKeyWithSignsAndInnerSpacesIsReadAfterAKnownRoot(
            @ForAll @Chars({'a', 'é', '1', '@', ':', ' '}) @StringLength(max = 8) String inner) {
        String key = "@" + inner + ":";
        JsonNode data = Json.object().set("api_input", Json.object().put(key, 1));

        assertThat(fill(StringNode.valueOf("{{ api_input." + key + " }}"), data).intValue())
                .isEqualTo(1);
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
