package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Contracts as Node.js services write them, called through the pipeline. */
class NodeContractsTest {
    @AutoClose
    private final ServiceFixture service;

    NodeContractsTest(@TempDir Path folder) {
        service = new ServiceFixture(folder);
        service.baseUrl = "http://127.0.0.1:1";
    }

    @ParameterizedTest
    @CsvSource({"1990, EUR, 19.90", "1990, JPY, 1990", "1990.0, KWD, 1.990", "-5, USD, -0.05"})
    void minorUnitsBecomeAnAmountByTheCurrencysDigits(String units, String currency, String amount) throws IOException {
        service.start("{'op': {'input': {'all': {'items': {'type': 'money', 'max': 1990}}}}}");
        assertThat(service.call(
                        "op", "{'all': [{'amountInMinorUnits': " + units + ", 'currencyCode': '" + currency + "'}]}"))
                .isEqualTo("{'all':[{'amount':" + amount + ",'currency':'" + currency + "'}]}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'amountInMinorUnits': 1001, 'currencyCode': 'EUR'        | v.amount
            'amountInMinorUnits': 1.5, 'currencyCode': 'EUR'         | v.amountInMinorUnits
            'amountInMinorUnits': 1e999999999, 'currencyCode': 'EUR' | v.amountInMinorUnits
            'amountInMinorUnits': 1, 'currencyCode': 'EUX'           | v.currencyCode
            'amountInMinorUnits': 1, 'currencyCode': 'XAU'           | v.currencyCode
            'amountInMinorUnits': 1                                  | v.currencyCode
            """)
    void wrongMinorUnitsAreNamed(String money, String path) throws IOException {
        service.start("{'op': {'input': {'v': {'type': 'money', 'max': 10}}}}");
        assertThat(service.failure("op", "{'v': {" + money + "}}").details())
                .extracting(detail -> detail.path("path").asString())
                .containsExactly(path);
    }

    @Test
    void anOutputKeepsItsMinorUnitsAndOurSpellingWins() throws IOException {
        service.start("{'op': {'output': {'v': {'type': 'money', 'max': 10}}}, 'in': {'input': {'v': 'money'}}}");
        String minor = "{'v':{'amountInMinorUnits':1000,'currencyCode':'EUR'}}";
        String both = "{'v':{'amount':1,'currency':'CZK','amountInMinorUnits':7,'currencyCode':'EUR'}}";
        assertThat(service.call("op", minor)).isEqualTo(minor);
        assertThat(service.failure("op", minor.replace("1000", "1001")).code()).isEqualTo("INVALID_OUTPUT");
        assertThat(service.call("in", both)).isEqualTo(both);
    }

    @Test
    void aFallbackMayLieOutsideTheEnum() throws IOException {
        service.start("{'op': {'input': {'v': {'type': 'string', 'enum': ['a'], 'fallback': 'other'},"
                + " 'n': {'enum': ['a'], 'fallback': 0}}}}");
        assertThat(service.call("op", "{'v': 'new', 'n': 'new'}")).isEqualTo("{'v':'other','n':0}");
        assertThat(service.call("op", "{'v': 'a'}")).isEqualTo("{'v':'a'}");
        assertThat(service.failure("op", "{'v': 1}").code()).isEqualTo("INVALID_INPUT");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'type': 'object', 'properties': {'n': {'type': 'integer'}}}",
                "{'properties': {'n': {'type': 'integer'}}, 'required': ['n'], 'title': 'Order'}",
                "{'$schema': 'http://json-schema.org/draft-07/schema#', 'additionalProperties': {'type': 'number'}}",
                "{'$ref': '#/$defs/a', '$defs': {'a': {'properties': {'n': {'const': 1}}}}}",
                "{'anyOf': [{'properties': {'n': {'const': 1}}}]}"
            })
    void aSchemaMayStandDirectlyUnderInput(String schema) throws IOException {
        service.start("{'op': {'input': " + schema + "}}");
        assertThat(service.call("op", "{'n': 1}")).isEqualTo("{'n':1}");
        assertThat(service.failure("op", "{'n': 'x'}").code()).isEqualTo("INVALID_INPUT");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'name': 'strng'}",
                "{'type': 'string', 'title': 'strng'}",
                "{'type': 'string', 'items': {'type': 'array', 'minItems': 1}}",
                "{'name': 'string', 'required': ['name']}",
                "{'type': 'object', 'properties': {'price': {'type': 'money'}}}"
            })
    void aFaultyFieldMapDoesNotPassAsASchema(String fields) {
        assertThatThrownBy(() -> service.start("{'op': {'input': " + fields + "}}"))
                .hasRootCauseInstanceOf(SetupException.class);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'owner': 1                                               | owner: unknown key
            'sumary': 'A'                                            | Did you mean "summary"?
            'tags': 'a'                                              | tags: is ignored
            'responses': {'404': {'schema': {}}}                     | schema: unknown key
            'retry': {'jitter': 1}                                   | retry.jitter: unknown key
            'input': {'v': {'items': {'type': 'url', 'format': 1}}}  | input.v.items.format: unknown key
            'output': {'type': 'array', 'items': {'type': 'string'}} | output: is read as a map of fields
            'input': {'type': 'object', 'properties': {'a': {}}, 'requird': ['a']} | Did you mean "required"?
            """)
    void whatIsNotHonouredWarnsAndNotesDoNot(String keys, String warning) throws IOException {
        service.start("{'op': {'_why': 1, 'x-team': 1, 'version': 1, " + keys + "}}");
        assertThat(service.warnings).singleElement().asString().contains("operation \"op\"", warning);
    }
}
