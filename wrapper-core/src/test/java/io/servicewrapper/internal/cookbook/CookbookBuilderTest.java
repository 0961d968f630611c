package io.servicewrapper.internal.cookbook;

import static io.servicewrapper.StepBuilder.forEach;
import static io.servicewrapper.StepBuilder.fork;
import static io.servicewrapper.StepBuilder.ifThen;
import static io.servicewrapper.StepBuilder.ofType;
import static io.servicewrapper.StepBuilder.sequence;
import static io.servicewrapper.StepBuilder.signal;
import static io.servicewrapper.StepBuilder.task;
import static io.servicewrapper.StepBuilder.waitFor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.servicewrapper.CookbookBuilder;
import io.servicewrapper.StepBuilder;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class CookbookBuilderTest {

    private static final StepBuilder CALL = task("s", "o");

    private static JsonNode json(Object builder) {
        return Json.read(Json.MAPPER.writeValueAsBytes(builder));
    }

    @Test
    void everyMethodWritesTheJsonThatOneWouldWriteByHand() {
        CookbookBuilder cookbook = CookbookBuilder.steps(
                        CALL.id("a")
                                .input(Map.of())
                                .timeout(Duration.ofSeconds(2))
                                .compensate(CALL.input("{{steps.a.output}}"))
                                .onError(sequence(CALL, CALL)),
                        ifThen(Map.of("field", "n", "operator", "exists"), CALL).orElse(waitFor(Duration.ofMinutes(1))),
                        forEach("lines", CALL).with("concurrency", 5),
                        fork(CALL.id("left"), signal("go").timeout(Duration.ofDays(2))),
                        ofType("switch").with("expression", "kind").with("cases", Map.of("x", CALL)))
                .workflowId("w-1")
                .timeout(Duration.ZERO)
                .output(Map.of("r", "{{steps.a.output}}"))
                .with("note", null);

        assertThat(json(cookbook))
                .isEqualTo(Json.read("""
                {"workflow_id": "w-1", "timeout_ms": 0, "output": {"r": "{{steps.a.output}}"}, "note": null, "steps": [
                  {CALL, "step_id": "a", "input": {}, "timeout_ms": 2000,
                   "compensate": {CALL, "input": "{{steps.a.output}}"},
                   "on_error": {"type": "steps", "steps": [{CALL}, {CALL}]}},
                  {"type": "if", "condition": {"field": "n", "operator": "exists"},
                   "then": {CALL}, "else": {"type": "wait", "duration": 60000}},
                  {"type": "foreach", "iterator": "lines", "body": [{CALL}], "concurrency": 5},
                  {"type": "fork_join",
                   "parallel": [{CALL, "step_id": "left"}, {"type": "signal", "name": "go", "timeout": 172800000}]},
                  {"type": "switch", "expression": "kind", "cases": {"x": {CALL}}}]}""".replace("CALL", "\"service\": \"s\", \"operation\": \"o\"")));
        assertThat(json(cookbook.build())).isEqualTo(json(cookbook));
        assertThatCode(() -> Cookbook.checked(json(cookbook), RunLimits.DEFAULTS))
                .doesNotThrowAnyException();
    }

    @Test
    void aBuilderStaysAsItIsWhenOthersAreMadeFromIt() {
        CookbookBuilder shared = CookbookBuilder.steps(CALL);

        assertThat(shared.workflowId("a").workflowId("b").build()).containsEntry("workflow_id", "b");
        assertThat(shared.build()).containsOnlyKeys("steps").isUnmodifiable();
    }

    @Test
    void aTimeoutUnderAMillisecondDoesNotTurnIntoNoLimit() {
        assertThat(CookbookBuilder.steps(CALL).timeout(Duration.ofNanos(1)).build())
                .containsEntry("timeout_ms", 1L);
        assertThat(CookbookBuilder.steps(CALL).timeout(Duration.ofNanos(-1)).build())
                .containsEntry("timeout_ms", -1L);
    }
}
