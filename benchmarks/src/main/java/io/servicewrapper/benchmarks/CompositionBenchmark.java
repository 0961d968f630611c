package io.servicewrapper.benchmarks;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.adapter.storage.ObjectStoreFactory;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.testservers.RabbitNode;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.springframework.context.annotation.Bean;
import org.springframework.util.ReflectionUtils;
import tools.jackson.databind.JsonNode;

/**
 * What a call of a shipped cookbook costs, and what ten times the iterations, or the runs that queue for a key, cost.
 * The baseline is the product itself, with the steps written in place or at a tenth of the size.
 */
final class CompositionBenchmark implements Benchmark {

    /** For the iterations and the queues, where one round takes a minute. */
    private static final int ROUNDS = Integer.getInteger("rounds", 2);

    private static final int ITERATIONS = 1_000;
    private static final int WAITERS = 100;
    private static final long PATIENCE_MINUTES = 10;
    private static final ComparedSystem IN_PLACE = ComparedSystem.alternating("pair");
    private static final ComparedSystem SHIPPED =
            new ComparedSystem("shipped", IN_PLACE.queue(), """
            [{"step_id":"call","service":"pair-a","operation":"greetings","input":"{{api_input}}"}]""", IN_PLACE.greetings());

    private static final String GREETINGS = """
            {"input": {"user_name": {"type": "string", "required": true}}, "steps": %s}""";
    private static final String UNTIL = """
            {"timeout_ms": 0, "output": "{{steps.next.output}}", "steps": [
              {"type": "until", "max_iterations": 10000,
               "condition": {"field": "steps.next.output", "operator": "gte", "value": %d},
               "body": [{"step_id": "next", "service": "pair-a", "operation": "count",
                         "input": {"before": "{{previous.next.output}}"}}]}]}""";
    private static final String HOLDER = """
            {"workflow_id": "%1$s", "steps": [{"type": "signal", "name": "go", "exclusive": "%1$s"}]}""";
    private static final String WAITER = """
            {"steps": [{"service": "%s", "operation": "count", "input": {}, "exclusive": "%s"}]}""";
    private static final String STORE_CALLS = """
            {"steps": [{"service": "%s", "operation": "store-calls"}]}""";

    static class Worker extends GreetingHandler.Direct {
        private final LongAdder storeCalls = new LongAdder();

        @OperationHandler("count")
        int count(JsonNode input) {
            return input.path("before").intValue(0) + 1;
        }

        @OperationHandler("store-calls")
        long storeCalls() {
            return storeCalls.sum();
        }

        @Bean
        ObjectStore countingStore(WrapperProperties properties) {
            ObjectStore store = ObjectStoreFactory.open(properties.storage());
            return (ObjectStore) Proxy.newProxyInstance(
                    getClass().getClassLoader(), new Class<?>[] {ObjectStore.class}, (proxy, method, arguments) -> {
                        storeCalls.increment();
                        return ReflectionUtils.invokeMethod(method, store, arguments);
                    });
        }
    }

    private record Cost(double millis, double storeCalls) {}

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        Path store = environment.useDirectoryStore();
        Path config = GreetingHandler.writeContract(environment, false);
        Path cookbooks = Files.createDirectories(config.resolve("cookbooks"));
        Files.writeString(cookbooks.resolve("greetings.json"), GREETINGS.formatted(IN_PLACE.steps()));
        List<BenchmarkResult> results = new ArrayList<>();
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            for (String service : IN_PLACE.pair()) {
                environment.service(service, Worker.class, "-Dwrapper.config-dir=" + config);
            }
            results.add(call(load));
        }
        Workflows workflows = environment.client();
        results.addAll(iterations(environment.rabbit(), workflows));
        results.addAll(queues(workflows, store));
        return results;
    }

    private static BenchmarkResult call(LoadGenerator load) throws Exception {
        load.warmUp(IN_PLACE, AlternatingRounds.WARM_UP.dividedBy(2));
        load.warmUp(SHIPPED, AlternatingRounds.WARM_UP.dividedBy(2));
        return AlternatingRounds.compareRates(
                "composition: a shipped cookbook of four steps, against the same in place", load, SHIPPED, IN_PLACE);
    }

    /** The runs whose messages are measured are the warm-up, and are not timed. */
    private static List<BenchmarkResult> iterations(RabbitNode rabbit, Workflows workflows) throws Exception {
        String what = "composition: 10,000 iterations of until against 1,000, ";
        rabbit.rabbitmqctl("trace_on");
        BenchmarkResult largest = new BenchmarkResult(
                what + "largest message",
                "bytes",
                largestMessage(rabbit, workflows, 10 * ITERATIONS),
                largestMessage(rabbit, workflows, ITERATIONS));
        rabbit.rabbitmqctl("trace_off");
        List<Double> few = new ArrayList<>();
        List<Double> many = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            few.add(iterate(workflows, ITERATIONS));
            many.add(iterate(workflows, 10 * ITERATIONS));
        }
        return List.of(BenchmarkResult.ofRounds(what + "time", "ms", many, few), largest);
    }

    private static double iterate(Workflows workflows, int iterations) throws Exception {
        long start = System.nanoTime();
        long count = number(workflows.run(UNTIL.formatted(iterations)));
        double millis = (System.nanoTime() - start) / 1e6;
        if (count != iterations) {
            throw new IllegalStateException("Expected a count of " + iterations + ", but got " + count);
        }
        System.err.printf("composition: %d iterations: %.0f ms%n", iterations, millis);
        return millis;
    }

    /** Of those that go to the service's queue, as RabbitMQ's tracer copies them. */
    private static int largestMessage(RabbitNode rabbit, Workflows workflows, int iterations) throws Exception {
        try (Connection connection = rabbit.connect()) {
            Channel channel = connection.createChannel();
            String copies = channel.queueDeclare().getQueue();
            channel.queueBind(copies, "amq.rabbitmq.trace", "deliver." + IN_PLACE.queue());
            iterate(workflows, iterations);
            IntSummaryStatistics sizes = new IntSummaryStatistics();
            for (var copy = channel.basicGet(copies, true); copy != null; copy = channel.basicGet(copies, true)) {
                sizes.accept(copy.getBody().length);
            }
            if (sizes.getCount() < iterations - 1) {
                throw new IllegalStateException("The tracer saw " + sizes.getCount() + " messages of " + iterations);
            }
            return sizes.getMax();
        }
    }

    private static List<BenchmarkResult> queues(Workflows workflows, Path store) throws Exception {
        queue(workflows, store, "warm-up", 3 * WAITERS);
        List<Cost> few = new ArrayList<>();
        List<Cost> many = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            few.add(queue(workflows, store, "few-" + round, WAITERS));
            many.add(queue(workflows, store, "many-" + round, 10 * WAITERS));
        }
        String what = "composition: 1,000 runs that queue for one key against 100, ";
        return List.of(
                BenchmarkResult.ofRounds(
                        what + "time",
                        "ms",
                        many.stream().map(Cost::millis).toList(),
                        few.stream().map(Cost::millis).toList()),
                BenchmarkResult.ofRounds(
                        what + "calls on the store",
                        "calls",
                        many.stream().map(Cost::storeCalls).toList(),
                        few.stream().map(Cost::storeCalls).toList()));
    }

    /** One run holds the key until all others stand in its queue. They are for the two services in turn. */
    private static Cost queue(Workflows workflows, Path store, String key, int waiters) throws Exception {
        Path log = store.resolve("workflow-state/v1/keys").resolve(StableHash.of(key));
        workflows.submit(HOLDER.formatted(key)).join();
        awaitFile(log.resolve("entry-0"));
        long calls = storeCalls(workflows);
        long start = System.nanoTime();
        List<CompletableFuture<JsonNode>> runs = IntStream.range(0, waiters)
                .mapToObj(n -> workflows.run(WAITER.formatted(IN_PLACE.pair().get(n % 2), key)))
                .toList();
        awaitFile(log.resolve("entry-" + waiters));
        workflows.signal(key, "go", null).join();
        for (CompletableFuture<JsonNode> run : runs) {
            number(run);
        }
        Cost cost = new Cost((System.nanoTime() - start) / 1e6, (double) (storeCalls(workflows) - calls));
        System.err.printf(
                "composition: %d runs for one key: %.0f ms, %.0f calls%n", waiters, cost.millis(), cost.storeCalls());
        return cost;
    }

    private static long storeCalls(Workflows workflows) throws Exception {
        long calls = 0;
        for (String service : IN_PLACE.pair()) {
            calls += number(workflows.run(STORE_CALLS.formatted(service)));
        }
        return calls;
    }

    /** The output of a run, which must complete. */
    private static long number(CompletableFuture<JsonNode> run) throws Exception {
        JsonNode record = run.get(PATIENCE_MINUTES, TimeUnit.MINUTES);
        if (!record.path("api_output").isIntegralNumber()) {
            throw new IllegalStateException("A run has given no number: " + record.path("error"));
        }
        return record.path("api_output").longValue();
    }

    private static void awaitFile(Path file) throws InterruptedException, TimeoutException {
        long end = System.nanoTime() + TimeUnit.MINUTES.toNanos(PATIENCE_MINUTES);
        while (!Files.exists(file)) {
            if (System.nanoTime() - end > 0) {
                throw new TimeoutException("Gave up waiting for " + file);
            }
            TimeUnit.MILLISECONDS.sleep(5);
        }
    }
}
