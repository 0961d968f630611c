package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What a user writes in a cookbook is honoured, or the record tells of it. */
class CookbookWarningsTest {
    private static final String ECHO = task("e", "beta", "echo", "{}");
    private static final String DEPENDENT = task("a", "alpha", "echo", "{}", "'depends_on':['e']");
    private static final String DUPLICATES = """
            {"workflow_id":"wf","cookbook":{"api_input":{"list":[{"n":1,"n":2}]},"steps":[
             {"service":"alpha","operation":"gate","operation":"echo"},
             {"type":"fork_join","parallel":[{"service":"beta","operation":"echo"},{"service":"alpha","operation":"echo"}]}]}}""";

    private final EngineFixture engines = new EngineFixture();

    private static JsonNode with(String topLevelKeys, String... steps) {
        return ((ObjectNode) cookbook("{}", steps)).setAll((ObjectNode) json("{" + topLevelKeys + "}"));
    }

    private static List<String> paths(JsonNode record) {
        return record.path("warnings").findValuesAsString("path");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'timeout':'1.5s'                     | 1500  |
            'timeout':700                        | 700   |
            'timeoutMs':700                      | 700   |
            'timeout':'1s','timeout_ms':1000     | 1000  |
            'timeout':'9s','timeout_ms':1000     | 1000  | steps[0].timeout
            'timeout':'soon'                     | 30000 | steps[0].timeout
            'timeoutMs':0                        | 30000 | steps[0].timeoutMs
            """)
    void aTaskHasTheLimitThatWasMeant(String keys, long millis, String warned) {
        JsonNode record = engines.run(cookbook("{}", task("a", "alpha", "echo", "{}", keys)));

        EngineFixture.Invocation call = engines.calls.get(0);
        assertThat(call.call().deadline().toEpochMilli() - call.at()).isEqualTo(millis);
        assertThat(paths(record)).isEqualTo(warned == null ? List.of() : List.of(warned));
    }

    @ParameterizedTest
    @ValueSource(strings = {"'timeout_ms':2000", "'timeoutMs':2000", "'timeout':'2s','timeout_ms':9999999"})
    void aSignalHasTheLimitThatWasMeant(String keys) {
        engines.send(cookbook("{}", "{'type':'signal','name':'go'," + keys + "}"));

        assertThat(engines.records(Duration.ofSeconds(1))).isEmpty();
        assertThat(engines.records(Duration.ofSeconds(5)))
                .map(record -> record.path("error_code").asString())
                .containsExactly("SIGNAL_TIMEOUT");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'global_timeout':500", "'timeoutMs':500", "'timeout_ms':500,'global_timeout':9000"})
    void aRunHasTheLimitThatWasMeant(String keys) {
        JsonNode record =
                engines.failure("WORKFLOW_TIMEOUT", with(keys, task("a", "alpha", "echo", "{'takes_ms':600}"), ECHO));

        assertThat(record.path("error").asString()).contains("500 ms");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {}                                                  | {'maxAttempts':4,'delayMs':100,'backoffMultiplier':3}
            {'maxAttempts':4,'delayMs':100,'backoffMultiplier':3} | null
            {'max_attempts':9,'delay_ms':100,'multiplier':3}    | {'max_attempts':4,'maxAttempts':2}
            """)
    void retriesFollowEitherSpellingAndTheCookbooksRule(String global, String own) {
        engines.script(
                "a", EngineFixture::timeOut, EngineFixture::timeOut, EngineFixture::timeOut, EngineFixture::timeOut);
        JsonNode record =
                engines.run(with("'global_retry':" + global, task("a", "alpha", "echo", "{}", "'retry':" + own)));

        assertThat(record.path("attempts").asInt(0)).isEqualTo(4);
        assertThat(engines.calls.get(3).at() - engines.calls.get(2).at()).isBetween(900L, 1200L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            | {'type':'steps','steps':[@],'timeout_ms':5}                | steps[0].timeout_ms      | each task
            | {'type':'steps','steps':[@],'retry':{}}                    | steps[0].retry           | each task
            | {'type':'steps','steps':[@],'depends_on':[]}               | steps[0].depends_on      | order
            | {'type':'steps','steps':[@],'conditon':{}}                 | steps[0].conditon        | condition
            | {'type':'steps','steps':[@],'strategy':'all'}              | steps[0].strategy        | unknown key
            | {'type':'steps','steps':[@],'output':{}}                   | steps[0].output          | is ignored
            | {'type':'switch','field':'a','cases':{'default':@}}        | steps[0].cases.default   | beside
            | {'service':'beta','operation':'echo','retry':{'delayMs':'x'}} | steps[0].retry.delayMs | whole number
            | {'type':'if','condition':{'and':[],'value':1},'then':@}    | steps[0].condition.value | field
            'global_timeout':'soon'                   | @                | global_timeout           | duration
            'global_retry':3                          | @                | global_retry             | object
            'global_retry':{'max_attemps':3}          | @                | global_retry.max_attemps | max_attempts
            'global_retry':{'max_attempts':0}         | @                | global_retry.max_attempts | at least 1
            'delivery':{'onResult':'e','to':'desk'}   | @                | delivery.onResult        | on_result
            'defaults':{'retry':{}}                   | @                | defaults.retry           | workspace_id
            """)
    void whatIsNotHonouredIsToldOfAndTheRunGoesOn(String top, String step, String path, String advice) {
        JsonNode record = engines.run(with(top == null ? "" : top, step.replace("@", ECHO)));

        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(paths(record)).containsExactly(path);
        assertThat(record.at("/warnings/0/message").asString()).contains(advice);
    }

    @Test
    void notesAndACookbooksOwnKeysNeverWarn() {
        String notes = "'description':'d','name':'n','version':1,'_a':1,'$b':1,'x-c':1";

        assertThat(engines.run(with("'owner':'desk'", task("a", "alpha", "echo", "{}", notes), ECHO))
                        .has("warnings"))
                .isFalse();
    }

    @Test
    void cookbooksThatShareTheirStepsHaveTheirOwnWarnings() {
        for (int i = 0; i < 6; i++) {
            String top = "'workflow_id':'w" + i + "'" + (i % 2 == 0 ? ",'global_timeout':[]" : "");

            assertThat(paths(engines.run(with(top, DEPENDENT, ECHO)))).hasSize(i % 2 == 0 ? 2 : 1);
        }
    }

    @Test
    void aFailedRecordHasWarningsAndAMendedReplayHasNone() {
        JsonNode failed = engines.run(cookbook("{}", DEPENDENT, task("gate", "beta", "gate", "{}")));
        assertThat(paths(failed)).containsExactly("steps[0].depends_on");

        ((ObjectNode) failed.at("/cookbook/steps/0")).remove("depends_on");
        engines.gateOpen = true;
        assertThat(engines.run(failed).has("warnings")).isFalse();
    }

    @Test
    void aRunThatAnOlderServiceHasBegunHasItsWarnings() {
        engines.send(QueueNames.of("alpha"), Json.bytes(json("""
                {'workflow_id':'wf','current_step':'a','cookbook':{'api_input':{},'steps':[%s],
                 '_run':{'version':1,'origin':{'hash':'h'},'step':'a','cursor':{'is':'attempt','step':'a','number':1},
                         'gathered':{'outputs':{},'secrets':{},'owed':{}}}}}""".formatted(DEPENDENT))));

        assertThat(paths(engines.record())).containsExactly("steps[0].depends_on");
    }

    @Test
    void theOutputOfAStepThatAPeerHasRunDoesNotWarn() {
        JsonNode record = engines.run(with("'current_step':1", task("a", "peer", "echo", "{}", "'output':{}"), ECHO));

        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(record.has("warnings")).isFalse();
    }

    @Test
    void duplicateKeysAreToldOfAfterAJoinAndEachTime() {
        for (int i = 0; i < 3; i++) {
            engines.send(QueueNames.INIT, DUPLICATES.replace("wf", "w" + i).getBytes(UTF_8));
            JsonNode record = engines.record();

            assertThat(record.path("status").asString()).isEqualTo("completed");
            assertThat(paths(record)).containsExactly("api_input.list[0].n", "steps[0].operation");
        }
    }

    @Test
    void aRecordListsABoundedNumberOfWarnings() {
        String keys = IntStream.range(0, 500).mapToObj(n -> "'k" + n + "':1").collect(Collectors.joining(","));

        assertThat(paths(engines.run(cookbook("{}", task("a", "alpha", "echo", "{}", keys)))))
                .hasSize(101);
    }

    @Test
    void secretsAreRedactedInWarnings() {
        JsonNode record = engines.run(
                cookbook("{'pw':'hunter22'}", task("a", "alpha", "login", "{'password':'{{pw}}'}", "'hunter22':1")));

        assertThat(paths(record)).containsExactly("steps[0].[REDACTED]");
    }

    @Test
    void aStrictServiceRefusesWhatWouldWarn() {
        EngineFixture strict = new EngineFixture(fixture -> fixture.strict = true);
        JsonNode record = strict.failure("INVALID_COOKBOOK", cookbook("{}", DEPENDENT));
        assertThat(record.at("/details/0/path").asString()).isEqualTo("steps[0].depends_on");
        assertThat(record.path("error").asString()).contains("wrapper.workflow.strict");

        strict.send(QueueNames.INIT, DUPLICATES.getBytes(UTF_8));
        assertThat(strict.record().path("details")).hasSize(2);
        assertThat(strict.calls).isEmpty();

        assertThat(strict.output(cookbook("{}", ECHO))).isEqualTo(Json.object());
    }
}
