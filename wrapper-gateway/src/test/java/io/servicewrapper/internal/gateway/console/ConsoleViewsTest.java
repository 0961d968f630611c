package io.servicewrapper.internal.gateway.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.discovery.StepEvent.Kind;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.gateway.api.ChangeFeed;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.gateway.history.RunStatus;
import io.servicewrapper.internal.gateway.history.RunSummary;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.support.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.test.web.servlet.request.MockMvcRequestBuilders;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;

class ConsoleViewsTest {
    private static final String TASK = "{\"step_id\": \"%s\", \"service\": \"shop\"}";

    private final List<StepEvent> events = new ArrayList<>();

    @Test
    void aRunKnownOnlyByItsEventsShowsThem() throws Exception {
        event("a", Kind.COMPLETED, 1, 0);
        event("b", Kind.RETRYING, 1, 0);
        event("b", Kind.STARTED, 2, 0);

        RunDetail run = run(RunStatus.RUNNING, "b", MissingNode.getInstance(), MissingNode.getInstance());

        assertThat(states(run)).containsExactly("a completed", "b running");
        assertThat(page(run, "b")).contains("not submitted here", "1 retry", "attempt 2");
    }

    @Test
    void aReplayPutsTheOldFailureBehindIt() {
        event("a", Kind.COMPLETED, 1, 0);
        event("b", Kind.FAILED, 1, 0);
        event("a", Kind.STARTED, 1, 1);

        assertThat(states(run(RunStatus.RUNNING, "a", cookbook(tasks("a", "b")), MissingNode.getInstance())))
                .containsExactly("a running", "b pending");
    }

    @Test
    void fallbacksAndCompensationsShowWhatBecameOfTheirSteps() {
        JsonNode cookbook = cookbook("""
                {"step_id": "a", "service": "shop", "compensate": {"step_id": "undo", "service": "shop"}},
                {"step_id": "b", "service": "shop", "on_error": {"step_id": "instead", "service": "shop"}},
                """ + tasks("c", "d"));
        event("b", Kind.FAILED, 1, 0);
        event("instead", Kind.COMPLETED, 1, 0);
        JsonNode record = Json.read("{\"compensations\": [{\"step_id\": \"a\", \"status\": \"failed\"}]}");

        assertThat(states(run(RunStatus.FAILED, "c", cookbook, record)))
                .contains("undo failed", "b recovered", "instead completed", "c failed", "d skipped");
    }

    @Test
    void eachItemOfALoopHasItsOwnInputAndOutput() {
        JsonNode cookbook = cookbook("""
                {"type": "foreach", "iterator": "lines", "as": "line",
                 "body": [{"step_id": "a", "service": "shop", "input": {"sku": "{{line}}", "x": "{{gone}}"}}],
                 "output": {"count": 2, "iterations": [{"item": "MUG", "outputs": {"a": 1}}, {"item": "TEA", "outputs": {"a": 2}}]}}
                """);

        RunView view = RunView.of(run(RunStatus.COMPLETED, "a", cookbook, Json.object()), "a", List.of(1), 0);

        assertThat(view.panel().values())
                .extracting(shown -> shown.json().replaceAll("\\s", ""))
                .containsExactly("{\"sku\":\"TEA\",\"x\":\"{{gone}}\"}", "2");
    }

    @Test
    void anInputShowsWhatHelpersGaveAsFarAsTheRecordTells() {
        JsonNode cookbook = cookbook("""
                {"step_id": "Big", "service": "shop", "output": 1,
                 "input": ["{{webalizeString(context.step_id)}}", "{{webalizeString(Gone)}}", "{{string2file(step_id)}}"]}
                """);

        RunView view = RunView.of(run(RunStatus.COMPLETED, "Big", cookbook, Json.object()), "Big", List.of(), 0);

        assertThat(view.panel().values())
                .extracting(shown -> shown.json().replaceAll("\\s", ""))
                .containsExactly("[\"big\",\"{{webalizeString(Gone)}}\",\"{{string2file(step_id)}}\"]", "1");
    }

    @Test
    void noInputShowsBeforeTheRecordHasRedactedIt() throws Exception {
        event("a", Kind.STARTED, 1, 0);
        JsonNode cookbook =
                cookbook("{\"step_id\": \"a\", \"service\": \"shop\", \"input\": {\"pin\": \"secret-pin\"}}");

        assertThat(page(run(RunStatus.RUNNING, "a", cookbook, MissingNode.getInstance()), "a"))
                .contains("data-step=\"a\"")
                .doesNotContain("secret-pin");
    }

    @Test
    void aLargeOrDeepRunIsDrawnAroundTheChosenStepInABoundedSize() throws Exception {
        String many = tasks(IntStream.range(0, 9000).mapToObj(i -> "s" + i).toArray(String[]::new));
        String deep = "[".repeat(30) + TASK.formatted("s8000") + "]".repeat(30);
        IntStream.range(0, 9000).forEach(i -> event("s" + i, Kind.COMPLETED, 1, 0));

        for (JsonNode cookbook : List.of(
                cookbook(many),
                cookbook("[" + many + "]"),
                cookbook("{\"type\": \"fork_join\", \"parallel\": [" + many + "]}"),
                cookbook(deep),
                MissingNode.getInstance())) {
            assertThat(page(run(RunStatus.RUNNING, "s0", cookbook, MissingNode.getInstance()), "s8000"))
                    .hasSizeLessThan(300_000)
                    .contains("data-step=\"s8000\"", "Earlier steps");
        }
    }

    @Test
    void aCallThatHasBeenRetriedTakesItsStateFromItsStepsOnceTheyBegin() {
        JsonNode cookbook = cookbook(tasks("order", "next"));
        event("order", Kind.RETRYING, 1, 0);
        event("order/reserve", Kind.STARTED, 1, 0);
        assertThat(states(run(RunStatus.RUNNING, "order/reserve", cookbook, MissingNode.getInstance())))
                .containsExactly("order running", "next pending");

        event("order/reserve", Kind.COMPLETED, 1, 0);
        assertThat(states(run(RunStatus.RUNNING, "order/reserve", cookbook, MissingNode.getInstance())))
                .containsExactly("order begun", "next pending");
    }

    @Test
    void aStepWithASlashInItsIdIsNotTakenForOneInACall() {
        event("a", Kind.COMPLETED, 1, 0);
        event("a/b", Kind.STARTED, 1, 0);

        assertThat(states(run(RunStatus.RUNNING, "a/b", cookbook(tasks("a", "a/b")), MissingNode.getInstance())))
                .containsExactly("a completed", "a/b running");
    }

    @Test
    void aCallOfManyStepsIsDrawnFromTheChosenOneInABoundedSize() throws Exception {
        IntStream.range(0, 900).forEach(i -> event("order/s" + i, Kind.COMPLETED, 1, 0));

        assertThat(page(
                        run(
                                RunStatus.RUNNING,
                                "order/s899",
                                cookbook(tasks("order", "next")),
                                MissingNode.getInstance()),
                        "order/s800"))
                .hasSizeLessThan(100_000)
                .contains("data-step=\"order/s800\"", "after 800 steps", "More steps", "data-step=\"next\"");
    }

    @Test
    void aLargeValueIsShortened() {
        ArrayNode value = Json.array();
        IntStream.range(0, 10_000).forEach(i -> value.add("x".repeat(i)));

        assertThat(JsonPreview.of("Output", value)).singleElement().satisfies(shown -> {
            assertThat(shown.cut()).isTrue();
            assertThat(shown.json()).hasSizeLessThan(30_000);
        });
    }

    @Test
    void whileTheDatabaseIsDownThePagesSaySoAndTheServicesStillShow() throws Exception {
        RunHistory down = mock(RunHistory.class, call -> {
            throw ErrorCode.STORAGE_UNAVAILABLE.exception("The database does not answer");
        });

        MockHttpServletResponse runs = get(down, "/console");

        assertThat(runs.getStatus()).isEqualTo(503);
        assertThat(runs.getContentAsString()).contains("The database does not answer", "data-poll");
        assertThat(get(down, "/console/services").getContentAsString())
                .contains("No throughput chart", "No service has");
    }

    private void event(String step, Kind kind, int attempt, int generation) {
        events.add(new StepEvent(
                "w",
                NullNode.getInstance(),
                generation,
                step,
                "",
                kind,
                "shop",
                null,
                attempt,
                events.size(),
                0,
                null));
    }

    private RunDetail run(RunStatus status, String step, JsonNode cookbook, JsonNode record) {
        RunSummary summary =
                new RunSummary("w", status, "shop", step, NullNode.getInstance(), Instant.EPOCH, null, null, null);
        return new RunDetail(summary, cookbook, new FinalRecord(record), events);
    }

    private static String tasks(String... ids) {
        return Stream.of(ids).map(TASK::formatted).collect(Collectors.joining(","));
    }

    private static JsonNode cookbook(String steps) {
        return Cookbook.checked(Json.read("{\"steps\": [" + steps + "]}"), RunLimits.DEFAULTS)
                .document();
    }

    private static List<String> states(RunDetail run) {
        return states(RunView.of(run, null, List.of(), 0).graph()).toList();
    }

    private static Stream<String> states(GraphNode.Lane lane) {
        return lane.nodes().stream()
                .flatMap(node -> Stream.concat(
                        Stream.of(node.id() + " " + node.state().spelling()),
                        node.attached().stream().flatMap(ConsoleViewsTest::states)));
    }

    private static String page(RunDetail run, String step) throws Exception {
        RunHistory history = mock(RunHistory.class);
        when(history.find(any())).thenReturn(Optional.of(run));
        return get(history, "/console/run?id=w&step=" + step).getContentAsString();
    }

    private static MockHttpServletResponse get(RunHistory history, String address) throws Exception {
        return MockMvcBuilders.routerFunctions(
                        new ConsoleRoutes(history, mock(ServiceCatalogue.class), mock(ChangeFeed.class)).routes())
                .build()
                .perform(MockMvcRequestBuilders.get(address))
                .andReturn()
                .getResponse();
    }
}
