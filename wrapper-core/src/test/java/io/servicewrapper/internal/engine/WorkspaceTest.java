package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class WorkspaceTest {
    private final EngineFixture simulation = new EngineFixture(RunLimits.DEFAULTS, Operation::invoker, true);

    private static ObjectNode with(JsonNode message, String keys) {
        return Json.shallowCopy(message).setAll((ObjectNode) json("{" + keys + "}"));
    }

    private List<String> workspaces() {
        return simulation.calls.stream()
                .map(each -> each.call().workspaceId().map(Json::text).orElse("none"))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "'workspace_id':4,'_system':{'default_workspace_id':3},'defaults':{'workspace_id':2} | 4",
                "'_system':{'default_workspace_id':3},'defaults':{'workspace_id':2} | 3",
                "'_system':{'workspace_id':3},'defaults':{'workspace_id':2} | 3",
                "'defaults':{'workspace_id':2} | 2"
            })
    void aTasksWorkspaceIsItsOwnAndTheOthersHaveTheRuns(String keys, int expected) {
        JsonNode record = simulation.run(with(
                cookbook(
                        "{}",
                        task("a", "alpha", "echo", "{}", "'workspace_id':5"),
                        task("b", "beta", "echo", "{'in':'{{workspace_id}}'}")),
                keys));

        assertThat(workspaces()).containsExactly("5", "" + expected);
        assertThat(record.at("/api_output/in").intValue()).isEqualTo(expected);
        assertThat(record.path("workspace_id").intValue()).isEqualTo(expected);
        assertThat(record.has("warnings")).isFalse();
    }

    @Test
    void theCacheKeepsWorkspacesApart() {
        simulation.output(cookbook(
                "{}",
                task("a", "beta", "read", "{}", "'workspace_id':5"),
                task("b", "beta", "read", "{}", "'workspace_id':6"),
                task("c", "beta", "read", "{}", "'workspace_id':5")));

        assertThat(workspaces()).containsExactly("5", "6");
    }

    @Test
    void aReferenceIsResolvedAndACompensationHasTheRunsWorkspace() {
        simulation.failure(
                "UNRESOLVED_REFERENCE",
                cookbook(
                        "{'in':'w'}",
                        undoable("a", "'workspace_id':'{{api_input.in}}'"),
                        task("b", "beta", "write", "{}", "'workspace_id':'{{api_input.gone}}'")));

        assertThat(simulation.steps()).containsExactly("a", "undo-a");
        assertThat(workspaces()).containsExactly("w", "none");
    }

    @Test
    void aCompensationsWorkspaceIsResolvedWhileItsItemIsAtHand() {
        String own = "'workspace_id':'{{row.w}}'";
        String write = task("a", "alpha", "write", "{}", own, "'compensate':" + task("u", "alpha", "undo", "{}", own));

        simulation.run(cookbook(
                "{'row':{'w':666}}",
                "{'type':'foreach','as':'row','items':[{'w':7}],'body':" + write + "}",
                task("b", "beta", "fail", "{}")));

        assertThat(workspaces()).containsExactly("7", "none", "7");
    }

    @ParameterizedTest
    @ValueSource(strings = {"{{context.workspace_id}}", "{{api_input.ws:id}}", "{{pick(x)}}", "{{steps.no.output.id}}"})
    void aReferenceThatMayMisleadWarnsAsInAnInput(String template) {
        JsonNode record = simulation.run(cookbook(
                "{'workspace_id':666}", task("a", "alpha", "echo", "{}", "'workspace_id':'" + template + "'")));

        assertThat(record.path("warnings").findValuesAsString("path")).containsExactly("steps[0].workspace_id");
    }

    @Test
    void whatIsNoIdWarns() {
        JsonNode record = simulation.run(with(
                cookbook("{}", task("a", "alpha", "echo", "{}", "'workspace_id':[1]")),
                "'defaults':{'workspace_id':true}"));

        assertThat(workspaces()).containsExactly("none");
        assertThat(record.path("warnings").findValuesAsString("path"))
                .containsExactly("steps[0].workspace_id", "defaults.workspace_id");
    }

    @Test
    void theDefaultIsNoPartOfTheRunsIdentity() {
        ObjectNode message = with(cookbook("{}", task("a", "alpha", "fail", "{}")), "'defaults':{'workspace_id':2}");
        JsonNode document =
                MessageEnvelope.of(message).check(RunLimits.DEFAULTS).document();

        assertThat(simulation.run(message).at("/cookbook/_run/origin/hash").asString())
                .isEqualTo(StableHash.of(Json.bytes(
                        Json.array().add(document).add(0).addNull().addNull().addNull())));
    }

    @Test
    void theTenantsUuidOutlastsHopsWaitsAndReplays() {
        JsonNode failed = simulation.failure(
                "CLOSED",
                Json.object()
                        .put("workflow_id", "wf")
                        .put("tenant_uuid", "u-1")
                        .set(
                                "cookbook",
                                cookbook(
                                        "{}",
                                        task("a", "alpha", "write", "{}"),
                                        "{'type':'wait','duration':'5m'}",
                                        task("b", "beta", "gate", "{}"))));
        simulation.gateOpen = true;

        assertThat(failed.path("tenant_uuid").asString()).isEqualTo("u-1");
        assertThat(simulation.run(failed).path("tenant_uuid").asString()).isEqualTo("u-1");
    }
}
