package io.servicewrapper.benchmarks;

import java.io.IOException;
import java.util.List;

/** Four steps on two services beside a {@link ByteRelay}: runs a second under load, and the latency of a lone run. */
final class ThroughputBenchmark implements Benchmark {

    private static final int LONE_RUNS = 100;

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        environment.hastenWarmUp();
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            ComparedSystem relay = startRelay(environment, load);
            ComparedSystem product = GreetingHandler.startPair(environment, "product", GreetingHandler.Direct.class);
            ComparedSystem viaInit = product.sentTo(LoadGenerator.INIT);
            load.warmUp(relay, AlternatingRounds.WARM_UP.dividedBy(8));
            load.warmUp(viaInit, AlternatingRounds.WARM_UP);
            return List.of(
                    AlternatingRounds.compareRates("throughput: against a byte relay", load, viaInit, relay),
                    AlternatingRounds.compareRates(
                            "throughput: the same, sent straight to the first service", load, product, relay),
                    AlternatingRounds.compare(
                            "throughput: latency of a lone run against the relay",
                            "ms",
                            () -> load.latency(viaInit, LONE_RUNS),
                            () -> load.latency(relay, LONE_RUNS)));
        }
    }

    static ComparedSystem startRelay(BenchmarkEnvironment environment, LoadGenerator load) throws IOException {
        ComparedSystem relay = ComparedSystem.alternating("relay").unread();
        List<String> queues = relay.pair().stream().map(ComparedSystem::queue).toList();
        for (int i = 0; i < 2; i++) {
            load.declare(queues.get(i));
            environment.baseline(ByteRelay.class, environment.rabbit().url(), queues.get(i), queues.get(1 - i));
        }
        return relay;
    }
}
