package io.servicewrapper.benchmarks;

import java.util.List;

/** Ten steps on one service, with local chaining and without. */
final class ChainBenchmark implements Benchmark {

    private static final int STEPS = 10;

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            ComparedSystem chained = warmedUp(environment, load, "chained");
            ComparedSystem unchained = warmedUp(environment, load, "unchained", "-Dwrapper.workflow.local-chain=0");
            return List.of(AlternatingRounds.compareRates(
                    "chain: ten local steps, chaining on against off", load, chained, unchained));
        }
    }

    private static ComparedSystem warmedUp(
            BenchmarkEnvironment environment, LoadGenerator load, String name, String... options) throws Exception {
        GreetingHandler.start(environment, name, GreetingHandler.Direct.class, options);
        ComparedSystem side = ComparedSystem.of(name, ComparedSystem.queue(name), STEPS, name);
        load.warmUp(side, AlternatingRounds.WARM_UP.dividedBy(2));
        return side;
    }
}
