package io.servicewrapper.benchmarks;

import java.util.List;

/** A class {@code LongLoopBenchmark} in this package that implements this is run by {@code ./benchmark long-loop}. */
interface Benchmark {

    /** Measures the product and its baseline, and throws if either gives a wrong answer. */
    List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception;
}
