package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.boot.settings.WrapperProperties.Mode;
import io.servicewrapper.internal.cookbook.RetryRule;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HandlerAttributesTest {

    record Card(String number, String pin) {}

    static class Billing {
        @OperationHandler(
                value = "charge",
                description = "Charges",
                mutates = true,
                timeout = "${billing.timeout:2s}",
                maxAttempts = 5,
                sensitive = {"number", "pin"},
                concurrency = 4)
        void charge(Card card) {}

        @OperationHandler(value = "quote", mutates = false)
        void quote() {}

        @OperationHandler("plain")
        void plain() {}
    }

    static class Wrong {
        @OperationHandler(
                value = "wrong",
                mutates = {true, false},
                timeout = "soon",
                maxAttempts = 0,
                sensitive = "numbr",
                concurrency = -1)
        void wrong(Card card) {}

        @OperationHandler(value = "unset", timeout = "${billing.unset}")
        void unset() {}
    }

    private ServiceFixture service;

    @BeforeEach
    void createService(@TempDir Path folder) {
        service = new ServiceFixture(folder);
    }

    @AfterEach
    void closeService() {
        service.close();
    }

    private static Contract contract(OperationRegistry operations, String name) {
        return operations.find(name).orElseThrow().contract();
    }

    @Test
    void theAttributesNeedNoEntry() throws IOException {
        OperationRegistry operations = service.start("{}", Billing.class);

        Contract charge = contract(operations, "charge");
        assertThat(charge.description()).isEqualTo("Charges");
        assertThat(charge.mutates()).isTrue();
        assertThat(charge.timeoutMillis()).isEqualTo(2000);
        assertThat(charge.retry()).isEqualTo(new RetryRule(5, null, null, null));
        assertThat(charge.sensitiveInputFields()).containsExactly("number", "pin");
        assertThat(charge.concurrency()).isEqualTo(4);
        assertThat(contract(operations, "quote").mutates()).isFalse();
        assertThat(contract(operations, "plain")).isEqualTo(Contract.named("plain"));
    }

    @Test
    void whatTheAnnotationLeavesOutComesFromTheFile() throws IOException {
        Contract plain = contract(service.start("""
                        {'plain': {'description': 'Plain', 'mutates': true, 'timeout_ms': 7, 'concurrency': 3,
                                   'retry': {'max_attempts': 2}, 'sensitive_input_fields': ['pin']}}""", Billing.class), "plain");

        assertThat(plain)
                .extracting(Contract::description, Contract::mutates, Contract::timeoutMillis, Contract::concurrency)
                .containsExactly("Plain", true, 7L, 3);
        assertThat(plain.retry().maxAttempts()).isEqualTo(2);
        assertThat(plain.sensitiveInputFields()).containsExactly("pin");
        assertThat(service.warnings).isEmpty();
    }

    @Test
    void theFileMayRepeatTheAttributesAndAddToThem() throws IOException {
        Contract charge = contract(service.start("""
                        {'charge': {'description': 'Charges', 'mutates': true, 'timeout_ms': 2000, 'concurrency': 4,
                                    'retry': {'delay_ms': 9}, 'sensitive_input_fields': ['pin', 'number']}}""", Billing.class), "charge");

        assertThat(charge.retry()).isEqualTo(new RetryRule(5, 9L, null, null));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'description': 'Bills'            | description: is "Bills"          | description = "Charges"
            'mutates': false                  | mutates: is false                | mutates = true
            'timeout_ms': 2                   | timeout_ms: is 2                 | timeout = 2000
            'retry': {'max_attempts': 1}      | retry.max_attempts: is 1         | maxAttempts = 5
            'retry': {'maxAttempts': 1}       | retry.max_attempts: is 1         | maxAttempts = 5
            'sensitive_input_fields': ['pin'] | sensitive_input_fields: is [pin] | sensitive = [number, pin]
            'concurrency': 8                  | concurrency: is 8                | concurrency = 4
            """)
    void aContradictionStopsStartUpAndNamesBothSides(String key, String file, String annotation) {
        assertThatThrownBy(() -> service.start("{'charge': {" + key + "}}", Billing.class))
                .rootCause()
                .hasMessageContaining("operations.json, operation \"charge\": " + file
                        + ", but the @OperationHandler of Billing.charge has " + annotation + ".");
    }

    @Test
    void allWrongValuesAreReportedTogether() {
        assertThatThrownBy(() -> service.start("{}", Wrong.class))
                .rootCause()
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll(
                        "Handler Wrong.wrong of operation \"wrong\": mutates: has 2 values",
                        "timeout: \"soon\" gives no duration",
                        "maxAttempts: must be at least 1",
                        "concurrency: must be at least 1",
                        "sensitive: \"numbr\" is not a field of the input. Did you mean \"number\"?",
                        "timeout: \"${billing.unset}\" names a property that is not set");
    }

    @Test
    void theAttributesHoldOverHttpToo() throws IOException {
        service.mode = Mode.HTTP;

        assertThat(contract(service.start("{}", Billing.class), "charge").mutates())
                .isTrue();
    }

    @Test
    void aWrongOrMisspeltConcurrencyInTheFileOnlyWarnsSinceTheFirstReleaseAcceptedIt() throws IOException {
        OperationRegistry operations =
                service.start("{'plain': {'concurrency': 'high'}, 'quote': {'concurency': 2}}", Billing.class);

        assertThat(contract(operations, "plain").concurrency()).isNull();
        assertThat(service.warnings)
                .satisfiesExactly(
                        wrong -> assertThat(wrong).contains("concurrency: is ignored, since it must be a whole number"),
                        misspelt -> assertThat(misspelt).contains("Did you mean \"concurrency\"?"));
    }
}
