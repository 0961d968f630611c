package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class RepeatTest {
    private final EngineFixture simulation = new EngineFixture();

    private static String repeat(String type, String condition, String more, String... body) {
        return "{'step_id':'r','type':'%s','condition':%s,'body':[%s]%s}"
                .formatted(type, condition, String.join(",", body), more.isEmpty() ? "" : "," + more);
    }

    private static String test(String field, String operator, Object value) {
        return "{'field':'%s','operator':'%s','value':%s}".formatted(field, operator, value);
    }

    @Test
    void untilPagesByThePreviousIterationAndWhatFollowsReadsTheLast() {
        String page = task("page", "alpha", "echo", "{'after':'{{previous.page.output.at}}','at':'{{index}}'}");

        JsonNode output = simulation.output(
                cookbook(
                        "{}",
                        repeat(
                                "until",
                                test("steps.page.output.at", "gte", 2),
                                "",
                                "{'type':'steps','step_id':'g','steps':[" + page + "]}"),
                        task(
                                "b",
                                "beta",
                                "read",
                                "{'last':'{{steps.page.output.at}}','count':'{{steps.r.output.count}}','type':'{{steps.r.output.type}}'}")));

        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'at':0},{'after':0,'at':1},{'after':1,'at':2}]"));
        assertThat(output).isEqualTo(json("{'last':2,'count':3,'type':'until'}"));
    }

    @Test
    void whileTestsFirst() {
        String body = task("a", "alpha", "write", "{'n':'{{index}}'}");

        assertThat(simulation.output(cookbook("{'n':0}", repeat("while", test("index", "lt", "'{{n}}'"), "", body))))
                .isEqualTo(json("{'type':'while','step_id':'r','count':0,'outputs':{}}"));
        assertThat(simulation.output(cookbook(
                        "{'n':3}", repeat("while", test("index", "lt", "'{{n}}'"), "'max_iterations':3", body))))
                .isEqualTo(json("{'type':'while','step_id':'r','count':3,'outputs':{'a':{'n':2}}}"));
        assertThat(simulation.keys("a")).hasSize(3).doesNotHaveDuplicates();
    }

    @Test
    void theIntervalLiesOnlyBetweenIterationsAndDoesNotCountAgainstTheTimeout() {
        long start = simulation.network.now;

        simulation.output(cookbook(
                "{}",
                repeat("until", test("index", "gte", 2), "'interval':'10m'", task("a", "alpha", "read", "{}")),
                task("b", "beta", "read", "{}")));

        assertThat(simulation.calls.stream().map(call -> (call.at() - start) / 60_000))
                .containsExactly(0L, 10L, 20L, 20L);
    }

    @Test
    void theLimitCanBeCaughtAndAReplayCountsAfresh() {
        String body = task("a", "alpha", "echo", "{}");
        JsonNode caught = simulation.output(cookbook(
                "{}",
                repeat(
                        "until",
                        test("index", "gte", 3),
                        "'max_iterations':2,'on_error':" + task("e", "beta", "read", "{'code':'{{error.error_code}}'}"),
                        body)));
        assertThat(caught).isEqualTo(json("{'code':'LIMIT_EXCEEDED'}"));

        JsonNode failed = simulation.failure(
                "LIMIT_EXCEEDED", cookbook("{}", repeat("until", test("index", "gte", 3), "'max_iterations':2", body)));
        assertThat(failed.at("/cookbook/_run/version").intValue()).isEqualTo(2);
        assertThat(simulation.output(failed).path("count").intValue()).isEqualTo(4);
        assertThat(simulation.calls("echo")).hasSize(6);
    }

    @Test
    void readsInTheBodyAreNeverCached() {
        EngineFixture caching = new EngineFixture(RunLimits.DEFAULTS, Operation::invoker, true);

        caching.output(cookbook("{}", repeat("until", test("index", "gte", 5), "", task("a", "beta", "read", "{}"))));

        assertThat(caching.calls).hasSize(6);
    }

    @Test
    void theMessageDoesNotGrow() {
        simulation.output(cookbook(
                "{}",
                repeat(
                        "until",
                        test("index", "gte", 900),
                        "",
                        task("a", "alpha", "echo", "{}"),
                        task("b", "beta", "echo", "{}"))));

        List<Integer> sizes = simulation.network.published.stream()
                .filter(sent -> sent.queue().equals("beta.workflow"))
                .map(sent -> sent.message().body().length)
                .toList();
        assertThat(sizes.get(900)).isLessThanOrEqualTo(sizes.get(2) + 5);
    }

    @Test
    void eachIterationIsUndone() {
        simulation.failure(
                "NO",
                cookbook(
                        "{}",
                        repeat("until", test("index", "gte", 1), "", undoable("a")),
                        task("f", "beta", "fail", "{}")));

        assertThat(simulation.calls("undo").stream()
                        .map(call -> call.call().undoneKey().orElseThrow()))
                .containsExactly(
                        simulation.keys("a").get(1), simulation.keys("a").get(0));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
        steps.nob.output.x    | 'interval':'1s'    | which does not exist
        previous.nob.output.x | 'interval':'1s'    | is not in the body
        previous.job.x        | 'interval':'1s'    | previous.<id>.output
        index                 | 'interval':'soon'  | steps[0].interval: must be a duration
        index                 | 'max_iterations':0 | at least 1
        index                 | 'max_iteration':3  | max_iterations
        """)
    void aFaultIsToldBeforeAnythingRuns(String field, String more, String message) {
        JsonNode record = simulation.failure(
                "INVALID_COOKBOOK",
                cookbook("{}", repeat("until", test(field, "eq", 1), more, task("job", "alpha", "echo", "{}"))));

        assertThat(record.path("error").asString()).contains(message);
        assertThat(simulation.calls).isEmpty();
    }
}
