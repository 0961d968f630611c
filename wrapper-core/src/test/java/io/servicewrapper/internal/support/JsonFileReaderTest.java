package io.servicewrapper.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class JsonFileReaderTest {

    private static final String TEXT =
            "{\r\n  // prices\r\n  \"název\": \"žluťoučký 🐎\",\r\n  \"price\": [19.90,], /* end */\r\n}\r\n";

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void everyUnicodeEncodingReadsAlikeWithOrWithoutItsMark(String encoding) {
        for (String mark : List.of("", "\uFEFF")) {
            JsonNode value = JsonFileReader.read("a.json", (mark + TEXT).getBytes(Charset.forName(encoding)));
            assertThat(value.get("název").stringValue()).isEqualTo("žluťoučký 🐎");
            assertThat(Json.text(value.get("price"))).isEqualTo("[19.90]");
        }
    }

    @Test
    void aLegacyEncodingIsRefusedWithItsLine() {
        byte[] bytes = "{\n\"a\": 1,\n\"b\": \"café\"}".getBytes(Charset.forName("windows-1252"));
        assertThatThrownBy(() -> JsonFileReader.read("a.json", bytes))
                .hasMessageContainingAll("a.json, line 3", "Windows-1252", "Save it as UTF-8");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"a": 1,~"a": 2}   | line 2 | duplicate key "a"
            {"a": 1~~"b": 2}   | line 3 | Check the commas
            {"a": [1,~2        | line 2 | ends too early
            {"a": hunter2}     | line 1 | double quotes
            {}~{}              | line 2 | after the JSON value
            {"a": "C:\\Users"} | line 1 | backslash twice
            {"a": "b~c"}       | line 1 | Close the quote
            {"a": NaN}         | line 1 | in digits
            {“a”: 1}           | line 1 | straight double quotes
            {~\u00a0"a": 1}    | line 2 | no-break
            ```json~{}~```     | line 1 | backticks
            {} # note          | line 1 | comment with //
            ~                  | a.json | empty
            """)
    void aFaultNamesThePlaceAndTheFix(String text, String place, String fix) {
        assertThatThrownBy(() ->
                        JsonFileReader.read("a.json", text.replace('~', '\n').getBytes(UTF_8)))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("a.json", place, fix)
                .hasMessageNotContaining("hunter2");
    }

    @Property(seed = "1", tries = 500)
    void anyBytesAreReadOrRefusedByName(@ForAll @Size(max = 12) byte[] bytes) {
        try {
            assertThat(JsonFileReader.read("a.json", bytes).isMissingNode()).isFalse();
        } catch (SetupException e) {
            assertThat(e).hasMessageStartingWith("a.json");
        }
    }
}
