package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.support.DocumentFault;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** What release 0.1.0 ignored or refused, and what has a meaning now. */
class LaterKeysTest {
    private final EngineFixture simulation = new EngineFixture();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'service':'alpha','compensate_in_doubt':true                           | compensate_in_doubt
            'service':'alpha','compensate_in_doubt':'yes'                          | compensate_in_doubt
            'service':'alpha','compensate_in_doub':true                            | compensate_in_doub
            'type':'foreach','items':[1],'body':{'service':'alpha'},'failfast':true | failfast
            'type':'fork_join','parallel':[{'service':'alpha'}],'fail_fast':'yes'  | fail_fast
            """)
    void aMistakeInSuchAKeyOnlyWarns(String step, String key) {
        JsonNode record = simulation.run(cookbook("{}", "{" + step + "}"));

        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(record.path("warnings").findValuesAsString("path")).containsExactly("steps[0]." + key);
    }

    @Test
    void aCaseThatIsAGroupOfNoStepsDoesNothing() {
        simulation.output(cookbook(
                "{'kind':'a'}",
                "{'type':'switch','expression':'kind','cases':{'a':{'type':'steps','steps':[]}},"
                        + "'default':{'service':'alpha'}}"));

        assertThat(simulation.calls).isEmpty();
    }

    @Test
    void theCheckTellsOfASubmittersOwnDeliveryResult() {
        MessageEnvelope envelope = MessageEnvelope.of(json("{'delivery':{'_result':{}},'steps':[{'service':'a'}]}"));

        assertThat(envelope.warnings(envelope.check(RunLimits.DEFAULTS)))
                .extracting(DocumentFault::path)
                .containsExactly("delivery._result");
    }
}
