package io.servicewrapper.internal.operation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.servicewrapper.OperationException;
import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class MiddlewareChainTest {

    private final List<String> seen = new ArrayList<>();
    private final OperationRegistry operations =
            new OperationRegistry("shop", List.of(operation("send"), operation("list")));
    private MiddlewareChain middleware;
    private Runnable handler = () -> {};

    private Operation operation(String name) {
        return new Operation(
                Contract.named(name),
                (input, call) -> {
                    seen.add(name + input);
                    handler.run();
                    return input;
                },
                true);
    }

    private OperationInterceptor marking(String mark) {
        return (operation, input, context, next) -> {
            JsonNode output = next.proceed(Json.shallowCopy(input).put(mark, context.stepId()));
            seen.add(mark + " after " + operation);
            return output;
        };
    }

    private void read(String file) {
        middleware = MiddlewareFileReader.read(
                Json.read(file.replace('\'', '"')),
                operations,
                new TreeMap<>(Map.of("outer", marking("outer"), "inner", marking("inner"))),
                (operation, code) -> seen.add(code));
    }

    private void use(String entries) {
        read("{'middleware':[" + entries + "]}");
    }

    private JsonNode call(String name) throws Exception {
        OperationAttempt call = new OperationAttempt(
                "shop",
                "wf",
                "wf",
                "s",
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                1,
                "key",
                Optional.empty(),
                Instant.MAX,
                () -> false,
                true);
        return middleware.around(operations.find(name).orElseThrow()).invoke(Json.object(), call);
    }

    private HeldBackException held(String name) {
        return catchThrowableOfType(HeldBackException.class, () -> call(name));
    }

    private void failTwice(int status) {
        handler = () -> {
            throw new OperationException(status, "NO", "no");
        };
        assertThatThrownBy(() -> call("send")).isInstanceOf(OperationException.class);
        assertThatThrownBy(() -> call("send")).isInstanceOf(OperationException.class);
        handler = () -> {};
    }

    @Test
    void theFirstEntryIsOutermostAndWrapsOnlyItsOperations() throws Exception {
        use("{'name':'outer'},{'name':'inner','operations':['send']}");

        call("send");
        call("list");

        assertThat(seen)
                .containsExactly(
                        "send{\"outer\":\"s\",\"inner\":\"s\"}",
                        "inner after send",
                        "outer after send",
                        "list{\"outer\":\"s\"}",
                        "outer after list");
    }

    @Test
    void theOperationsOfAnEntryShareItsRateAndReturnAtThatRate() throws Exception {
        use("{'name':'rate-limit','per_second':0.05}");
        call("send");

        HeldBackException held = held("list");

        assertThat(held.refusal().status()).isEqualTo(429);
        assertThat(held.refusal().retryAfterMillis()).isBetween(1L, 20_001L);
        assertThat(held.takeTurn(100_000) + 20_000).isEqualTo(held("send").takeTurn(100_000));
        assertThat(seen).containsExactly("send{}", "RATE_LIMITED", "RATE_LIMITED");
    }

    @Test
    void aPlaceIsTakenUntilItsCallEndsEvenByFailing() throws Exception {
        use("{'name':'concurrency-limit','max':1}");
        failTwice(500);
        handler = () -> assertThat(held("list").refusal().status()).isEqualTo(503);

        call("send");

        assertThat(seen).containsExactly("send{}", "send{}", "send{}", "CONCURRENCY_LIMITED");
    }

    @Test
    void outagesOpenTheCircuitAndRefusalsDoNot() {
        use("{'name':'circuit-breaker','window':2,'failure_percent':100}");
        failTwice(404);
        failTwice(503);

        Failure refusal = held("send").refusal();

        assertThat(refusal.code()).isEqualTo("CIRCUIT_OPEN");
        assertThat(refusal.retryAfterMillis()).isBetween(20_000L, 30_001L);
    }

    @Test
    void aTrialThatSucceedsClosesTheCircuit() throws Exception {
        use("{'name':'circuit-breaker','window':2,'open_ms':20,'trial_calls':1}");
        failTwice(503);
        Instant end = Instant.now().plusSeconds(10);
        while (held("send") != null && Instant.now().isBefore(end)) {
            Thread.sleep(5);
        }

        // Only a closed circuit lets a second call in while the first is at work.
        handler = () -> {
            handler = () -> {};
            assertThat(held("list")).isNull();
        };
        call("send");

        assertThat(seen).endsWith("send{}", "list{}");
    }

    @Test
    void aCallThatIsHeldFurtherInIsNoFailureToTheBreaker() throws Exception {
        use("{'name':'circuit-breaker','window':1},{'name':'rate-limit','per_second':0.001}");
        call("send");

        assertThat(List.of(held("send"), held("send")))
                .allMatch(each -> each.refusal().is(ErrorCode.RATE_LIMITED));
    }

    @Test
    void interceptorsCanRunWithoutTheLimits() throws Exception {
        use("{'name':'rate-limit','per_second':0.001},{'name':'outer'}");
        middleware = middleware.interceptorsOnly();

        call("send");
        call("list");

        assertThat(seen).contains("outer after send", "outer after list");
    }

    @Test
    void allFaultsAreListedWithPlaceAndFix() {
        assertThatThrownBy(() -> use("""
                        {'name':'rate-limt'}, {'name':'rate-limit','per_second':'10','operations':['sent']},
                        {'name':'concurrency-limit','maxx':2,'operations':[]}, 7, {},
                        {'name':'circuit-breaker','failure_percent':0.5,'open_ms':1e999}, {'name':'outer','level':1}"""))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll(
                        "middleware.json: middleware[0].name: there is no middleware \"rate-limt\". Did you mean \"rate-limit\"?",
                        "[1].per_second: must be a number from 0.0001 to 1000000, without quotes.",
                        "[1].operations: this service has no operation \"sent\". Did you mean \"send\"?",
                        "[2].max: is missing.",
                        "[2].maxx: unknown key. Did you mean \"max\"?",
                        "[2].operations: must be an array of one or more names.",
                        "[3]: must be an object",
                        "[4].name: must be given",
                        "[5].failure_percent: must be a whole number from 1 to 100.",
                        "[5].open_ms: must be a whole number",
                        "[6].level: unknown key.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"[]", "null", "{'middleware':{}}", "{'middlewares':[]}", "{'name':'rate-limit'}"})
    void aFileOfAnotherShapeIsRefused(String file) {
        assertThatThrownBy(() -> read(file)).isInstanceOf(SetupException.class).hasMessageContaining("\"middleware\"");
    }
}
