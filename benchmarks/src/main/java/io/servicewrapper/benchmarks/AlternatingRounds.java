package io.servicewrapper.benchmarks;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** Lets two sides take turns, so that a change in the machine's speed meets both. */
final class AlternatingRounds {

    private static final int COUNT = Integer.getInteger("rounds", 3);
    static final Duration TURN = Duration.ofSeconds(4);

    /** For a pair of services, whose compilers share the cores with the work. */
    static final Duration WARM_UP = Duration.ofSeconds(Integer.getInteger("warmUp", 40));

    private AlternatingRounds() {}

    static BenchmarkResult compare(String what, String unit, Callable<Double> product, Callable<Double> baseline)
            throws Exception {
        List<Double> ours = new ArrayList<>();
        List<Double> theirs = new ArrayList<>();
        for (int round = 0; round < COUNT; round++) {
            theirs.add(baseline.call());
            ours.add(product.call());
        }
        return BenchmarkResult.ofRounds(what, unit, ours, theirs);
    }

    static BenchmarkResult compareRates(
            String what, LoadGenerator load, ComparedSystem product, ComparedSystem baseline) throws Exception {
        return compare(what, "runs/s", () -> load.rate(product, TURN), () -> load.rate(baseline, TURN));
    }
}
