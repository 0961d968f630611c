package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The roots, keys and helpers that cookbooks from Node.js use. */
class ReferencesTest {

    private final EngineFixture simulation = new EngineFixture();

    private static ObjectNode message(String input, String... steps) {
        return ((ObjectNode) cookbook(input, steps))
                .setAll((ObjectNode) json("{'_system':{'tenant_id':7,'locale':'cs'},'delivery':{'handler':'mail'}}"));
    }

    private static String echo(String id, String template) {
        return task(id, "alpha", "echo", "{'v':'" + template + "'}");
    }

    private static List<String> warned(JsonNode record) {
        return record.path("warnings").findValuesAsString("path");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {{context.steps.a.output.v}}         | {}                           | 'one'                      | false
            {{context.tenant_id}}                | {}                           | 7                          | false
            $.context.api_input.n                | {'n':1}                      | 1                          | false
            {{context.index}}                    | {'index':1}                  | 1                          | false
            {{context.steps}}                    | {}                           |                            | false
            {{_system.locale}}                   | {}                           | 'cs'                       | false
            {{delivery.handler}}                 | {}                           | 'mail'                     | false
            {{step_id}}/{{context.step_id}}      | {}                           | 'b/b'                      | false
            {{context.tenant_id}}                | {'tenant_id':8}              | 8                          | true
            {{context.steps[0]}}                 | {'steps':['mix']}            | 'mix'                      | true
            {{_system.locale}}                   | {'_system':{'locale':'de'}}  | 'de'                       | true
            {{delivery.handler}}                 | {'delivery':{}}              |                            | true
            {{step_id}}                          | {'step_id':null}             | null                       | true
            {{api_input.delivery}}               | {'delivery':1}               | 1                          | false
            {{tenant_id}}                        | {'tenant_id':8}              | 7                          | false
            {{delivery._result.status}}          | {'delivery':{'_result':{'status':1}}} |                | false
            {{context.delivery._result.status}}  | {'delivery':{'_result':{'status':1}}} |                | false
            {{w.length}}                         | {'w':'four'}                 | 4                          | false
            {{ api_input.@a.dc:b.c d[0] }}       | {'@a':{'dc:b':{'c d':[1]}}}  | 1                          | false
            <{{ api_input.a b }}> {{n}}          | {'n':1}                      | '<{{ api_input.a b }}> 1'  | true
            {{steps.no such step}}               | {}                           | '{{steps.no such step}}'   | true
            {{a b}} {{c.d e}}                    | {'a b':1,'c':{'d e':1}}      | '{{a b}} {{c.d e}}'        | false
            {{normalizeString(api_input.a b)}}   | {'a b':' x '}                | 'x'                        | false
            {{normalizeString(gone)}}            | {}                           | ''                         | false
            {{normalizeString(steps.z.output)}}  | {}                           | ''                         | true
            {{context.steps.z.output}}           | {}                           |                            | true
            {{upper(n)}} {{n}}                   | {'n':1}                      | '{{upper(n)}} 1'           | true
            {{normalizeString(n, n)}}            | {'n':1}                      | '{{normalizeString(n, n)}}' | true
            {{file2string(string2file(`ž, }}`))}} | {}                          | 'ž, }}'                    | false
            {{file2string(f)}}                   | {'f':{'type':'inline','content':'aGk=','encoding':'base64'}} | 'hi' | false
            """)
    void aReferenceGivesItsValueAndWarnsWhereItMayMislead(String template, String input, String value, boolean warns) {
        JsonNode record = simulation.run(message(input, echo("a", "one"), echo("b", template)));

        assertThat(record.path("api_output")).isEqualTo(json(value == null ? "{}" : "{'v':" + value + "}"));
        assertThat(warned(record)).isEqualTo(warns ? List.of("steps[1].input.v") : List.of());
    }

    @Test
    void aLoopsNamesAreKnownRoots() {
        JsonNode record = simulation.run(message(
                "{'rows':[{'a:b':'x'}]}",
                "{'type':'foreach','items':'rows','as':'row','body':"
                        + echo("a", "{{row.a:b}}{{context.row.a:b}}{{context.index}}") + "}",
                "{'type':'foreach','items':[1],'body':" + task("b", "alpha", "echo", "'{{context.current}}'") + "}"));

        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'v':'xx0'},{'item':1}]"));
        assertThat(warned(record)).isEmpty();
    }

    @Test
    void aLoopsNameWinsOverANewRootWithOneWarning() {
        JsonNode record = simulation.run(message(
                "{}",
                "{'type':'foreach','as':'delivery','items':[{'handler':'van'},{'handler':'bike'}],'body':"
                        + echo("a", "{{delivery.handler}}") + "}"));

        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'v':'van'},{'v':'bike'}]"));
        assertThat(warned(record)).containsExactly("steps[0].as");
    }

    @Test
    void everyPlaceThatReadsAHiddenRootWarnsOnce() {
        ObjectNode message = message(
                "{'tenant_id':8,'delivery':[1,2,3]}",
                "{'type':'if','condition':{'field':'context.tenant_id','operator':'eq','value':8},'then':"
                        + "{'type':'foreach','items':'delivery','concurrency':2,'body':"
                        + task("a", "alpha", "write", "{'v':'$.delivery'}", "'compensate':" + echo("u", "$.delivery"))
                        + "}}");

        assertThat(warned(simulation.run(message.put("output", "{{context.tenant_id}}"))))
                .containsExactlyInAnyOrder(
                        "steps[0].condition.field",
                        "steps[0].then.iterator",
                        "steps[0].then.body[0].input.v",
                        "steps[0].then.body[0].compensate.input.v",
                        "output");
    }

    @Test
    void aStrictServiceRefusesAHiddenRootBeforeTheFirstStep() {
        EngineFixture strict = new EngineFixture(fixture -> fixture.strict = true);

        strict.failure(
                "INVALID_COOKBOOK", message("{'tenant_id':8}", echo("a", "x"), echo("b", "{{context.tenant_id}}")));

        assertThat(strict.calls).isEmpty();
    }

    @Test
    void aLoopsNameThatTheInputHidesWarns() {
        JsonNode record = simulation.run(
                message("{'index':9}", "{'type':'foreach','items':[1],'body':" + echo("a", "{{context.index}}") + "}"));

        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'v':9}]"));
        assertThat(warned(record)).containsExactly("steps[0].body[0].input.v");
    }

    @ParameterizedTest
    @CsvSource({"t,1", "tenant_id,1", "other,2"})
    void aMendThatReachesAWriteInDoubtThroughAHelperOrAHiddenRootIsRefused(String mended, int calls) {
        simulation.script("a", EngineFixture::timeOut);
        String input = "{'f':'{{string2file(t)}}','by':'{{context.tenant_id}}'}";
        JsonNode record = simulation.failure(
                "STEP_TIMEOUT", message("{'t':'x'}", task("a", "alpha", "write", input, "'retry':{'max_attempts':1}")));

        ((ObjectNode) record.at("/cookbook/api_input")).put(mended, "y");
        simulation.run(record);

        assertThat(simulation.calls).hasSize(calls);
    }

    @Test
    void aCompensationHasItsOwnStepId() {
        simulation.failure(
                "NO",
                message(
                        "{}",
                        task("a", "alpha", "write", "{}", "'compensate':" + echo("undo", "{{step_id}}")),
                        task("b", "alpha", "fail", "{}")));

        assertThat(simulation.inputs("echo")).isEqualTo(json("[{'v':'undo'}]"));
    }

    @Test
    void aStepWhoseInputNeedsTheStoreWaitsForItAndSpendsNoAttempt() {
        simulation.store.setDown(true);
        simulation.send(message(
                "{'t':'x'}",
                task("a", "alpha", "echo", "{'v':'{{file2string(string2file(t))}}'}", "'retry':{'max_attempts':1}")));
        assertThat(simulation.records(Duration.ofSeconds(10))).isEmpty();

        simulation.store.setDown(false);

        assertThat(simulation.record().path("api_output")).isEqualTo(json("{'v':'x'}"));
    }

    @Test
    void textBecomesTheSameFileAtEachAttempt() {
        JsonNode file = simulation
                .output(message("{'t':'žluť'}", task("a", "alpha", "shaky", "{'f':'{{string2file(t)}}'}")))
                .path("f");

        assertThat(simulation.inputs("shaky").findValues("f")).hasSize(2).allMatch(each -> Json.equal(each, file));
        assertThat(Json.shallowCopy(file)
                        .retain("_descriptor", "type", "filename", "content_type", "size", "offloaded"))
                .isEqualTo(
                        json(
                                "{'_descriptor':true,'type':'file','filename':'content.txt','content_type':'text/plain','size':6}"));
    }

    @Test
    void helpersAndLengthSeeALargeTextAndNotItsDescriptor() {
        JsonNode output = simulation.output(message(
                "{}",
                task("a", "alpha", "repeat", "{'text':'A ','times':10000}"),
                task(
                        "b",
                        "beta",
                        "echo",
                        "{'n':'{{steps.a.output.text.length}}','slug':'{{webalizeString(steps.a.output.text)}}',"
                                + "'back':'{{file2string(string2file(steps.a.output.text))}}'}")));

        assertThat(simulation.expand(output))
                .isEqualTo(Json.object()
                        .put("n", 20_000)
                        .put("slug", "a-".repeat(9_999) + "a")
                        .put("back", "A ".repeat(10_000)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            string2file(null)                    | INVALID_INPUT
            string2file(gone)                    | UNRESOLVED_REFERENCE
            file2string(undefined)               | UNRESOLVED_REFERENCE
            file2string(7)                       | INVALID_INPUT
            file2string(binary)                  | INVALID_INPUT
            file2string(`minio://workflow/gone`) | CONTENT_NOT_FOUND
            file2string(`minio://workflow-state/a`) | CONTENT_FORBIDDEN
            """)
    void aFileHelperFailsItsStepForWhatItCannotTake(String call, String code) {
        simulation.failure(
                code,
                message(
                        "{'binary':{'type':'inline','content':'gIA=','encoding':'base64'}}",
                        echo("a", "{{" + call + "}}")));

        assertThat(simulation.calls).isEmpty();
    }

    @Test
    void aFileThatIsReadCountsAgainstTheLimitOnAnInput() {
        RunLimits limits = RunLimits.DEFAULTS;
        String half = "{{file2string(string2file(steps.a.output.text))}}";

        simulation.failure(
                "LIMIT_EXCEEDED",
                message(
                        "{}",
                        task("a", "alpha", "repeat", "{'text':'x','times':" + (limits.inputBytes() / 2 + 1) + "}"),
                        task("b", "alpha", "who", "{'one':'" + half + "','two':'" + half + "'}")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{{pw}}",
                "{{webalizeString(pw)}}",
                "Bearer {{normalizeString(pw)}}",
                "{{string2file(pw)}}",
                "{{webalizeString(file2string(file))}}",
                "{{file}}",
                "{{string2file(`Open  Sésame!`)}}"
            })
    void aSecretThatGoesThroughAHelperIsStillASecret(String password) {
        simulation.gateOpen = true;
        String file = "{'_descriptor':true,'type':'inline','encoding':'base64','content':'T3BlbiAgU8Opc2FtZSE='}";

        JsonNode record = simulation.run(message(
                "{'pw':'Open  Sésame!','file':" + file + "}",
                task("a", "alpha", "login", "{'password':'" + password + "'}"),
                echo("b", "{{webalizeString(pw)}} {{normalizeString(pw)}} {{file2string(file)}} {{string2file(pw)}}")));

        String hash =
                HexFormat.of().formatHex(StableHash.sha256().digest("Open  Sésame!".getBytes(StandardCharsets.UTF_8)));
        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(Json.text(record)).doesNotContain("Sésame", "sesame", hash);
    }
}
