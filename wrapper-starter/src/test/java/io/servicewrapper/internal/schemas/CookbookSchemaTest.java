package io.servicewrapper.internal.schemas;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.test.util.ReflectionTestUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class CookbookSchemaTest extends SchemaContract {

    CookbookSchemaTest() {
        super("cookbook");
    }

    @Override
    protected void parse(JsonNode document) {
        MessageEnvelope.of(document).check(RunLimits.DEFAULTS);
    }

    @Test
    void theKeysAtTheTopAreThoseThatAreRead() {
        // The short form's input is read from a copy, the delivery and the defaults only as a run goes, and the result
        // of a delivery only in the full form.
        Set<String> asked = new TreeSet<>(List.of("$schema", "context", "delivery", "defaults", "delivery_result"));
        // These are read from the normalised copy.
        asked.addAll(List.of("global_timeout", "timeoutMs", "global_retry"));
        ObjectNode bare = noting(Json.read("{\"steps\": [{\"service\": \"a\"}]}"), asked);
        MessageEnvelope.of(bare);
        Cookbook.checked(bare, RunLimits.DEFAULTS);
        Cookbook.trusted(bare).input();
        asked.removeAll(List.of("_run", "_run_ledger", "_duplicate_keys"));
        assertThat(keys(schema, definition("cookbook"))).isEqualTo(asked);
    }

    @Test
    void eachStepTypeHasTheParsersSpellingsAndKeys() {
        Set<String> spellings = new TreeSet<>();
        for (Object type : hidden("cookbook.StepType").getEnumConstants()) {
            String name = (String) ReflectionTestUtils.getField(type, "spelling");
            spellings.add(name);
            spellings.add((String) ReflectionTestUtils.getField(type, "otherSpelling"));
            Set<String> known = ReflectionTestUtils.invokeMethod(type, "keys");
            Set<String> added = ReflectionTestUtils.invokeMethod(type, "addedKeys");
            assertThat(keys(definition("step"), definition(name)))
                    .as(name)
                    .hasSameElementsAs(
                            Stream.concat(known.stream(), added.stream()).toList());
        }
        assertThat(words(definition("step").at("/properties/type"))).hasSameElementsAs(spellings);
    }

    @Test
    void anExclusiveStepHasTheParsersKeys() {
        assertThat(keys(definition("exclusive"))).hasSameElementsAs(constant("cookbook.ExclusiveParser", "KEYS"));
    }

    @Test
    void conditionsRetriesAndJoinsHaveTheParsersKeysAndWords() {
        assertThat(keys(definition("condition"))).hasSameElementsAs(constant("cookbook.ConditionParser", "KEYS"));
        assertThat(words(definition("condition").at("/properties/operator")))
                .hasSameElementsAs(constant("cookbook.ComparisonOperator", "BY_SPELLING"));
        assertThat(keys(definition("task").at("/properties/retry"))).hasSameElementsAs(retryKeys());
        assertThat(words(definition("join").at("/properties/strategy")))
                .hasSameElementsAs(Stream.of(Step.Strategy.values())
                        .map(Step.Strategy::spelling)
                        .toList());
    }
}
