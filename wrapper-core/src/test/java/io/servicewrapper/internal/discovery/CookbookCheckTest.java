package io.servicewrapper.internal.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** JSON is written with single quotes, and {@code @op} starts a task of the service shop. */
class CookbookCheckTest {

    private static final List<OperationInfo> SHOP = operations("""
            {'greet': {'default': true, 'input': {'name': {'type': 'string', 'required': true}},
                       'output': {'message': 'string', 'length': 'integer'}},
             'order': {'input': {'qty': {'type': 'integer', 'min': 1}, 'mail': 'email', 'price': 'money', 'body': 'content',
                                 'unit': {'type': 'string', 'required': true, 'default': 'kg', 'enum': ['kg', 'box']},
                                 'tier': {'type': 'string', 'enum': ['a', 'b'], 'fallback': 'a'}, 'scan': 'file',
                                 'tags': {'type': 'array', 'items': 'string', 'max': 2}},
                       'output': {'total': 'money', 'weight': 'number', 'pdf': 'file', 'extra': 'object',
                                  'lines': {'type': 'array', 'items': {'type': 'object', 'properties': {'name': 'string', 'n': 'integer'}}},
                                  'codes': {'type': 'array', 'items': 'integer'}}},
             'wrap': {'input': {'item': {'type': 'integer', 'required': true}}},
             'any': {},
             'strict': {'input': {'schema': {'type': 'object', 'additionalProperties': false, 'properties': {
                            'id': {'anyOf': [{'type': 'integer'}, {'type': 'string', 'minLength': 2}, {'type': 'null'}]},
                            'next': {'$ref': '#'}}}},
                        'output': {'schema': {'type': 'object', 'properties': {
                            'next': {'$ref': '#'},
                            'map': {'type': 'object', 'properties': {'a': {}}, 'additionalProperties': {'type': 'string'}},
                            'pet': {'oneOf': [{'type': 'object', 'properties': {'bark': {'type': 'string'}}},
                                              {'type': 'object', 'properties': {'purr': {'type': 'string'}}}]}}}}}}
            """);

    private static final String BEFORE =
            "@order,'step_id':'o'}, @greet,'step_id':'g','input':{'name':'x'}}, @strict,'step_id':'s'},";

    private final Map<String, ServiceContracts> offers =
            new HashMap<>(Map.of("shop", new ServiceContracts(ServiceContracts.State.UP, List.of(SHOP))));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'service':'shop','input':{'name':'x','undeclared':1}}",
                "{'service':'shop'}",
                "@wrap,'input':{'item':'{{steps.g.output.message.length}}'}}",
                "@wrap,'input':{'item':'{{steps.o.output.extra.a:b}}','b':'{{steps.a b}}'}}",
                "@order,'input':{'scan':'{{string2file(steps.g.output.message)}}','qty':'{{context.steps.o.output.total}}'}}",
                "@greet,'input':{'name':'{{api_input.whatever}}'}}",
                "@greet,'input':{'name':'{{steps.o.output.weight}} kg'}}",
                "@greet,'input':{'name':'{{steps.o.output.pdf}}'}}",
                "@greet,'input':{'name':'{{steps.o.output.pdf.filename}}'}}",
                "@greet,'input':{'name':'{{steps.o.output.extra.a[3].b}}'}}",
                "@greet,'input':{'name':'{{steps.s.output.map.other}}{{steps.s.output.pet.purr}}'}}",
                "@greet,'input':{'name':{'_descriptor':true,'storage_ref':'minio://a/b'}}}",
                "@greet,'input':'{{steps.o.output.lines[0]}}'}",
                "@order,'input':{'qty':2.0,'unit':null,'mail':null,'tier':'new','body':'minio://a/b','tags':[null]}}",
                "@order,'input':{'qty':'{{steps.o.output.weight}}','price':'{{steps.o.output.total}}'}}",
                "@order,'input':{'qty':'{{steps.o.output.lines.length}}','body':'{{steps.o.output.pdf}}','scan':'text'}}",
                "@order,'input':{'price':{'amount':'{{steps.g.output.length}}','currency':'EUR'},'mail':'a@b.example'}}",
                "@order,'input':{'price':{'amountInMinorUnits':'{{steps.o.output.total.amountInMinorUnits}}','currencyCode':'EUR'}}}",
                "@strict,'input':{'id':null,'next':{'id':'ab','next':{'id':1}}}}",
                "@strict,'input':{'next':'{{steps.s.output.next}}'}}",
                "{'type':'foreach','iterator':'steps.o.output.codes','body':[{'service':'shop','operation':'wrap'}]}",
                "{'type':'foreach','iterator':[{'a':1},{'name':'x'}],'body':[@greet,'input':{'name':'{{current.b}}'}}]}",
                "@any,'step_id':'a','on_error':@greet,'input':{'name':'{{error.error}}'}}}, @wrap,'input':{'item':'{{steps.a.output.z}}'}}",
                "@order,'step_id':'a','on_error':@greet,'input':{'name':'x'}}}, @greet,'input':{'name':'{{steps.a.output.message}}'}}",
                "{'step_id':'w','type':'signal','name':'n'}, @wrap,'input':{'item':'{{steps.w.output.a.b}}'}}",
                "{'step_id':'f','type':'fork_join','join':{'strategy':'merge'},'branches':{'a':@order},'b':@greet,'input':{'name':'x'}}}},"
                        + "@wrap,'input':{'item':'{{steps.f.output.result.length}}','b':'{{steps.f.output.branches.a.total}}'}}"
            })
    void whatMayWorkIsNoFault(String steps) {
        assertThat(check(BEFORE + steps)).isEqualTo(new CheckResult(List.of(), List.of()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "@any,'input':{'a':'{{context.steps.g.output.nothing}}'}}",
                "@any,'input':{'a':'{{normalizeString(steps.g.output.nothing)}}'}}",
                "@any,'input':{'a':'{{steps.g.output.no thing}}'}}",
                "{'type':'switch','expression':'$steps.g.output.nothing','default':@any}}"
            })
    void aPathThatTheFirstReleaseDidNotFollowOnlyWarns(String step) {
        CheckResult result = check(BEFORE + step);

        assertThat(result.faults()).isEmpty();
        assertThat(result.warnings()).singleElement().asString().contains("does not declare");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {'service':'shpo'} | [3].service | Did you mean "shop"?
            {'type':'steps','service':'x','steps':[@any}]} | [3].service | "x" is unknown
            @gret} | [3].operation | Did you mean "greet"?
            @greet,'input':{'nmae':'x'}} | [3].input.name | is required. Did you mean "name"
            @greet,'input':{'name':null}} | [3].input.name | is required
            @greet,'input':{'name':5}} | [3].input.name | must be text, but is a whole number
            @greet,'input':'{{steps.g.output}}'} | [3].input.name | is required
            @greet,'input':{'name':'{{steps.o.output.total}}'}} | [3].input.name | gives an object
            @greet,'input':{'name':'Hi {{steps.g.output.mesage}}'}} | [3].input.name | Did you mean "message"?
            @greet,'input':{'name':'{{steps.g.output.message.size}}'}} | [3].input.name | of text
            @greet,'input':{'name':'{{steps.s.output.pet.moo}}'}} | [3].input.name | [bark, purr]
            @order,'input':{'qty':1.5}} | [3].input.qty | must be a whole number
            @order,'input':{'qty':0}} | [3].input.qty | 1
            @order,'input':{'qty':'{{index}}0'}} | [3].input.qty | but is text
            @order,'input':{'unit':'bx'}} | [3].input.unit | Did you mean "box"?
            @order,'input':{'mail':'nobody'}} | [3].input.mail | email
            @order,'input':{'scan':7}} | [3].input.scan | but is a whole number
            @order,'input':{'price':{'amount':1}}} | [3].input.price.currency | is required
            @order,'input':{'tags':['a','b','c']}} | [3].input.tags | at most 2
            @order,'input':{'tags':['a',1]}} | [3].input.tags[1] | must be text
            @order,'input':{'tags':'{{steps.o.output.codes}}'}} | [3].input.tags[] | must be text
            @strict,'input':{'next':{'id':true}}} | [3].input.next.id | a whole number or text
            @strict,'input':{'idd':1}} | [3].input.idd | Did you mean "id"?
            @any,'on_error':@greet,'input':{}}} | [3].on_error.input.name | is required
            @order,'step_id':'a','compensate':@any,'input':{'x':'{{steps.a.output.totl}}'}}} | [3].compensate.input.x | "total"?
            {'type':'if','condition':{'not':{'field':'steps.o.output.wieght','operator':'gt','value':1}},'then':@any}} | [3].condition.not.field | "weight"?
            {'type':'switch','expression':'steps.g.output.x','cases':{'a':@any}}} | [3].expression | does not declare
            {'type':'wait','duration':'{{steps.g.output.x}}'} | [3].duration | does not declare
            {'type':'foreach','iterator':'steps.o.output.weight','body':[@any}]} | [3].iterator | must be an array
            {'type':'foreach','iterator':'steps.o.output.lines','as':'l','body':[@greet,'input':{'name':'{{l.n}}'}}]} | [3].body[0].input.name | must be text
            {'step_id':'l','type':'foreach','iterator':[1],'body':[@order,'step_id':'b'}]}, @any,'input':{'x':'{{steps.l.output.iterations[0].outputs.b.pfd}}'}} | [4].input.x | "pdf"?
            {'step_id':'i','type':'if','condition':{'field':'a','operator':'exists'},'then':@order}}, @any,'input':{'x':'{{steps.i.output.total}}'}} | [4].input.x | result
            """)
    void eachFaultHasItsPath(String steps, String path, String words) {
        assertThat(check(BEFORE + steps).faults()).singleElement().satisfies(fault -> {
            assertThat(fault.path()).isEqualTo("steps" + path);
            assertThat(fault.message()).contains(words);
        });
    }

    @Test
    void theOutputOfTheCookbookIsChecked() {
        CheckResult findings =
                check("@order,'step_id':'o'}], 'output':{'x':'{{steps.o.output.total.amuont}}'}, 'notes':[");

        assertThat(findings.faults()).extracting(DocumentFault::path).containsExactly("output.x");
    }

    @Test
    void toAskWhetherAnUndeclaredFieldExistsOnlyWarns() {
        CheckResult findings = check(
                BEFORE + "{'type':'if','condition':{'field':'steps.g.output.x','operator':'exists'},'then':@any}}");

        assertThat(findings.faults()).isEmpty();
        assertThat(findings.warnings()).hasSize(1);
    }

    @Test
    void aStepWithNoOperationNeedsADefaultOrAnOnlyOne() {
        offers.put("one", new ServiceContracts(ServiceContracts.State.UP, List.of(operations("{'a':{}}"))));
        offers.put("two", new ServiceContracts(ServiceContracts.State.UP, List.of(operations("{'a':{},'b':{}}"))));

        assertThat(check("{'service':'one'},{'service':'two'}").faults())
                .extracting(DocumentFault::path)
                .containsExactly("steps[1].operation");
    }

    @Test
    void whatAnyRunningVersionTakesIsNoFault() {
        List<OperationInfo> next =
                operations("{'greet':{'input':{'name':'integer'},'output':{'n':'integer'}},'new':{}}");
        offers.put("shop", new ServiceContracts(ServiceContracts.State.UP, List.of(SHOP, next)));

        assertThat(check("@greet,'step_id':'g','input':{'name':1}}, @new,'input':{'a':'{{steps.g.output.n}}'}},"
                                + "@greet,'input':{'name':true}}")
                        .faults())
                .extracting(DocumentFault::path)
                .containsExactly("steps[2].input.name");
    }

    @Test
    void aServiceThatIsDownOnlyWarns() {
        offers.put("shop", new ServiceContracts(ServiceContracts.State.DOWN, List.of(SHOP)));

        CheckResult findings = check("@any}, @new}");

        assertThat(findings.faults()).isEmpty();
        assertThat(findings.warnings())
                .extracting(DocumentFault::path)
                .containsExactly("steps[0].service", "steps[1].operation");
    }

    @Test
    void noSecretAndNothingExternalIsPublished() {
        List<OperationInfo> published = operations("""
                {'login': {'sensitive_input_fields': ['key'], 'external': {'type': 'rest', 'url': 'http://hidden'},
                           'input': {'key': {'type': 'string', 'default': 'hidden', 'enum': ['hidden']}, 'default': 'integer'}}}""");
        offers.put("shop", new ServiceContracts(ServiceContracts.State.UP, List.of(published)));

        assertThat(StoredJson.tree(published).toString()).doesNotContain("hidden");
        assertThat(check("@login,'input':{'default':'x'}}").faults())
                .extracting(DocumentFault::path)
                .containsExactly("steps[0].input.default");
    }

    private CheckResult check(String steps) {
        String tasks = steps.replaceAll("(?<!\\w)@(\\w+)", "{'type':'task','service':'shop','operation':'$1'");
        return CookbookCheck.of(
                Cookbook.checked(json("{'steps':[" + tasks + "]}"), RunLimits.DEFAULTS),
                false,
                new RegistryView(
                        name -> offers.getOrDefault(name, ServiceContracts.unheard(ServiceContracts.State.MISSING)),
                        offers.keySet(),
                        List::of),
                new ScalarConstraints());
    }

    private static List<OperationInfo> operations(String entries) {
        return PublishedContracts.of(new OperationRegistry(
                "shop",
                OperationsFileReader.read(json("{'operations':" + entries + "}"), name -> Optional.empty()).stream()
                        .map(contract -> new Operation(contract, (input, call) -> input, true))
                        .toList()));
    }

    private static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }
}
