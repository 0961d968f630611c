package io.servicewrapper.internal.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.CookbookInvoker;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** JSON is written with single quotes, and {@code @service/operation} starts a task. */
class CompositionCheckTest {

    private static final String UNTIL =
            "{'type':'until','body':[@shop/echo,'step_id':'e'}],'condition':{'field':'steps.e.output.a','operator':'exists'}}";

    private final Map<String, ServiceContracts> offers = new HashMap<>();
    private final List<String> outdated = new ArrayList<>();

    CompositionCheckTest() {
        announce("shop", Map.of("checkout", "@shop/echo}"));
    }

    @Test
    void aCallIsHeldToTheCookbooksInputContract() {
        assertThat(check("@shop/checkout,'input':{'qty':'many'}}").faults())
                .extracting(DocumentFault::path)
                .containsExactly("steps[0].input.qty");
    }

    @Test
    void aTimeoutOrARetryWarnsOnlyOnACallingTask() {
        String keys = ",'timeout_ms':5,'retry':{'max_attempts':2}}";

        assertThat(check("@shop/echo" + keys + ", @shop/checkout" + keys).warnings())
                .extracting(DocumentFault::path)
                .containsExactly("steps[1].timeout_ms", "steps[1].retry");
    }

    @Test
    void referencesIntoARepeatAndInAKeyAreFollowed() {
        String repeat = UNTIL.replace("'type'", "'step_id':'p','type'");

        assertThat(check(
                                repeat
                                        + ", @shop/echo,'exclusive':'k-{{steps.p.output.cuont}}','input':{'n':'{{steps.p.output.count}}'}}")
                        .faults())
                .extracting(DocumentFault::path)
                .containsExactly("steps[1].exclusive");
    }

    @ParameterizedTest
    @ValueSource(strings = {"@shop/checkout}", "@shop/echo,'exclusive':'k'}", UNTIL})
    void eachFeatureWarnsWhileAnOldServiceIsAnnounced(String step) {
        assertThat(check(step).warnings()).isEmpty();

        outdated.add("billing");

        assertThat(check(step).warnings()).singleElement().asString().contains("0.1.0", "[billing]");
        assertThat(check("@shop/echo}").warnings()).isEmpty();
    }

    @Test
    void cookbooksOfTwoServicesThatAlwaysCallEachOtherAreRefused() {
        announce("a", Map.of("ping", "@b/pong}"));
        announce("b", Map.of("pong", "@b/echo}, @a/ping}"));

        assertThat(check("@a/ping}").faults())
                .singleElement()
                .asString()
                .contains("steps[0]", "a/ping -> b/pong -> a/ping");
    }

    @Test
    void aConditionOrAnotherVersionMayEndTheCalls() {
        announce("a", Map.of("ping", "@b/pong}"));
        announce("b", Map.of("pong", "@a/ping,'condition':{'field':'more','operator':'exists'}}"));
        assertThat(check("@a/ping}").faults()).isEmpty();

        offers.put(
                "b",
                new ServiceContracts(
                        ServiceContracts.State.UP,
                        List.of(
                                published("b", Map.of("pong", "@a/ping}")),
                                published("b", Map.of("pong", "@b/echo}")))));
        assertThat(check("@a/ping}").faults()).isEmpty();
    }

    @Test
    void theOnlyHandlerIsAnnouncedAsTheDefaultAndACookbookWritesIfOneThatItCallsDoes() {
        List<OperationInfo> published = published(
                "a", new TreeMap<>(Map.of("inner", "@b/x,'mutates':true}", "outer", "@a/inner}", "read", "@a/echo}")));

        assertThat(published)
                .map(each -> each.name()
                        + (each.isDefault() ? " default" : "")
                        + (each.cookbook() ? " cookbook" : "")
                        + (each.mutates() ? " writes" : ""))
                .containsExactly("echo default", "inner cookbook writes", "outer cookbook writes", "read cookbook");
    }

    private void announce(String service, Map<String, String> cookbooks) {
        offers.put(service, new ServiceContracts(ServiceContracts.State.UP, List.of(published(service, cookbooks))));
    }

    /** The operations as a reader of the announcement gets them. */
    private static List<OperationInfo> published(String service, Map<String, String> cookbooks) {
        List<Operation> operations =
                new ArrayList<>(List.of(new Operation(Contract.named("echo"), (input, call) -> input, true)));
        cookbooks.forEach((name, steps) -> {
            Contract contract = OperationsFileReader.read(
                            json("{'operations':{'" + name + "':{'input':{'qty':'integer'}}}}"),
                            file -> Optional.empty())
                    .get(0);
            var shipped = ShippedCookbook.checked(
                    name, cookbook(steps), contract.input().schemaWithNulls(), List.of(), RunLimits.DEFAULTS);
            operations.add(new Operation(contract, new CookbookInvoker(shipped), false));
        });
        return List.of(StoredJson.read(
                StoredJson.tree(PublishedContracts.of(new OperationRegistry(service, operations))),
                OperationInfo[].class));
    }

    private CheckResult check(String steps) {
        return CookbookCheck.of(
                Cookbook.checked(cookbook(steps), RunLimits.DEFAULTS),
                false,
                new RegistryView(
                        name -> offers.getOrDefault(name, ServiceContracts.unheard(ServiceContracts.State.MISSING)),
                        offers.keySet(),
                        () -> outdated),
                new ScalarConstraints());
    }

    private static JsonNode cookbook(String steps) {
        return json("{'steps':[" + steps.replaceAll("@(\\w+)/(\\w+)", "{'service':'$1','operation':'$2'") + "]}");
    }

    private static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }
}
