package io.servicewrapper.internal.document;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.core.JsonParser;

class YamlToJsonConverterTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            [19.90, -3, 1e3, 007, 0x1F, 1_000] | [19.90,-3,1e3,"007","0x1F","1_000"]
            [on, 12:30, 2030-01-31, 0.00000010] | ["on","12:30","2030-01-31",0.00000010]
            [12345678901234567890123, '~']     | [12345678901234567890123,"~"]
            [true, False, NO, ~, null]         | [true,false,"NO",null,null]
            ['true', "5", '', !!str 5]         | ["true","5","","5"]
            {1: a, true: , 'b"': {}, c: []}    | {"1":"a","true":null,"b\\"":{},"c":[]}
            """)
    void onlyUnquotedValuesHaveATypeAndNumbersKeepTheirDigits(String yaml, String json) {
        assertThat(Json.text(DocumentReader.yaml("a.yaml", yaml))).isEqualTo(json);
    }

    @Test
    void keysAndItemsKeepTheirLines() {
        String yaml = "# note\r\ntext: |\r\n  one\r\n  two\r\n\r\nsteps:\r\n  - a: 1\r\n    b: 2\r\n  - c: 3\r\n";
        Map<String, Integer> lines = new HashMap<>();
        try (JsonParser parser = YamlToJsonConverter.parser("a.yaml", yaml)) {
            while (parser.nextToken() != null) {
                lines.putIfAbsent(
                        parser.streamReadContext().pathAsPointer().toString(),
                        parser.currentTokenLocation().getLineNr());
            }
        }
        assertThat(lines).containsAllEntriesOf(Map.of("/text", 2, "/steps", 6, "/steps/0/b", 8, "/steps/1", 9));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            b: {{api_input.name}} | put quotes around
            b: c: d               | Check the indentation
            b: *x                 | no &anchor
            b: &x [*x]            | no &anchor
            <<: 5                 | takes a mapping
            b: !important         | tags
            a: 2                  | Duplicate
            --- {b: 2}            | Unexpected content
            """)
    void aFaultNamesItsLine(String second, String words) {
        assertThatThrownBy(() -> DocumentReader.yaml("a.yaml", "a: 1\n" + second + "\n"))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("a.yaml, line 2", words);
    }

    @Test
    void aliasesRepeatAValueAndMergeKeysFillWhatIsLacking() {
        String yaml = """
                a: &a
                  x: &n 1.10
                  y: 2
                b: &b {y: 3, <<: *a, "<<": *n}
                c: {<<: [{x: 0}, *b]}
                """;

        assertThat(DocumentReader.yaml("a.yaml", yaml)).isEqualTo(Json.read("""
                {"a": {"x": 1.10, "y": 2}, "b": {"x": 1.10, "y": 3, "<<": 1.10}, "c": {"x": 0, "y": 3, "<<": 1.10}}"""));
    }

    @Test
    void aliasesOfAliasesCannotFillTheMemory() {
        StringBuilder yaml = new StringBuilder("a0: &a0 text\n");
        for (int i = 1; i < 40; i++) {
            yaml.append("a%1$d: &a%1$d [*a%2$d, *a%2$d]\n".formatted(i, i - 1));
        }

        assertThatThrownBy(() -> DocumentReader.yaml("a.yaml", yaml.toString())).hasMessageContaining("more than 1 MB");
    }

    @Test
    void deepNestingIsAFaultAndNoStackOverflow() {
        assertThatThrownBy(() -> DocumentReader.yaml("a.yaml", "- ".repeat(5000) + "x"))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining("depth");
    }
}
