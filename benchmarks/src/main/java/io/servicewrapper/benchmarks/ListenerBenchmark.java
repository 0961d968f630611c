package io.servicewrapper.benchmarks;

import java.util.List;

/** Four steps on two services beside a {@link SpringListener}. */
final class ListenerBenchmark implements Benchmark {

    private static final int CONSUMERS = 32;

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        environment.hastenWarmUp();
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            ComparedSystem listener = ComparedSystem.alternating("listener");
            for (String service : listener.pair()) {
                load.declare(ComparedSystem.queue(service));
                SpringListener.start(environment, ComparedSystem.queue(service), CONSUMERS);
            }
            ComparedSystem product = GreetingHandler.startPair(environment, "product", GreetingHandler.Direct.class)
                    .sentTo(LoadGenerator.INIT);
            load.warmUp(listener, AlternatingRounds.WARM_UP);
            load.warmUp(product, AlternatingRounds.WARM_UP);
            return List.of(
                    AlternatingRounds.compareRates("listener: against a Spring listener", load, product, listener));
        }
    }
}
