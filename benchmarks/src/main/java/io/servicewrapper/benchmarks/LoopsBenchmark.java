package io.servicewrapper.benchmarks;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.testservers.TcpProxy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * What ten times the items or branches cost, and what a loop gains by its concurrency. The baseline is the product
 * itself, at a tenth of the size or with one item at a time.
 */
final class LoopsBenchmark implements Benchmark {

    private static final int ITEMS = 1_000;
    private static final int BRANCHES = 100;
    private static final int WARM_UP_ITEMS = 3_000;
    private static final double MIB = 1 << 20;
    private static final String LOOP = """
            {"timeout_ms": 0, "steps": [
              {"step_id": "each", "type": "foreach", "iterator": "{{api_input.lines}}", "concurrency": %d,
               "body": [{"step_id": "price", "service": "worker", "operation": "price"}]},
              {"service": "worker", "operation": "check-loop",
               "input": {"iterations": "{{steps.each.output.iterations}}"}}]}""";
    private static final String BRANCH = """
            {"service": "worker", "operation": "price", "input": {"sku": "SKU", "quantity": %d}}""";
    private static final String FORK = """
            {"timeout_ms": 0, "steps": [
              {"type": "fork_join", "parallel": [%s], "join": {"service": "worker", "operation": "check-fork"}}],
             "output": "{{steps.step_1.output.result}}"}""";

    record Line(String sku, int quantity) {}

    record Price(String sku, long cents) {}

    /** Each check gives the number of outputs that are right and in their place. */
    static class Worker {
        @OperationHandler("price")
        Price price(Line line) {
            return new Price(line.sku(), line.quantity() * 250L);
        }

        @OperationHandler("check-loop")
        long checkLoop(JsonNode input) {
            return countRight(input.path("iterations"), "/outputs/price/cents");
        }

        @OperationHandler("check-fork")
        long checkFork(JsonNode input) {
            return countRight(input.path("results"), "/cents");
        }

        private static long countRight(JsonNode outputs, String cents) {
            return IntStream.range(0, outputs.size())
                    .filter(i -> outputs.path(i).at(cents).longValue(-1) == i * 250L)
                    .count();
        }
    }

    private record Cost(int units, double seconds, long sent, long stored) {

        double perSecond() {
            return units / seconds;
        }

        double perMebibyte() {
            return units / ((sent + stored) / MIB);
        }
    }

    private record Meter(Workflows workflows, TcpProxy broker, Path store) {

        Cost loop(int items, int concurrency) throws Exception {
            List<Line> lines = IntStream.range(0, items)
                    .mapToObj(i -> new Line("SKU-" + (100_000 + i), i))
                    .toList();
            return run("concurrency " + concurrency, LOOP.formatted(concurrency), Map.of("lines", lines), items);
        }

        Cost fork(int branches) throws Exception {
            String all =
                    IntStream.range(0, branches).mapToObj(BRANCH::formatted).collect(Collectors.joining(","));
            return run("fork", FORK.formatted(all), Map.of(), branches);
        }

        private Cost run(String name, String cookbook, Object input, int units) throws Exception {
            long stored = storedBytes(store);
            long sent = broker.bytes();
            long start = System.nanoTime();
            JsonNode outcome = workflows.run(cookbook, input).get(10, TimeUnit.MINUTES);
            double seconds = (System.nanoTime() - start) / 1e9;
            if (outcome.path("api_output").longValue(-1) != units) {
                throw new IllegalStateException("Expected " + units + " right outputs, but got "
                        + outcome.path("api_output") + " " + outcome.path("error"));
            }
            Cost cost = new Cost(units, seconds, broker.bytes() - sent, storedBytes(store) - stored);
            System.err.printf(
                    "loops: %s, %d units: %.2f s, broker %.2f MiB, store %.2f MiB%n",
                    name, units, seconds, cost.sent() / MIB, cost.stored() / MIB);
            return cost;
        }
    }

    /** Hidden folders hold writes in progress, which may vanish during a walk. */
    static long storedBytes(Path store) throws IOException {
        long bytes = 0;
        try (var buckets = Files.newDirectoryStream(store, "[!.]*")) {
            for (Path bucket : buckets) {
                try (Stream<Path> files = Files.walk(bucket)) {
                    bytes += files.filter(Files::isRegularFile)
                            .mapToLong(file -> file.toFile().length())
                            .sum();
                }
            }
        }
        return bytes;
    }

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        TcpProxy broker = environment.proxyBroker();
        Path store = environment.useDirectoryStore();
        environment.service("worker", Worker.class, "-Xmx256m");
        environment.service("worker", Worker.class, "-Xmx256m");
        Meter meter = new Meter(environment.client(), broker, store);
        meter.loop(WARM_UP_ITEMS, 50);
        meter.loop(ITEMS, 1);
        meter.fork(BRANCHES);
        List<BenchmarkResult> results = new ArrayList<>();
        Cost smallConcurrent = meter.loop(ITEMS, 50);
        Cost concurrent = meter.loop(10 * ITEMS, 50);
        Cost smallSequential = meter.loop(ITEMS, 1);
        Cost sequential = meter.loop(10 * ITEMS, 1);
        results.add(new BenchmarkResult(
                "loops: concurrency 50 against one at a time",
                "items/s",
                concurrent.perSecond(),
                sequential.perSecond()));
        results.addAll(compare("concurrency 50", "items", smallConcurrent, concurrent));
        results.addAll(compare("sequential", "items", smallSequential, sequential));
        results.addAll(compare("fork", "branches", meter.fork(BRANCHES), meter.fork(10 * BRANCHES)));
        return results;
    }

    private static List<BenchmarkResult> compare(String name, String unit, Cost small, Cost large) {
        String what = "loops: %s, %d %s against %d".formatted(name, large.units(), unit, small.units());
        return List.of(
                new BenchmarkResult(what + ", time", unit + "/s", large.perSecond(), small.perSecond()),
                new BenchmarkResult(what + ", bytes", unit + "/MiB", large.perMebibyte(), small.perMebibyte()));
    }
}
