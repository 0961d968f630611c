package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.message.SecretSealer;
import io.servicewrapper.internal.run.ClaimCheckStore;
import io.servicewrapper.internal.run.SecretRedactor;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class RedactionTest {

    private final EngineFixture simulation = new EngineFixture();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'password':'$.pw'}",
                "{'password':'Bearer {{pw}}'}",
                "{'password':{'nested':['$.pw']}}",
                "'{{account}}'",
                "{'password':'open-sesame'}"
            })
    void aSecretIsInNoRecordWhereverItCameFromOrWent(String input) {
        simulation.gateOpen = true;

        JsonNode record = simulation.run(cookbook(
                "{'pw':'open-sesame','account':{'password':'open-sesame'},'user':'kim'}",
                "{'type':'fork_join','parallel':[" + task("a", "alpha", "login", input) + ","
                        + task("b", "beta", "echo", "{'copy':'<{{pw}}>'}") + "]}"));

        assertThat(Json.text(simulation.calls("login").get(0).input())).contains("open-sesame");
        assertThat(Json.text(record)).doesNotContain("open-sesame");
        assertThat(record.at("/cookbook/api_input/user").asString()).isEqualTo("kim");
        assertThat(record.at("/api_output/branches/b/copy").asString()).isEqualTo("<[REDACTED]>");
    }

    @Test
    void aShortSecretIsHiddenWhereverItWasCopiedAndTheRecordKeepsItsStructure() {
        simulation.gateOpen = true;

        JsonNode record = simulation.run(cookbook(
                "{'pin':1,'qty':12}",
                task("1", "alpha", "login", "{'password':'$.pin'}", "'retry':{'max_attempts':1}"),
                task("b", "beta", "echo", "{'copy':'$.pin','text':'PIN {{pin}}.','other':'1.5 of 12'}")));

        JsonNode output = json("{'copy':'[REDACTED]','text':'PIN [REDACTED].','other':'1.5 of 12'}");
        assertThat(record.at("/cookbook/api_input")).isEqualTo(json("{'pin':'[REDACTED]','qty':12}"));
        assertThat(record.path("api_output")).isEqualTo(output);
        assertThat(record.at("/cookbook/steps/1/output")).isEqualTo(output);
        assertThat(record.at("/cookbook/steps/0/step_id").asString()).isEqualTo("1");
        assertThat(record.at("/cookbook/steps/0/retry/max_attempts").asString()).isEqualTo("1");
    }

    @Test
    void aShortSecretIsInNoError() {
        JsonNode record = simulation.failure(
                "HANDLER_ERROR", cookbook("{'pw':'q#z'}", task("a", "alpha", "leak", "{'text':'$.pw'}")));

        assertThat(Json.text(record)).doesNotContain("q#z");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            123 | cvv=123&a=1234        | cvv=[REDACTED]&a=1234
            123 | cvv123                | cvv[REDACTED]
            key | a key, a monkey       | a [REDACTED], a monkey
            7   | 7 at 10.0.0.7 in a7f  | [REDACTED] at 10.0.0.7 in a7f
            a   | a password            | [REDACTED] password
            7   | minio://workflow/7/x  | minio://workflow/7/x
            """)
    void aShortSecretIsHiddenInTextUnlessItIsPartOfALongerWordOrNumber(String secret, String text, String shown) {
        var redactor = new SecretRedactor(List.of(Json.object().put("value", secret)));

        assertThat(redactor.redact(Json.array().add(text)))
                .isEqualTo(Json.array().add(shown));
    }

    @Test
    void aShortSecretLeavesAFileReachable() {
        String file = "{'_descriptor':true,'type':'file','size':7,'content_type':'a/7','filename':'%s.pdf'}";
        var redactor = new SecretRedactor(List.of(json("{'name':'pin','value':7}")));

        assertThat(redactor.redact(json(file.replace("%s", "7")))).isEqualTo(json(file.replace("%s", "[REDACTED]")));
    }

    @Test
    void aSecretIsHiddenEvenWhenAnotherFieldCannotBeResolved() {
        JsonNode record = simulation.failure(
                "UNRESOLVED_REFERENCE",
                cookbook(
                        "{'pw':'open-sesame'}",
                        task("a", "alpha", "login", "{'user':'<{{gone}}>','password':'$.pw'}")));

        assertThat(Json.text(record)).doesNotContain("open-sesame");
    }

    @Test
    void aRedactedRecordReplaysWithItsSecretAndWithWhatWasMended() {
        ObjectNode failed = (ObjectNode) simulation.failure(
                "DENIED",
                cookbook(
                        "{'pw':'open-sesame','user':'kim'}",
                        task("a", "alpha", "login", "{'user':'$.user','password':'$.pw'}")));
        assertThat(Json.text(failed)).doesNotContain("open-").contains("[REDACTED]");
        failed.withObject("/cookbook/api_input").put("user", "lee");
        simulation.gateOpen = true;

        assertThat(Json.text(simulation.run(failed))).doesNotContain("open-sesame");
        assertThat(simulation.calls.get(1).input()).isEqualTo(json("{'user':'lee','password':'open-sesame'}"));
    }

    @Test
    void aStepThatTimesOutInItsServicesQueueIsRedactedToo() {
        simulation.send(cookbook(
                "{'pw':'open-sesame'}",
                task("a", "beta", "who", "{}"),
                task("b", "alpha", "login", "{'password':'$.pw'}")));
        simulation.duringCall = call -> simulation.network.delayNextMessage = 300_000;

        JsonNode record = simulation.record();

        assertThat(record.path("error_code").asString()).isEqualTo("WORKFLOW_TIMEOUT");
        assertThat(Json.text(record)).doesNotContain("open-sesame");
    }

    @Test
    void aLongSecretIsNotCutInTwoByTheRetryHistory() {
        String secret = "open-sesame-" + "k".repeat(9000);

        JsonNode record = simulation.failure(
                "HANDLER_ERROR", cookbook("{'pw':'" + secret + "'}", task("a", "alpha", "leak", "{'text':'$.pw'}")));

        assertThat(record.at("/cookbook/steps/0/_execution/retry_history")).hasSize(2);
        assertThat(Json.text(record)).doesNotContain("open-sesame");
    }

    @Test
    void theItemsThatALoopNeverReachedHideTheSameFieldAndStillReplay() {
        JsonNode failed = simulation.failure(
                "DENIED",
                cookbook(
                        "{'users':[{'name':'kim','key':{'pw':'open-sesame'}},{'name':'lee','key':{'pw':'swordfish'}}]}",
                        "{'type':'foreach','items':'users','body':"
                                + task("a", "alpha", "login", "{'password':'{{current.key.pw}}'}") + "}"));
        assertThat(failed.at("/cookbook/api_input/users/1"))
                .isEqualTo(json("{'name':'lee','key':{'pw':'[REDACTED]'}}"));

        simulation.gateOpen = true;
        simulation.output(failed);
        assertThat(simulation.inputs("login").get(2)).isEqualTo(json("{'password':'swordfish'}"));
    }

    @Test
    void aSecretThatOccursInThePointerToTheSealedCookbookLeavesItWhole() {
        String name = "0123456789abcdef";
        ClaimCheckStore claimCheckStore = new ClaimCheckStore() {
            @Override
            public String put(String workflowId, JsonNode value) {
                return name;
            }

            @Override
            public JsonNode get(String workflowId, String key) {
                throw new AssertionError("Sealing reads nothing");
            }
        };
        var redactor = new SecretRedactor(List.of(json("{'name':'pin','value':'4567'}")));

        JsonNode sealed = SecretSealer.seal(
                        new FinalRecord(json("{'cookbook':{'api_input':{'pin':'4567'},'_run':{}}}")),
                        redactor,
                        "wf",
                        claimCheckStore)
                .json();

        assertThat(sealed.at("/cookbook/_run/sealed").asString()).isEqualTo(name);
        assertThat(sealed.at("/cookbook/api_input/pin").asString()).isEqualTo("[REDACTED]");
    }

    @Test
    void aPinThatOccursInAFilesHashLeavesTheFileReachable() {
        String hash = "0123456789abcdef".repeat(4);
        String file = "{'_descriptor':true,'type':'file','storage_ref':'minio://workflow/" + hash
                + ".pdf','fingerprint':'" + hash + "','filename':'%s.pdf'}";
        var redactor = new SecretRedactor(List.of(json("{'name':'pin','value':'4567'}")));

        assertThat(redactor.redact(json(file.replace("%s", "4567")))).isEqualTo(json(file.replace("%s", "[REDACTED]")));
    }
}
