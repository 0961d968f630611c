package io.servicewrapper.internal.invoker.external;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class BatchKindTest {

    private final TimeoutWatchdog watchdog = new TimeoutWatchdog();
    private final ExternalFixture service = new ExternalFixture();
    private final List<String> keys = new CopyOnWriteArrayList<>();
    private volatile OperationInvoker each = (input, call) -> input;

    @BeforeEach
    void addKinds() {
        service.kinds.add(
                new BatchKind(service::operations, () -> service.pipeline, watchdog, RunLimits.DEFAULTS, Thread::new));
        service.kinds.add(new ExternalKind() {
            @Override
            public String type() {
                return "test";
            }

            @Override
            public OperationInvoker invoker(ExternalSpec spec) {
                return (input, call) -> {
                    keys.add(call.idempotencyKey());
                    return each.invoke(input, call);
                };
            }
        });
        start("");
    }

    @AfterEach
    void stop() {
        watchdog.close();
    }

    private void start(String itemKeys) {
        service.startAll("{'op': {'external': {'type': 'batch', 'operation': 'each', 'concurrency': 2}}," + " 'each': {"
                + itemKeys + " 'input': {'n': 'integer'}, 'external': {'type': 'test'}}}");
    }

    @Test
    void eachItemIsValidatedAndGivesAResultOrAnErrorInOrder() {
        JsonNode output = service.call("{'items': [{'n': 1}, {'n': 'two'}, {'n': 3}]}");

        assertThat(output.at("/results/0")).isEqualTo(json("{'index': 0, 'output': {'n': 1}}"));
        assertThat(output.at("/results/1/error_code").stringValue()).isEqualTo("INVALID_INPUT");
        assertThat(output.at("/results/2/output/n").intValue()).isEqualTo(3);
        assertThat(output.path("failed").intValue()).isOne();
        assertThat(service.call("{'items': []}")).isEqualTo(json("{'succeeded': 0, 'failed': 0, 'results': []}"));
        assertThat(service.failure("{}").code()).isEqualTo("INVALID_INPUT");
    }

    @Test
    void eachItemHasAKeyOfItsOwnThatARetryRepeats() {
        service.call("{'items': [{}, {}, {}]}");
        service.call("{'items': [{}, {}, {}]}");

        assertThat(keys.subList(0, 3)).doesNotHaveDuplicates().hasSameElementsAs(keys.subList(3, 6));
    }

    @Test
    void itemsStayInTheTraceOfTheirStep() {
        String traceparent = "00-" + "a".repeat(32) + "-" + "b".repeat(16) + "-01";
        each = (input, call) -> Json.object().put("trace", TraceSpan.current().traceparent());

        try (TraceSpan step = TraceSpan.passing(TraceContext.read(Map.of("traceparent", traceparent)::get))) {
            assertThat(service.call("{'items': [{}]}")
                            .at("/results/0/output/trace")
                            .stringValue())
                    .contains("a".repeat(32))
                    .isEqualTo(step.traceparent());
        }
    }

    @Test
    void asManyItemsRunAtOnceAsTheConcurrencyAllows() {
        var pairs = new CyclicBarrier(2);
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        each = (input, call) -> {
            threads.add(Thread.currentThread());
            pairs.await();
            return input;
        };

        assertThat(service.call("{'items': [{}, {}, {}, {}, {}, {}]}")
                        .path("succeeded")
                        .intValue())
                .isEqualTo(6);
        assertThat(threads).hasSize(2);
    }

    @Test
    void aSlowItemFailsAloneAndTheStepsDeadlineEndsTheRest() {
        each = (input, call) -> {
            new CountDownLatch(input.path("n").intValue()).await();
            return input;
        };
        start("'timeout_ms': 300,");
        JsonNode output = service.call("{'items': [{'n': 1}, {'n': 0}]}");
        assertThat(output.at("/results/0/error_code").stringValue()).isEqualTo("STEP_TIMEOUT");
        assertThat(output.path("succeeded").intValue()).isOne();

        keys.clear();
        service.timeout = Duration.ofMillis(100);
        assertThat(service.failure("{'items': [{'n': 1}, {'n': 1}, {'n': 1}]}").code())
                .isEqualTo("STEP_TIMEOUT");
        assertThat(keys).hasSizeLessThan(3);
    }

    @Test
    void aBatchTakesOverTheWritesAndSecretsOfItsItems() {
        start("'sensitive_input_fields': ['n'],");

        Contract batch = service.operations().find("op").orElseThrow().contract();

        assertThat(batch.sensitiveInputFields()).containsExactly("items.n");
        assertThat(batch.mutates()).isTrue();
    }

    @Test
    void anUnknownOperationOrABatchOfBatchesStopsStartUp() {
        String entry = "{'external': {'type': 'batch', 'operation': '%s'}}";

        assertThat(service.problems(entry.formatted("opp")).get(0)).contains("Did you mean \"op\"");
        assertThat(service.problems(entry.formatted("op")).get(0)).contains("is a batch itself");
    }
}
