package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import java.util.Collections;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class ControlFlowTest {

    private static final String WHO = task("who", "alpha", "who", "{}");
    private static final String FACTS =
            "{'n':10,'s':'Invoice 7','none':null,'tags':['a',1],'at':'2025-01-01T01:00:00+02:00','o':{'k':1.0},'yes':true,'word':'true','cz':'ŽLUTÝ'}";

    private final EngineFixture simulation = new EngineFixture();

    private static String test(String condition) {
        return "{'type':'if','condition':" + condition + ",'then':" + WHO + "}";
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            n    | eq          | 10.0                   | true
            n    | equals      | '10'                   | false
            o    | equals      | {'k':1}                | true
            gone | equals      | '{{gone}}'             | false
            gone | notEquals   | null                   | true
            gone | gte         | 0                      | false
            none | lt          | 0                      | false
            s    | gt          | 'A'                    | true
            n    | between     | [10,'{{n}}']           | true
            n    | not_in      | ['10']                 | true
            tags | contains    | 1.0                    | true
            s    | contains    | 'ice'                  | true
            s    | startsWith  | 'Inv'                  | true
            n    | ends_with   | '0'                    | false
            s    | like        | 'I%e_7'                | true
            s    | like        | 'I.*'                  | false
            s    | matches     | 'ce [0-9]{1,3}$'       | true
            none | exists      | true                   | true
            gone | exists      | false                  | true
            gone | is_null     | true                   | false
            at   | before      | '2025-01-01T00:00:00Z' | true
            at   | after       | '2024-12-31'           | true
            tags | has_any     | ['z',1]                | true
            tags | hasAll      | ['a','z']              | false
            tags | overlaps    | ['z',1]                | true
            at   | lt          | '2025-01-01T00:00:00Z' | true
            at   | gte         | '2025-01-01'           | false
            at   | lte         | '2024-12-31 23:00+00'  | true
            at   | between     | ['2024-12-31T23:00Z','2025-01-01 00:00:00+0100'] | true
            at   | before      | '2025-01-01T00:30+01:00[Europe/Paris]' | true
            at   | gt          | '2025-01'              | true
            gone | exists      | 'false'                | true
            n    | exists      | 'No'                   | false
            n    | exists      | 'yes'                  | true
            none | is_null     | 'off'                  | false
            cz   | ilike       | 'žl_t%'                | true
            cz   | like        | 'žl_t%'                | false
            n    | is_not_null | null                   | true
            none | isNotNull   | null                   | false
            gone | is_not_null | null                   | false
            yes  | isTrue      | null                   | true
            yes  | is_true     | false                  | false
            word | is_true     | null                   | false
            yes  | is_false    | null                   | false
            gone | isFalse     | null                   | false
            """)
    void operatorsNeverCoerce(String field, String operator, String value, boolean holds) {
        JsonNode output = simulation.output(
                cookbook(FACTS, test("{'field':'%s','operator':'%s','value':%s}".formatted(field, operator, value))));

        assertThat(output.path("value").booleanValue()).isEqualTo(holds);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'s','operator':'gt','value':3",
                "'n','operator':'in','value':'{{s}}'",
                "'s','operator':'before','value':'{{at}}'"
            })
    void valuesThatCannotBeComparedFail(String condition) {
        simulation.failure("INVALID_CONDITION", cookbook(FACTS, test("{'field':" + condition + "}")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'type':'if','condition':{'field':'n','operator':'eqals','value':1},'then':WHO}                    | condition.operator
            {'type':'if','condition':{'field':'n','operator':'matches','value':'((a{999}){999}){999}'},'then':WHO} | condition.value
            {'type':'if','condition':{'field':'n','operator':'gt'},'then':WHO}                                 | condition.value
            {'type':'if','condition':{'not':{'field':'steps.who.output','operator':'exists'}},'then':WHO}      | condition.not.field
            {'type':'switch','field':'n','expression':'n','cases':{'1':WHO}}                                   | field
            {'type':'foreach','items':[],'body':[]}                                                            | body
            {'type':'foreach','items':[],'as':'steps','body':WHO}                                              | as
            {'type':'foreach','items':[],'concurrency':0,'body':WHO}                                           | concurrency
            {'type':'fork-join','parallel':[WHO,WHO]}                                                          | branches.who_1.step_id
            {'type':'fork_join','branches':{'a':WHO},'join':{'strategy':'any'}}                                | join.strategy
            {'type':'fork_join','branches':{'a':WHO,'b':{'service':'beta','input':'$.steps.who.output'}}}      | branches.b.input
            [{'type':'foreach','items':[],'body':WHO},{'service':'beta','input':'$.steps.who.output'}]         | steps[1].input
            """)
    void aFaultInControlFlowIsFoundBeforeTheRun(String step, String path) {
        JsonNode record = simulation.failure("INVALID_COOKBOOK", cookbook("{}", step.replace("WHO", WHO)));

        assertThat(record.path("details").findValuesAsString("path")).containsExactly("steps[0]." + path);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            v                  | 2.0    | {'2':TASK}              | 2       | true
            v                  | 2.0    | {'2':TASK,'2.0':TASK}   | 2.0     | true
            v                  | 100    | {'x':TASK,'1e2':TASK}   | 1e2     | true
            v                  | '2.0'  | {'2':TASK}              | default | true
            v                  | 7      | {'007':TASK}            | default | true
            v                  | true   | {'True':TASK}           | True    | true
            v                  | false  | {'True':TASK,'0':TASK}  | default | true
            v                  | 'true' | {'True':TASK}           | default | true
            v                  | 'a'    | {'a':[]}                | a       | false
            v                  | 'a'    | {'a':{}}                | a       | false
            v                  | 2.0    | {'2':null}              | 2       | false
            $api_input.v       | 'a'    | {'a':TASK}              | a       | true
            $steps.e.output.v  | 'a'    | {'a':TASK}              | a       | true
            $steps.no.output.v | 'a'    | {'a':TASK}              | default | true
            $steps             | 'a'    | {'a':TASK}              | default | true
            """)
    void aSwitchMatchesByTextAndThenByValue(String field, String value, String cases, String taken, boolean runs) {
        String choice = "{'type':'switch','field':'" + field + "','cases':" + cases + ",'default':TASK}";

        JsonNode output = simulation.output(cookbook(
                "{'v':" + value + "}",
                "{'step_id':'e','service':'beta'}",
                choice.replace("TASK", "{'service':'beta','operation':'who'}")));

        assertThat(output.path("selectedCase").asString()).isEqualTo(taken);
        assertThat(output.path("result")).isEqualTo(json(runs ? "{'service':'beta'}" : "null"));
    }

    @Test
    void anEmptyDefaultDoesNothing() {
        JsonNode output = simulation.output(
                cookbook("{}", "{'type':'switch','field':'v','cases':{'a':" + WHO + "},'default':[]}"));

        assertThat(output.path("selectedCase").asString()).isEqualTo("default");
        assertThat(simulation.calls).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'type':'if','condition':{'field':'n','operator':'exists','value':0},'then':WHO} | condition.value
            {'type':'switch','field':'$order.kind','cases':{'a':WHO}}                        | expression
            {'type':'switch','field':'$steps.no.output','cases':{'a':WHO}}                   | expression
            """)
    void aChoiceThatCannotMeanWhatItSaysWarns(String step, String path) {
        JsonNode record = simulation.run(cookbook("{}", step.replace("WHO", WHO)));

        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(record.path("warnings").findValuesAsString("path")).containsExactly("steps[0]." + path);
    }

    @Test
    void aConditionsFieldWithAnUnusualKeyMayBeMissing() {
        JsonNode output = simulation.output(cookbook(
                "{'a:b':false}",
                test("{'and':[{'field':'api_input.a:b','operator':'is_false'},"
                        + "{'not':{'field':'{{api_input.c:d}}','operator':'exists'}}]}")));

        assertThat(output.path("value").booleanValue()).isTrue();
    }

    @Test
    void eachLimitNamesItsSetting() {
        EngineFixture small = new EngineFixture(new RunLimits(1 << 20, 200, 3, 10, 5, 8, 1 << 20));
        Map<String, String> cases = Map.of(
                "step-depth", "[[[" + WHO + "]]]",
                "steps", "[" + String.join(",", Collections.nCopies(10, "{'service':'beta'}")) + "]",
                "loop-items", "{'type':'foreach','items':[1,2,3,4,5,6],'body':" + WHO + "}",
                "step-executions",
                        "{'type':'foreach','items':[1,2,3,4,5],'body':[" + WHO + "]},[" + task("b", "beta", "who", "{}")
                                + "],{'service':'beta'}");

        cases.forEach((setting, steps) -> assertThat(small.failure("LIMIT_EXCEEDED", cookbook("{}", steps))
                        .path("error")
                        .asString())
                .endsWith("wrapper.limits." + setting));
    }

    @Test
    void nestedLoopsKeepTheirOwnItemsAndAnItemThatIsNoObjectIsWrapped() {
        simulation.output(cookbook(
                "{'orders':[{'id':'x','lines':[1,{'k':2}]},{'id':'y','lines':[]},{'id':'z','lines':[null]}]}",
                "{'type':'foreach','items':'orders','as':'order','step':{'type':'foreach','items':'order.lines','body':[{'service':'beta'},"
                        + task("t", "alpha", "write", "{'v':'{{order.id}}{{index}}'}") + "]}}"));

        assertThat(simulation.calls)
                .extracting(EngineFixture.Invocation::input)
                .containsExactlyElementsOf(json("[{'item':1},{'v':'x0'},{'k':2},{'v':'x1'},{'item':null},{'v':'z0'}]"));
    }

    @Test
    void aControlStepWithAServiceIsEvaluatedThere() {
        JsonNode record = simulation.failure(
                "UNKNOWN_SERVICE", cookbook("{}", "{'type':'steps','service':'gamma','steps':[" + WHO + "]}"));
        assertThat(simulation.calls).isEmpty();

        simulation.start("gamma", RunLimits.DEFAULTS);

        assertThat(simulation.output(record).at("/results/who/service").asString())
                .isEqualTo("alpha");
    }

    @Test
    void aStepInsideAControlStepThatAPeerRanIsReachable() {
        String group = "{'step_id':'g','type':'steps','steps':[" + WHO
                + "],'output':{'results':{'who':{'service':'peer'}}},'_execution':{}}";
        ObjectNode message = (ObjectNode) cookbook("{}", group, task("z", "beta", "echo", "'{{steps.who.output}}'"));

        assertThat(simulation.output(message.put("current_step", "z"))).isEqualTo(json("{'service':'peer'}"));
    }

    @Test
    void aConditionAndALoopSeeThroughOffloadedValues() {
        JsonNode output = simulation.output(cookbook(
                "{}",
                task("a", "alpha", "rows", "{'count':3,'width':500000}"),
                "{'type':'foreach','items':'steps.a.output.rows','body':"
                        + test("{'field':'current.pad','operator':'ends_with','value':'xx'}") + "}"));

        assertThat(output.path("count").intValue()).isEqualTo(3);
        assertThat(simulation.calls("who")).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 50})
    void hopsOfALongLoopStaySmall(int concurrency) {
        String items = IntStream.range(0, 3000)
                .mapToObj(n -> "{'n':" + n + ",'pad':'" + "x".repeat(100) + "'}")
                .collect(Collectors.joining(","));

        JsonNode output = simulation.output(cookbook(
                "{'list':[" + items + "]}",
                "{'step_id':'loop','type':'foreach','items':'list','concurrency':" + concurrency + ",'body':"
                        + task("a", "beta", "echo", "'{{current}}'") + "}",
                task("z", "alpha", "echo", "{'n':'{{steps.loop.output.iterations[2999].outputs.a.n}}'}")));

        assertThat(output).isEqualTo(json("{'n':2999}"));
        assertThat(simulation.network.published)
                .filteredOn(sent -> sent.queue().equals("beta.workflow"))
                .hasSizeGreaterThan(2990)
                .allMatch(sent -> sent.message().body().length < 16_384);
    }

    @Test
    void outputsThatAreSmallAloneMayPassTheMessageLimitTogether() {
        JsonNode output = simulation.output(cookbook(
                "{}",
                task("list", "alpha", "rows", "{'count':1200}"),
                "{'step_id':'loop','type':'foreach','items':'steps.list.output.rows','body':"
                        + task("a", "beta", "repeat", "{'text':'x{{index}}','times':3200}") + "}",
                task("z", "alpha", "measure", "{'string':'{{steps.loop.output.iterations[1199].outputs.a.text}}'}")));

        assertThat(output).isEqualTo(json("{'length':16000}"));
    }

    @Test
    void theExecutionsOfAllLanesCountTowardsTheLimit() {
        EngineFixture small = new EngineFixture(new RunLimits(1 << 20, 200, 3, 10, 20, 8, 1 << 20));
        small.failure(
                "LIMIT_EXCEEDED",
                cookbook("{}", "{'type':'foreach','concurrency':9,'items':[1,2,3,4,5,6,7,8,9],'body':" + WHO + "}"));
    }

    @Test
    void aCaseNamedDefaultMatchesThatValueAlone() {
        String step = "{'type':'switch','expression':'plan','cases':{'default':" + WHO + "}}";
        assertThat(simulation
                        .output(cookbook("{'plan':'trial'}", step))
                        .path("selectedCase")
                        .isNull())
                .isTrue();
        assertThat(simulation
                        .output(cookbook("{'plan':'default'}", step))
                        .path("selectedCase")
                        .asString())
                .isEqualTo("default");
    }

    @Test
    void aConditionThatCannotBeDecidedNamesItsField() {
        JsonNode record = simulation.failure(
                "INVALID_CONDITION",
                cookbook(
                        "{'status':'new'}",
                        "{'type':'if','condition':{'field':'status','operator':'gt','value':3},'then':" + WHO + "}"));
        assertThat(record.path("error").asString()).startsWith("The condition on status cannot be decided");
    }
}
