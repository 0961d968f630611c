package io.servicewrapper.benchmarks;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.testservers.TcpProxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** What four times the top-level steps cost. The baseline is the product itself, at a quarter of the length. */
final class LongCookbookBenchmark implements Benchmark {

    private static final List<Integer> LENGTHS = List.of(50, 200, 800);
    private static final int WARM_UP_ROUNDS = 2;
    private static final int ROUNDS = Integer.getInteger("rounds", 5);
    /** A round takes this many steps at each length, so that the short runs are timed for as long as the long one. */
    private static final int STEPS_IN_A_ROUND = 800;

    private static final double MIB = 1 << 20;

    private static final String STEP = """
            {"step_id": "s%d", "service": "%s", "operation": "count", "input": {"count": %s}}""";

    record Count(int count) {}

    static class Counter {
        @OperationHandler("count")
        Count count(Count before) {
            return new Count(before.count() + 1);
        }
    }

    private record Cost(double seconds, long sent, long stored) {}

    private record Meter(Workflows workflows, TcpProxy broker, Path store) {

        /** The mean cost of one run, of several that follow one another. */
        Cost run(int steps) throws Exception {
            String cookbook = IntStream.range(0, steps)
                    .mapToObj(n -> STEP.formatted(
                            n,
                            n % 2 == 0 ? "even" : "odd",
                            n == 0 ? "0" : "\"{{steps.s" + (n - 1) + ".output.count}}\""))
                    .collect(Collectors.joining(",", "{\"steps\": [", "]}"));
            long stored = LoopsBenchmark.storedBytes(store);
            long sent = broker.bytes();
            long start = System.nanoTime();
            int runs = STEPS_IN_A_ROUND / steps;
            for (int i = 0; i < runs; i++) {
                JsonNode outcome = workflows.run(cookbook).get(5, TimeUnit.MINUTES);
                if (outcome.at("/api_output/count").intValue(-1) != steps) {
                    throw new IllegalStateException("Expected a count of " + steps + ", but got "
                            + outcome.path("api_output") + " " + outcome.path("error"));
                }
            }
            double seconds = (System.nanoTime() - start) / 1e9 / runs;
            Cost cost = new Cost(
                    seconds, (broker.bytes() - sent) / runs, (LoopsBenchmark.storedBytes(store) - stored) / runs);
            System.err.printf(
                    "long-cookbook: %d steps: %.3f s, broker %.3f MiB, store %.3f MiB%n",
                    steps, seconds, cost.sent() / MIB, cost.stored() / MIB);
            return cost;
        }
    }

    /** The medians of the rounds at one length. */
    private record Rates(int steps, double perSecond, double perMebibyte) {

        static Rates of(int steps, List<Cost> rounds) {
            return new Rates(
                    steps,
                    steps / median(rounds, Cost::seconds),
                    steps / median(rounds, cost -> (cost.sent() + cost.stored()) / MIB));
        }

        private static double median(List<Cost> rounds, ToDoubleFunction<Cost> figure) {
            return rounds.stream().mapToDouble(figure).sorted().toArray()[rounds.size() / 2];
        }
    }

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        TcpProxy broker = environment.proxyBroker();
        Path store = environment.useDirectoryStore();
        environment.service("even", Counter.class, "-Xmx256m", "-Dwrapper.state.legacy-keys=false");
        environment.service("odd", Counter.class, "-Xmx256m", "-Dwrapper.state.legacy-keys=false");
        Meter meter = new Meter(environment.client(), broker, store);

        Map<Integer, List<Cost>> costs = new TreeMap<>();
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
            for (int steps : LENGTHS) {
                Cost cost = meter.run(steps);
                if (round >= 0) {
                    costs.computeIfAbsent(steps, first -> new ArrayList<>()).add(cost);
                }
            }
        }
        List<Rates> rates = new ArrayList<>();
        costs.forEach((steps, rounds) -> rates.add(Rates.of(steps, rounds)));
        return IntStream.range(1, rates.size())
                .boxed()
                .flatMap(i -> compare(rates.get(i - 1), rates.get(i)))
                .toList();
    }

    private static Stream<BenchmarkResult> compare(Rates small, Rates large) {
        String what = "long-cookbook: %d steps against %d".formatted(large.steps(), small.steps());
        return Stream.of(
                new BenchmarkResult(what + ", time", "steps/s", large.perSecond(), small.perSecond()),
                new BenchmarkResult(what + ", bytes", "steps/MiB", large.perMebibyte(), small.perMebibyte()));
    }
}
