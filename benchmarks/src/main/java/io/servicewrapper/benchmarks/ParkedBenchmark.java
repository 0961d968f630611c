package io.servicewrapper.benchmarks;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.StepContext;
import io.servicewrapper.Workflows;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The live heap of a service while 20,000 runs wait. The baseline is the same service with none. */
final class ParkedBenchmark implements Benchmark {
    private static final int RUNS = 20_000;
    private static final int WARM_UP_RUNS = 1_000;
    private static final int BATCH = 500;
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final String COOKBOOK = """
            {"workflow_id": "%s", "steps": [%s, {"service": "worker", "operation": "finish"}]}""";
    private static final String SIGNAL = "{\"type\": \"signal\", \"name\": \"go\"}";
    private static final String WAIT = "{\"type\": \"wait\", \"duration\": \"90s\"}";

    static class Worker {
        private final Set<String> finished = ConcurrentHashMap.newKeySet();

        @OperationHandler("finish")
        void finish(StepContext step) {
            finished.add(step.workflowId());
        }

        @OperationHandler("finished")
        int finished() {
            return finished.size();
        }

        @OperationHandler("heap")
        double heapMebibytes() {
            finished.clear();
            MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
            memory.gc();
            return memory.getHeapMemoryUsage().getUsed() / (double) (1 << 20);
        }
    }

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        Path store = environment.useDirectoryStore();
        environment.service("worker", Worker.class, "-Xmx256m");
        Workflows workflows = environment.client();
        forEach(WARM_UP_RUNS, n -> workflows.submit(COOKBOOK.formatted("warm-" + n, SIGNAL)));
        forEach(WARM_UP_RUNS, n -> workflows.signal("warm-" + n, "go", null));
        until("the warm-up", () -> ask(workflows, "finished") == WARM_UP_RUNS);
        double idle = ask(workflows, "heap");

        forEach(RUNS / 2, n -> workflows.submit(COOKBOOK.formatted("signal-" + n, SIGNAL)));
        until("the runs that wait for a signal to park", () -> countParked(store) >= RUNS / 2);
        forEach(RUNS / 2, n -> workflows.submit(COOKBOOK.formatted("wait-" + n, WAIT)));
        until("all runs to be parked at once", () -> countParked(store) >= RUNS);
        double parked = ask(workflows, "heap");

        forEach(RUNS / 2, n -> workflows.signal("signal-" + n, "go", null));
        until("all runs to finish", () -> ask(workflows, "finished") == RUNS);
        return List.of(
                new BenchmarkResult("parked: live heap with 20,000 runs waiting, against none", "MiB", parked, idle));
    }

    private static void forEach(int count, IntFunction<CompletableFuture<?>> send) {
        for (int from = 0; from < count; from += BATCH) {
            CompletableFuture.allOf(IntStream.range(from, Math.min(count, from + BATCH))
                            .mapToObj(send)
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        }
    }

    private static double ask(Workflows workflows, String operation) throws Exception {
        return workflows
                .run(Map.of("steps", List.of(Map.of("service", "worker", "operation", operation))))
                .get(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .path("api_output")
                .doubleValue();
    }

    private static long countParked(Path store) throws IOException {
        try (Stream<Path> files = Files.walk(store.resolve("workflow-state/v1/runs"))) {
            return files.filter(file -> file.toString().contains("parked") && Files.isRegularFile(file))
                    .count();
        } catch (UncheckedIOException aFileWentDuringTheWalk) {
            return 0;
        }
    }

    private static void until(String what, Callable<Boolean> condition) throws Exception {
        long start = System.nanoTime();
        while (!condition.call()) {
            if (System.nanoTime() - start > PATIENCE.toNanos()) {
                throw new TimeoutException("Gave up waiting for " + what);
            }
            TimeUnit.SECONDS.sleep(3);
        }
        System.err.printf("parked: waited %.0f s for %s%n", (System.nanoTime() - start) / 1e9, what);
    }
}
