package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CookbookFileTest {

    /** Each line with "inptu" has a fault, under a spelling that the normaliser rewrites. */
    private static final String STEPS = """
            "steps": [
              [{"service": "a",
                "inptu": 1}],
              {"type": "fork_join", "parallel": [
                {"service": "a", "step_id": "x.y",
                 "inptu": 1},
                [{"service": "a"}, {"service": "a",
                  "inptu": 1}]]},
              {"type": "foreach", "items": "{{api_input.all}}", "step":
                {"service": "a",
                 "inptu": 1}},
              {"type": "switch", "field": "{{api_input.a}}", "cases": {"1": {"service": "a"}, "1.5": {"service": "a",
                "inptu": 1}}}
            ]""";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\n%s}",
                "{\"workflowId\": \"w\", \"context\": {},\n%s}",
                "{\"workflow_id\": \"w\", \"cookbook\": {\n%s}}"
            })
    void eachFaultIsOnItsLineInEveryFormOfMessage(String form) {
        for (String name : List.of("a.json", "a.yaml")) {
            assertThat(places(name, form.formatted(STEPS).replace("\n", "\r\n")))
                    .containsExactly(name + ":4: ", name + ":7: ", name + ":9: ", name + ":12: ", name + ":14: ");
        }
    }

    @Test
    void whatIsLeftOutIsReportedAtItsStep() {
        assertThat(places("a.yml", "# Two steps\nsteps:\n  - service: a\n\n  - type: task\n    operation: b\n"))
                .containsExactly("a.yml:5: ");
        assertThat(places(
                        "a.json",
                        "// One step\n{\"cookbook\": {\"steps\": [{\"service\": \"a\"},]},\n\"currentStep\": \"b\"}"))
                .containsExactly("a.json:3: ");
    }

    @Test
    void aFaultInWhatAnAliasBringsIsOnTheLineThatUsesIt() {
        assertThat(places("a.yml", """
                steps:
                  - &one
                    service: a
                    inptu: 1
                  - *one
                  - <<: *one
                    operation: b
                  - inptu: 1
                    service: a
                """)).containsExactly("a.yml:4: ", "a.yml:5: ", "a.yml:6: ", "a.yml:8: ");
    }

    @Test
    void yamlThatWouldBeMisreadIsRefusedWithItsLine() {
        assertThatThrownBy(() -> new CookbookFile("a.yaml", "a: 1\nb: {{c}}\n".getBytes(UTF_8)))
                .hasMessageStartingWith("a.yaml:2: ");
    }

    private static List<String> places(String name, String text) {
        CookbookFile file = new CookbookFile(name, text.getBytes(StandardCharsets.UTF_16));
        FailureException refusal = catchThrowableOfType(FailureException.class, () -> file.checked(RunLimits.DEFAULTS));
        return CookbookFile.faults(refusal.failure().toJson()).stream()
                .map(fault -> file.place(fault.path()))
                .toList();
    }
}
