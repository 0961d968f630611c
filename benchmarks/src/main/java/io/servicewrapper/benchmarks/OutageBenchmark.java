package io.servicewrapper.benchmarks;

import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.ServiceProcess;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;

/**
 * The runs of {@link ThroughputBenchmark} when a gateway's PostgreSQL is killed, and when the gateway is. The baseline
 * is the product with all up. It fails unless the history holds every run in the end.
 */
final class OutageBenchmark implements Benchmark {

    /** Leaves the cores room, so that latency is not the length of a queue. */
    private static final int PACE = 200;

    private static final Duration LEAD_IN = Duration.ofSeconds(1);
    private static final Duration PACED = Duration.ofSeconds(8);
    private static final Duration FULL = Duration.ofSeconds(4);
    private static final Duration POLL = Duration.ofMillis(500);
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Callable<Object> NO_FAULT = Executors.callable(() -> {});

    private record Phase(double median, double p99, double slowest, double rate) {
        static Phase of(List<Double> millis, double rate) {
            List<Double> sorted = millis.stream().sorted().toList();
            return new Phase(
                    BenchmarkResult.median(sorted),
                    sorted.get(sorted.size() * 99 / 100),
                    sorted.get(sorted.size() - 1),
                    rate);
        }

        Phase bestOf(Phase other) {
            return new Phase(
                    Math.min(median, other.median),
                    Math.min(p99, other.p99),
                    Math.min(slowest, other.slowest),
                    Math.max(rate, other.rate));
        }

        Stream<BenchmarkResult> against(String what, Phase allUp) {
            return Stream.of(
                    new BenchmarkResult("outage: " + what + ", median latency", "ms", median, allUp.median),
                    new BenchmarkResult("outage: " + what + ", 99th percentile", "ms", p99, allUp.p99),
                    new BenchmarkResult("outage: " + what + ", slowest run", "ms", slowest, allUp.slowest),
                    new BenchmarkResult("outage: " + what + ", full load", "runs/s", rate, allUp.rate));
        }
    }

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        try (LoadGenerator load = LoadGenerator.withReplies(environment.rabbit());
                PostgresServer postgres = PostgresServer.launch()) {
            ComparedSystem side = GreetingHandler.startPair(environment, "product", GreetingHandler.Direct.class)
                    .sentTo(LoadGenerator.INIT);
            String database = postgres.newDatabase();
            ServiceProcess gateway = environment.service(
                    "gateway",
                    BenchmarkService.class,
                    "-Dwrapper.gateway.enabled=true",
                    "-Dwrapper.gateway.token=secret-of-the-benchmark",
                    "-Dwrapper.gateway.history.url=" + database,
                    "-Dwrapper.gateway.history.username=" + PostgresServer.USER);
            // Three JVMs compile, and not two. A light load takes other paths through them than a full one.
            load.warmUp(side, AlternatingRounds.WARM_UP.multipliedBy(3).dividedBy(2));
            load.paced(side, PACE, PACED, Duration.ZERO, () -> {});
            load.warmUp(side, FULL);
            awaitCaughtUp(load, database, gateway);

            Phase first = measure(load, side, NO_FAULT);
            awaitCaughtUp(load, database, gateway);

            Phase noDatabase = measure(load, side, () -> {
                postgres.kill();
                return null;
            });
            postgres.start();
            awaitCaughtUp(load, database, gateway);

            // Measured again here, since at the end a restarted gateway would be cold, and flatter the faults.
            Phase allUp = first.bestOf(measure(load, side, NO_FAULT));
            awaitCaughtUp(load, database, gateway);

            Phase noGateway = measure(load, side, Executors.callable(gateway::kill));
            gateway.start();
            long stored = awaitStored(load, database);

            return Stream.of(
                            noDatabase.against("PostgreSQL killed", allUp),
                            noGateway.against("gateway killed", allUp),
                            Stream.of(new BenchmarkResult(
                                    "outage: in the history, against submitted", "runs", (double) stored, (double)
                                            load.submitted())))
                    .flatMap(rows -> rows)
                    .toList();
        }
    }

    /** The fault strikes with runs in flight, as the timing starts. */
    private static Phase measure(LoadGenerator load, ComparedSystem side, Callable<Object> fault) throws Exception {
        var striking = new FutureTask<>(fault);
        List<Double> millis = load.paced(side, PACE, LEAD_IN, PACED, new Thread(striking)::start);
        striking.get();
        Phase phase = Phase.of(millis, load.rate(side, FULL));
        System.err.println("outage: " + phase);
        return phase;
    }

    /** A gateway that still worked off old records or step events would take processor time from the next phase. */
    private static void awaitCaughtUp(LoadGenerator load, String database, ServiceProcess gateway) throws Exception {
        awaitStored(load, database);
        await("The gateway has not come to rest", () -> {
            long before = CpuTime.of(gateway.process().toHandle());
            Thread.sleep(POLL.toMillis());
            return CpuTime.of(gateway.process().toHandle()) - before < POLL.toNanos() / 10;
        });
    }

    private static long awaitStored(LoadGenerator load, String database) throws Exception {
        long before = completed(database);
        long start = System.nanoTime();
        await("The history lacks some of the " + load.submitted() + " runs", () -> {
            Thread.sleep(POLL.toMillis());
            return completed(database) == load.submitted();
        });
        long stored = completed(database);
        System.err.printf(
                "outage: %d late records stored in %.1f s%n", stored - before, (System.nanoTime() - start) / 1e9);
        return stored;
    }

    private static void await(String failure, Callable<Boolean> slowCheck) throws Exception {
        long end = System.nanoTime() + PATIENCE.toNanos();
        while (!slowCheck.call()) {
            if (System.nanoTime() - end > 0) {
                throw new IllegalStateException(failure + " after " + PATIENCE.toSeconds() + " s");
            }
        }
    }

    private static long completed(String database) throws SQLException {
        try (Connection connection = DriverManager.getConnection(database, PostgresServer.USER, "");
                Statement statement = connection.createStatement();
                ResultSet count = statement.executeQuery(
                        "select count(*) from wrapper_history.runs where status = 'completed'")) {
            count.next();
            return count.getLong(1);
        }
    }
}
