package io.servicewrapper.benchmarks;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Four steps on two services, beside a {@link ByteRelay} and a {@link SpringListener}. Each side is under full load from
 * the moment it is up, with no JVM option.
 */
final class ThroughputBenchmark implements Benchmark {

    private static final int LONE_RUNS = 100;
    private static final int CONSUMERS = 32;
    private static final int SLICES = 6;
    private static final Duration SLICE = Duration.ofSeconds(10);

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            // The client and the broker warm up on a relay of their own, so that the first side does not pay for that.
            load.warmUp(startRelay(environment, load, "warm-up"), SLICE);

            ComparedSystem listener = startListener(environment, load);
            List<Double> listenerCurve = load.curve(listener, SLICES, SLICE);
            ComparedSystem relay = startRelay(environment, load, "relay");
            List<Double> relayCurve = load.curve(relay, SLICES, SLICE);
            ComparedSystem product = GreetingHandler.startPair(environment, "product", GreetingHandler.Direct.class);
            ComparedSystem viaInit = product.sentTo(LoadGenerator.INIT);
            List<Double> curve = load.curve(viaInit, SLICES, SLICE);
            System.err.println(ResultChart.table(relayCurve, listenerCurve, curve));

            List<BenchmarkResult> results = new ArrayList<>(List.of(
                    compare("the first 30 s, against a byte relay", curve, relayCurve, 0, 3),
                    compare("the first 30 s, against a Spring listener", curve, listenerCurve, 0, 3),
                    compare("seconds 40 to 60, against the relay", curve, relayCurve, 4, 6),
                    compare("seconds 40 to 60, against the listener", curve, listenerCurve, 4, 6),
                    AlternatingRounds.compare(
                            "throughput: a lone run after that minute, against the relay",
                            "ms",
                            () -> load.latency(viaInit, LONE_RUNS),
                            () -> load.latency(relay, LONE_RUNS))));
            load.warmUp(viaInit, AlternatingRounds.WARM_UP);
            results.add(AlternatingRounds.compareRates("throughput: warm, against the relay", load, viaInit, relay));
            results.add(AlternatingRounds.compareRates(
                    "throughput: warm, and sent straight to the first service", load, product, relay));
            return results;
        }
    }

    private static BenchmarkResult compare(String what, List<Double> product, List<Double> baseline, int from, int to) {
        return new BenchmarkResult(
                "throughput: " + what, "runs/s", mean(product.subList(from, to)), mean(baseline.subList(from, to)));
    }

    private static double mean(List<Double> rates) {
        return rates.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
    }

    private static ComparedSystem startListener(BenchmarkEnvironment environment, LoadGenerator load)
            throws IOException, InterruptedException {
        ComparedSystem listener = ComparedSystem.alternating("listener");
        for (String service : listener.pair()) {
            load.declare(ComparedSystem.queue(service));
            SpringListener.start(environment, ComparedSystem.queue(service), CONSUMERS);
        }
        return listener;
    }

    static ComparedSystem startRelay(BenchmarkEnvironment environment, LoadGenerator load, String name)
            throws IOException {
        ComparedSystem relay = ComparedSystem.alternating(name).unread();
        List<String> queues = relay.pair().stream().map(ComparedSystem::queue).toList();
        for (int i = 0; i < 2; i++) {
            load.declare(queues.get(i));
            environment.baseline(ByteRelay.class, environment.rabbit().url(), queues.get(i), queues.get(1 - i));
        }
        return relay;
    }
}
