package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class OffloadingTest {

    private static final String LONG = task("long", "alpha", "repeat", "{'text':'é','times':8193}");

    private final EngineFixture simulation = new EngineFixture();

    private int largestMessage() {
        return simulation.network.published.stream()
                .skip(1)
                .mapToInt(sent -> sent.message().body().length)
                .max()
                .orElseThrow();
    }

    @Test
    void theThresholdCountsUtf8Bytes() {
        assertThat(simulation
                        .output(cookbook("{}", task("a", "alpha", "repeat", "{'text':'é','times':8192}")))
                        .path("text")
                        .isString())
                .isTrue();

        JsonNode descriptor = simulation.output(cookbook("{}", LONG)).path("text");

        assertThat(descriptor.path("offloaded").asString()).isEqualTo("text");
        assertThat(descriptor.path("storage_ref").asString())
                .isEqualTo("minio://workflow/content/wf/long/"
                        + descriptor.path("fingerprint").asString() + ".txt");
    }

    @Test
    void referencesToAroundAndInsideTextSeeTheOriginal() {
        simulation.output(
                cookbook(
                        "{}",
                        LONG,
                        task(
                                "b",
                                "beta",
                                "echo",
                                "{'to':'{{steps.long.output.text}}','around':['{{steps.long.output}}'],'in':'<{{steps.long.output.text}}>'}")));

        String text = "é".repeat(8193);
        assertThat(simulation.calls("echo").get(0).input())
                .isEqualTo(json("{'to':'%s','around':[{'text':'%s'}],'in':'<%s>'}".formatted(text, text, text)));
    }

    @Test
    void aLargeArrayIsStoredOnceAndPathsLeadIntoIt() {
        JsonNode output = simulation.output(cookbook(
                "{}",
                task("a", "alpha", "rows", "{'count':100,'width':20000}"),
                task(
                        "b",
                        "beta",
                        "echo",
                        "{'n':'{{steps.a.output.rows[99].n}}','size':'{{steps.a.output.rows.length}}'}")));

        assertThat(output).isEqualTo(json("{'n':99,'size':100}"));
        assertThat(simulation.store.paths()).singleElement().asString().endsWith(".json");
        assertThat(largestMessage()).isLessThan(4000);
    }

    @Test
    void aLargeInputIsStoredOnArrivalAndFetchedOnlyByStepsThatUseIt() {
        simulation.output(cookbook(
                "{'big':'" + "x".repeat(50_000) + "'}",
                task("a", "alpha", "who", "{}"),
                task("b", "beta", "who", "{}")));

        assertThat(simulation.store.uses).hasValue(1);
        assertThat(largestMessage()).isLessThan(4000);
    }

    @Test
    void whileTheStoreIsDownALargeResultWaitsAndSpendsNoAttempt() {
        simulation.store.setDown(true);
        assertThat(simulation.output(cookbook(
                        "{'big':'" + "x".repeat(50_000) + "'}", task("a", "beta", "measure", "{'string':'$.big'}"))))
                .isEqualTo(json("{'length':50000}"));

        simulation.send(cookbook("{}", LONG));
        assertThat(simulation.records(Duration.ofMillis(1500))).isEmpty();
        simulation.store.setDown(false);

        JsonNode step = simulation.record().at("/steps/long");
        assertThat(step.at("/_execution/retry_history")).isEmpty();
        assertThat(step.at("/output/text/storage_ref").asString()).startsWith("minio://");
        assertThat(simulation.calls("repeat")).hasSize(1);
    }

    @Test
    void outputsThatPassTheMessageLimitTogetherAreStoredLargestFirst() {
        simulation.network.maxMessageBytes = 100_000;
        String steps = IntStream.range(0, 12)
                .mapToObj(n ->
                        task("s" + n, n % 2 == 0 ? "alpha" : "beta", "rows", "{'count':" + (20 + n) + ",'width':1000}"))
                .collect(Collectors.joining(","));

        JsonNode output = simulation.output(cookbook(
                "{}",
                steps,
                task(
                        "z",
                        "alpha",
                        "echo",
                        "{'first':'{{steps.s0.output.rows[19].n}}','last':'{{steps.s11.output.rows.length}}'}")));

        assertThat(output).isEqualTo(json("{'first':19,'last':31}"));
        assertThat(largestMessage()).isLessThanOrEqualTo(100_000);
    }

    @Test
    void whatTheCookbooksOutputBuildsIsOffloadedAgain() {
        JsonNode output = simulation.output(
                ((ObjectNode) cookbook("{}", LONG)).set("output", json("{'page':'<{{steps.long.output.text}}>'}")));

        assertThat(output.at("/page/size").intValue()).isEqualTo(16_388);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            string  | 'minio://workflow/a.txt'                                    | 22
            content | 'minio://workflow/a.txt'                                    | 5
            file    | 'internal://storage/a.txt'                                  | 5
            file    | 'plain'                                                     | 5
            string  | {'_descriptor':true,'type':'file','storage_ref':'minio://workflow/a.txt'} | 5
            content | {'type':'inline','content':'LONG'}                          | 20000
            file    | {'type':'inline','content':'LONG'}                          | 20000
            content | {'_descriptor':true,'type':'inline','content':'LONG'}       | 20000
            file    | 'LONG'                                                      | 20000
            """)
    void eachFieldTypeTakesItsForms(String field, String value, int length) {
        simulation.store.putIfAbsent("workflow", "a.txt", "hello".getBytes(UTF_8));

        JsonNode output = simulation.output(cookbook(
                "{'v':" + value.replace("LONG", "x".repeat(20_000)) + "}",
                task("a", "beta", "measure", "{'" + field + "':'$.v'}")));

        assertThat(output.path("length").intValue()).isEqualTo(length);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            content | 'minio://workflow-state/a.txt'                                             | CONTENT_FORBIDDEN
            file    | 'minio://workflow/../payroll/a.txt'                                        | CONTENT_FORBIDDEN
            file    | 'minio://workflow/none.txt'                                                | CONTENT_NOT_FOUND
            file    | {'type':'file','storage_ref':'minio://workflow/a.txt','fingerprint':'00'}  | CONTENT_CORRUPT
            content | {'type':'file','storage_ref':'minio://workflow/a.txt','size':99999999999}  | LIMIT_EXCEEDED
            file    | {'neither':1}                                                              | INVALID_INPUT
            """)
    void eachFaultHasItsCodeAndIsNotRetried(String field, String value, String code) {
        simulation.store.putIfAbsent("workflow", "a.txt", "hello".getBytes(UTF_8));

        JsonNode record = simulation.failure(
                code, cookbook("{}", task("a", "beta", "measure", "{'" + field + "':" + value + "}")));

        assertThat(record.path("error_type").asString()).isEqualTo("VALIDATION");
        assertThat(record.path("attempts").intValue()).isEqualTo(1);
    }

    @Test
    void aStoredValueThatHoldsItselfIsRefused() {
        String descriptor = "{'_descriptor':true,'offloaded':'json','storage_ref':'minio://workflow/self.json'}";
        simulation.store.putIfAbsent("workflow", "self.json", Json.bytes(json("[" + descriptor + "]")));

        simulation.failure("LIMIT_EXCEEDED", cookbook("{}", task("a", "beta", "echo", "{'v':" + descriptor + "}")));
    }

    @Test
    void anIdThatCannotStandInAKeyIsMadeSafe() {
        JsonNode output =
                simulation.output(((ObjectNode) cookbook("{}", LONG)).put("workflow_id", "../a b/" + "ž".repeat(400)));

        assertThat(output.at("/text/storage_ref").asString())
                .matches("minio://workflow/content/___a_b_+-[0-9a-f]{12}/long/[0-9a-f]{64}\\.txt");
    }

    @Test
    void aLongInlineDescriptorThatIsCorruptFailsTheStepThatReadsIt() {
        simulation.send(cookbook(
                "{'doc':{'_descriptor':true,'type':'inline','fingerprint':'00','content':'" + "x".repeat(20_000)
                        + "'}}",
                task("a", "alpha", "who", "{}"),
                task("b", "beta", "measure", "{'content':'$.doc'}")));

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("CONTENT_CORRUPT");
        assertThat(simulation.calls("who")).hasSize(1);
        assertThat(largestMessage()).isLessThan(4000);
    }
}
