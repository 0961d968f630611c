package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class FallbackTest {

    private static final String REFUSAL = task("pay", "beta", "fail", "{}");

    private final EngineFixture simulation = new EngineFixture();

    @Test
    void aFallbackRunsOnceRetriesAreSpentAndSeesTheError() {
        String fallback = "'on_error':" + task("tell", "alpha", "echo", "'{{error}}'");

        JsonNode output = simulation.output(cookbook(
                "{'error':'input'}",
                task("pay", "beta", "fail", "{'status':503}", fallback),
                task("z", "beta", "echo", "{'paid':'{{steps.pay.output}}','outside':'{{error}}'}")));

        assertThat(simulation.calls("fail")).hasSize(3);
        assertThat(output)
                .isEqualTo(
                        json(
                                "{'outside':'input','paid':{'error':'refused','error_type':'TRANSIENT','error_code':'NO','status_code':503,'details':[]}}"));
    }

    @Test
    void whatHadFinishedStaysReachableAndWhatHadNotHasNoValue() {
        String group = "{'type':'steps','steps':[" + task("a", "alpha", "echo", "{'n':1}")
                + ",{'type':'foreach','items':[1],'body':" + REFUSAL + "}," + task("b", "alpha", "echo", "{}")
                + "],'on_error':" + task("h", "beta", "echo", "{'results':{'b':'not b'}}") + "}";

        JsonNode output = simulation.output(cookbook(
                "{}",
                group,
                task(
                        "z",
                        "beta",
                        "echo",
                        "{'all':['{{steps.a.output.n}}','{{steps.b.output}}','{{steps.h.output.results.b}}']}")));

        assertThat(output.path("all")).isEqualTo(json("[1,null,'not b']"));
    }

    @Test
    void aFailedFallbackGoesToTheNextOneOutAndIsReplayedWhereItFailed() {
        String inner = task("pay", "beta", "fail", "{}", "'on_error':" + task("h1", "alpha", "fail", "{'status':404}"));
        JsonNode failed = simulation.failure(
                "CLOSED",
                cookbook(
                        "{}",
                        "{'type':'steps','steps':[" + inner + "],'on_error':"
                                + task("h2", "beta", "gate", "{'was':'{{error.status_code}}'}") + "}"));
        assertThat(failed.path("step_id").asString()).isEqualTo("h2");
        simulation.gateOpen = true;

        assertThat(simulation.output(failed)).isEqualTo(json("{'was':404}"));
        assertThat(simulation.calls("fail")).hasSize(2);
    }

    @Test
    void continueInAConcurrentLoopKeepsTheOtherItemsGoing() {
        String body = task("t", "beta", "flaky", "{'failures':'{{current}}','status':409}", "'on_error':'continue'");

        JsonNode output = simulation.output(
                cookbook("{}", "{'type':'foreach','items':[1,0,1,0],'concurrency':2,'body':" + body + "}"));

        assertThat(output.findValues("t")).hasToString("[null, {\"tries\":1}, null, {\"tries\":1}]");
    }

    @Test
    void aBranchThatFailsFirstDoesNotHideTheRunsTimeoutInAnother() {
        String slow =
                "[" + task("slow", "alpha", "echo", "{'takes_ms':300000}") + "," + task("z", "beta", "who", "{}") + "]";
        String refused = "{'type':'foreach','items':'missing','body':" + REFUSAL + "}";

        simulation.failure(
                "WORKFLOW_TIMEOUT",
                cookbook("{}", "{'type':'fork_join','on_error':'continue','parallel':[" + refused + "," + slow + "]}"));
    }

    @Test
    void theRunsTimeoutIsNotCaught() {
        simulation.failure(
                "WORKFLOW_TIMEOUT",
                cookbook(
                        "{}",
                        task("slow", "alpha", "echo", "{'takes_ms':300000}"),
                        task("z", "beta", "who", "{}", "'on_error':'continue'")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'on_error':'ignore'",
                "'on_error':true",
                "'on_eror':'continue'",
                "'on_error':{'operation':'x'}",
                "'on_error':{'service':'beta','input':'{{steps.pay.output}}'}",
                "'compensate':'undo'",
                "'compensate':[{'service':'beta'}]",
                "'compensate':{'type':'wait','duration':1}",
                "'compensate':{'service':'beta','step_id':'pay'}",
                "'compensate':{'service':'beta','compensate':{'service':'beta'}}",
                "'compensate':{'service':'beta','input':'{{steps.z.output}}'}"
            })
    void aWrongFallbackOrCompensationIsRefused(String key) {
        simulation.failure(
                "INVALID_COOKBOOK",
                cookbook("{}", task("pay", "beta", "who", "{}", key), task("z", "beta", "who", "{}")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"CANCELLED", "STATE_EXPIRED", "WORKFLOW_TIMEOUT", "STEP_TIMEOUT"})
    void aServicesCodeThatIsSpeltLikeOneOfOursIsRetriedAndCaughtLikeAnyOther(String code) {
        String fallback = "'on_error':"
                + task("tell", "alpha", "echo", "{'error':'{{error.error}}','code':'{{error.error_code}}'}");
        JsonNode output = simulation.output(
                cookbook("{}", task("pay", "beta", "fail", "{'status':503,'code':'" + code + "'}", fallback)));
        assertThat(simulation.calls("fail")).hasSize(3);
        assertThat(output).isEqualTo(json("{'error':'refused','code':'" + code + "'}"));
    }
}
