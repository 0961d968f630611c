package io.servicewrapper.benchmarks;

import java.util.List;

/** Whether slow handlers keep every worker busy. The baseline is arithmetic: all workers asleep all the time. */
final class SleepBenchmark implements Benchmark {

    private static final int RUNS = 1_000;
    private static final int CONCURRENCY = 64;
    private static final int WARM_UP_RUNS = 3_000;

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            GreetingHandler.start(
                    environment, "sleepy", GreetingHandler.Sleepy.class, "-Dwrapper.concurrency=" + CONCURRENCY);
            ComparedSystem side = ComparedSystem.of("sleepy", LoadGenerator.INIT, 1, "sleepy");
            load.burst(side, WARM_UP_RUNS);
            return List.of(AlternatingRounds.compare(
                    "sleep: 1,000 runs of 100 ms against the ideal",
                    "runs/s",
                    () -> load.burst(side, RUNS),
                    () -> CONCURRENCY * 1000.0 / GreetingHandler.SLEEP_MILLIS));
        }
    }
}
