package io.servicewrapper.benchmarks;

import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.ArrayList;
import java.util.List;

/** Four writes in a row on one service, with PostgreSQL as the store, beside the same service on S3. */
final class PostgresStoreBenchmark implements Benchmark {

    private static final int STEPS = 4;

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment onS3) throws Exception {
        String config = "-Dwrapper.config-dir=" + GreetingHandler.writeContract(onS3, true);
        List<BenchmarkResult> results = new ArrayList<>();
        // Each side has a broker of its own, since all services on one broker must share a store.
        try (PostgresServer postgres = PostgresServer.launch();
                BenchmarkEnvironment onPostgres = new BenchmarkEnvironment();
                LoadGenerator s3Load = new LoadGenerator(onS3.rabbit());
                LoadGenerator postgresLoad = new LoadGenerator(onPostgres.rabbit())) {
            onPostgres.useStore(postgres.newDatabase() + "?user=" + PostgresServer.USER);
            for (boolean legacyKeys : List.of(true, false)) {
                String[] options = {config, "-Dwrapper.state.legacy-keys=" + legacyKeys};
                String name = "writer-" + legacyKeys;
                ComparedSystem side = ComparedSystem.of(name, ComparedSystem.queue(name), STEPS, name)
                        .writing();
                List<ServiceProcess> services = List.of(
                        onS3.service(name, GreetingHandler.Direct.class, options),
                        onPostgres.service(name, GreetingHandler.Direct.class, options));
                s3Load.warmUp(side, AlternatingRounds.WARM_UP);
                postgresLoad.warmUp(side, AlternatingRounds.WARM_UP);
                String what = "postgres-store: four writes in a row, %s, against %s"
                        .formatted(
                                legacyKeys ? "by default" : "legacy keys off",
                                onS3.s3().productName());
                results.add(AlternatingRounds.compare(
                        what,
                        "runs/s",
                        () -> postgresLoad.rate(side, AlternatingRounds.TURN),
                        () -> s3Load.rate(side, AlternatingRounds.TURN)));
                services.forEach(ServiceProcess::terminate);
            }
        }
        return results;
    }
}
