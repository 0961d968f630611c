package io.servicewrapper.benchmarks;

import java.util.List;
import java.util.Locale;

/** A row of the table. The ratio is the product's figure over the baseline's. */
record BenchmarkResult(String what, String unit, double product, double baseline) {

    static final String HEADER = "| Benchmark | Product | Baseline | Ratio |\n| --- | ---: | ---: | ---: |";

    /** The median of each side's rounds. */
    static BenchmarkResult ofRounds(String what, String unit, List<Double> product, List<Double> baseline) {
        return new BenchmarkResult(what, unit, median(product), median(baseline));
    }

    static double median(List<Double> rounds) {
        List<Double> sorted = rounds.stream().sorted().toList();
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }

    String row() {
        return String.format(
                Locale.ROOT, "| %s | %s | %s | %.2f |", what, cell(product), cell(baseline), product / baseline);
    }

    private String cell(double figure) {
        return String.format(Locale.ROOT, figure < 20 ? "%.1f %s" : "%,.0f %s", figure, unit);
    }
}
