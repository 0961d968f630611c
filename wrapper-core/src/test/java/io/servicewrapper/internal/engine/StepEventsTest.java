package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StepEventsTest {

    private final EngineFixture simulation = new EngineFixture();

    StepEventsTest() {
        simulation.watched = true;
    }

    private List<String> events() {
        return simulation.events.stream()
                .map(each -> each.stepId() + each.units() + " " + each.kind() + " " + each.attempt()
                        + (each.detail() == null ? "" : " " + each.detail()))
                .toList();
    }

    @Test
    void withNoGatewayNoEventIsMade() {
        simulation.watched = false;
        simulation.output(cookbook("{}", task("a", "beta", "shaky", "{}"), "{'type':'wait','duration':'1s'}"));

        assertThat(events()).isEmpty();
    }

    @Test
    void eachAttemptInALoopIsReported() {
        simulation.output(
                cookbook("{}", "{'type':'foreach','iterator':[1],'body':" + task("a", "beta", "shaky", "{}") + "}"));

        assertThat(events())
                .containsExactly(
                        "a/0 STARTED 1",
                        "a/0 FAILED 1 SHAKY",
                        "a/0 RETRYING 1 SHAKY",
                        "a/0 STARTED 2",
                        "a/0 COMPLETED 2");
        assertThat(simulation.events)
                .allMatch(each -> each.service().equals("beta") && "shaky".equals(each.operation()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"1s", "5m"})
    void aWaitIsReportedWhetherItIsParkedOrNot(String duration) {
        simulation.output(cookbook("{}", "{'step_id':'w','type':'wait','duration':'" + duration + "'}"));

        assertThat(events()).containsExactly("w WAITING 1", "w RESUMED 1", "w COMPLETED 1");
    }

    @Test
    void aBranchIsReportedAsQueuedBeforeItsServiceHasIt() {
        simulation.output(cookbook(
                "{}",
                "{'type':'fork_join','branches':{'one':{'step_id':'w','type':'wait','duration':'1s'},'two':"
                        + task("a", "alpha", "write", "{}") + "}}"));

        assertThat(events())
                .filteredOn(each -> each.startsWith("a"))
                .containsExactly("a/1 QUEUED 1", "a/1 STARTED 1", "a/1 COMPLETED 1");
    }

    @Test
    void signalsTheirTimeoutsAndCompensationsAreReported() {
        simulation.signal("go", "1");
        simulation.failure(
                "SIGNAL_TIMEOUT",
                cookbook(
                        "{}",
                        task("a", "alpha", "write", "{}", "'compensate':" + task("u", "beta", "undo", "{}")),
                        "{'step_id':'s','type':'signal','name':'go'}",
                        "{'step_id':'t','type':'signal','name':'never','timeout':'1m'}"));

        assertThat(events())
                .containsExactly(
                        "a STARTED 1",
                        "a COMPLETED 1",
                        "s WAITING 1 go",
                        "s RESUMED 1",
                        "s COMPLETED 1",
                        "t WAITING 1 never",
                        "t FAILED 1 SIGNAL_TIMEOUT",
                        "u STARTED 1",
                        "u COMPLETED 1");
    }

    @Test
    void aStepThatReachesNoHandlerIsReportedAsFailed() {
        String once = "'retry':{'max_attempts':1},'on_error':'continue'";
        simulation.output(cookbook("{}", task("a", "nobody", "x", "{}", once), task("b", "beta", "x", "{}", once)));

        assertThat(events()).containsExactly("a FAILED 1 UNKNOWN_SERVICE", "b FAILED 1 UNKNOWN_OPERATION");
    }

    @Test
    void aSecretInTheNameOfASignalIsHidden() {
        simulation.gateOpen = true;
        simulation.send(cookbook(
                "{'p':'hunter22'}",
                task("a", "beta", "login", "{'password':'{{p}}'}"),
                "{'step_id':'s','type':'signal','name':'for-{{p}}'}"));
        simulation.records(Duration.ofMinutes(1));

        assertThat(events()).endsWith("s WAITING 1 [REDACTED]");
    }
}
