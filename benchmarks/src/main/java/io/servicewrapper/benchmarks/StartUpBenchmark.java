package io.servicewrapper.benchmarks;

import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** The time until a service is healthy, and its memory then, beside a {@link SpringListener} with one consumer. */
final class StartUpBenchmark implements Benchmark {

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        String queue = ComparedSystem.queue("listener");
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            load.declare(queue);
        }
        List<Double> ours = new ArrayList<>();
        List<Double> theirs = new ArrayList<>();
        BenchmarkResult time = AlternatingRounds.compare(
                "start-up: time until healthy against a Spring listener",
                "s",
                () -> seconds(() -> GreetingHandler.start(environment, "product", GreetingHandler.Direct.class), ours),
                () -> seconds(() -> SpringListener.start(environment, queue, 1), theirs));
        return List.of(
                time,
                BenchmarkResult.ofRounds("start-up: resident memory against a Spring listener", "MiB", ours, theirs));
    }

    private static double seconds(Callable<ServiceProcess> starter, List<Double> memory) throws Exception {
        long start = System.nanoTime();
        try (ServiceProcess service = starter.call()) {
            double seconds = (System.nanoTime() - start) / 1e9;
            memory.add(residentMebibytes(service.process().pid()));
            return seconds;
        }
    }

    private static double residentMebibytes(long pid) throws IOException {
        Process ps = new ProcessBuilder("ps", "-o", "rss=", "-p", Long.toString(pid)).start();
        try (var output = ps.inputReader()) {
            return Long.parseLong(String.valueOf(output.readLine()).strip()) / 1024.0;
        }
    }
}
