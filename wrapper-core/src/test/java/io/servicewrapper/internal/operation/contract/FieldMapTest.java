package io.servicewrapper.internal.operation.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class FieldMapTest {
    static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }

    static List<String> paths(PayloadSchema shape, String value) {
        return shape.validate(shape.complete(json(value))).stream()
                .map(DocumentFault::path)
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'string'   | ''                                     | 5
            'number'   | -0.5                                   | '5'
            'number'   | 1e400                                  | 1e999999999
            'integer'  | 3.0                                    | 9007199254740993.5
            'integer'  | 123456789012345678901234567890         | 1e-999999999
            'boolean'  | false                                  | 'true'
            'object'   | {}                                     | []
            'array'    | []                                     | {}
            'datetime' | '2024-02-29T23:59:59.123+05:30'        | '2023-02-29T10:00:00Z'
            'datetime' | '2024-01-01T10:00:00+01'               | '2024-01-01T10:00:00+19'
            'datetime' | '2024-01-01T10:00Z'                    | '2024-01-01T10:00:00'
            'date'     | '2024-02-29'                           | '2024-13-01'
            'email'    | 'first.last+tag@example.co.uk'         | 'a..b@example.org'
            'url'      | 'http://my_host:80/a?b=c#d'            | 'example.org/a'
            'uuid'     | '3F2504E0-4F89-41D3-9A0C-0305E82C3301' | '3f2504e0-4f89-11d3-9a0c-0305e82c3301'
            'objectId' | '507f1f77bcf86cd799439011'             | '507f1f77bcf86cd79943901'
            'money'    | {'amount': 19.90, 'currency': 'EUR'}   | {'amount': 19.90, 'currency': 'EUX'}
            'content'  | 'text'                                 | 5
            'file'     | {'type': 'inline', 'content': 'a'}     | {'type': 'inline'}
            {'type': 'number', 'max': 0.3}          | 0.30   | 0.30000000000000000001
            {'type': 'money', 'min': 0}             | {'amount': 0, 'currency': 'CZK'} | {'amount': -1, 'currency': 'CZK'}
            {'type': 'string', 'maxLength': 1}      | '😀'   | 'ab'
            {'type': 'array', 'minLength': 1}       | [null] | []
            {'type': 'string', 'pattern': '^a+$'}   | 'aa'   | 'aa\\n'
            {'type': 'number', 'enum': [1, 2]}      | 1.0    | 3
            {'type': 'string', 'required': true}    | ''     | null
            """)
    void aFieldTakesTheFirstValueAndRefusesTheSecond(String field, String good, String bad) {
        PayloadSchema shape = FieldMapSchemas.of(json("{'v': " + field + "}"));
        assertThat(paths(shape, "{'v': " + good + ", 'extra': 1}")).isEmpty();
        assertThat(paths(shape, "{'v': " + bad + "}"))
                .singleElement()
                .asString()
                .startsWith("v");
    }

    @Test
    void everyFaultHasItsPathAndHidesItsValue() {
        PayloadSchema shape = FieldMapSchemas.of(json("""
                {'type': {'type': 'string', 'enum': ['retail']}, 'a b': 'date', 'required': 'string',
                 'lines': {'items': {'properties': {'qty': {'type': 'integer', 'min': 1, 'required': true}}}}}"""));
        String value = "{'type': 'secret', 'a b': 'secret', 'required': null, 'lines': [{'qty': 1}, {'qty': 0}, {}]}";
        assertThat(paths(shape, value)).containsExactly("type", "['a b']", "lines[1].qty", "lines[2].qty");
        assertThat(shape.validate(json(value)).toString()).doesNotContain("secret");
        assertThat(paths(shape, "[]")).containsExactly("");
    }

    @Test
    void defaultsAndFallbacksAreFilledInACopyAtAnyDepth() {
        PayloadSchema shape = FieldMapSchemas.of(json("""
                {'lines': {'items': {'properties': {'qty': {'type': 'number', 'default': 1.50},
                   'kind': {'type': 'string', 'enum': ['a', 'other'], 'fallback': 'other'}}}},
                 'options': {'default': {}, 'properties': {'gift': {'default': false, 'required': true}}}}"""));
        String given = "{'lines': [{'qty': null, 'kind': 'new'}, {'qty': 0, 'kind': null}]}";
        JsonNode value = json(given);
        assertThat(shape.complete(value))
                .hasToString(
                        json("{'lines': [{'qty': 1.50, 'kind': 'other'}, {'qty': 0, 'kind': null}], 'options': {'gift': false}}")
                                .toString());
        assertThat(value).isEqualTo(json(given));
    }

    @Test
    void textsAreReadAsTheirFieldsTypes() {
        PayloadSchema shape = FieldMapSchemas.of(json("""
                {'n': 'integer', 'b': 'boolean', 'zip': 'string', 'ids': {'items': 'number'}, 'tags': 'array',
                 'price': 'money', 'bad': 'number', 'blank': 'number'}"""));
        assertThat(shape.coerce(Map.of(
                        "n",
                        List.of("007"),
                        "b",
                        List.of("true"),
                        "zip",
                        List.of("01,2"),
                        "ids",
                        List.of("1,2.50"),
                        "tags",
                        List.of("a,b", "c"),
                        "price",
                        List.of("{\"amount\": 1}"),
                        "bad",
                        List.of("1x"),
                        "blank",
                        List.of(""),
                        "other",
                        List.of("5"))))
                .isEqualTo(json("""
                        {'n': 7, 'b': true, 'zip': '01,2', 'ids': [1, 2.50], 'tags': ['a,b', 'c'],
                         'price': {'amount': 1}, 'bad': '1x', 'blank': null, 'other': '5'}"""));
    }

    @Test
    void aPatternThatWouldBacktrackEnds() {
        PayloadSchema shape = FieldMapSchemas.of(json("{'v': {'type': 'string', 'pattern': '^(a+)+$'}}"));
        assertThat(paths(shape, "{'v': '" + "a".repeat(50_000) + "!'}")).containsExactly("v");
    }

    @Property(seed = "7", tries = 200)
    void anyTextGivesAtMostFaultsOfItsOwnField(@ForAll @StringLength(max = 40) String text) {
        for (String type : FieldType.labels()) {
            PayloadSchema shape = FieldMapSchemas.of(Json.object().put("v", type));
            assertThat(shape.validate(shape.coerce(Map.of("v", List.of(text)))))
                    .allMatch(fault -> fault.path().startsWith("v"));
        }
    }
}
