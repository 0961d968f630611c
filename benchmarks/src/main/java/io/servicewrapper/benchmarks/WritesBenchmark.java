package io.servicewrapper.benchmarks;

import io.servicewrapper.testservers.ReleaseBuild;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.List;
import java.util.stream.Stream;

/** Four writes in a row on one service, beside the last release, on S3 and on the directory store. */
final class WritesBenchmark implements Benchmark {

    private static final ReleaseBuild RELEASE = ReleaseBuild.V0_1_0;
    private static final int STEPS = 4;

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        if (!RELEASE.isAvailable()) {
            System.err.println("The benchmark \"writes\" is left out. " + RELEASE.howToGetIt());
            return List.of();
        }
        String releaseClassPath = RELEASE.classPathWith(BenchmarkService.class);
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            List<BenchmarkResult> onS3 = compare(
                    environment, load, releaseClassPath, environment.s3().productName());
            environment.s3().stop();
            environment.useDirectoryStore();
            return Stream.concat(compare(environment, load, releaseClassPath, "directory").stream(), onS3.stream())
                    .toList();
        }
    }

    private static List<BenchmarkResult> compare(
            BenchmarkEnvironment environment, LoadGenerator load, String releaseClassPath, String store)
            throws Exception {
        ComparedSystem today = side("today-" + store);
        ComparedSystem ledgerOnly = side("ledger-" + store);
        ComparedSystem released = side("released-" + store);
        String config = "-Dwrapper.config-dir=" + GreetingHandler.writeContract(environment, true);
        List<ServiceProcess> services = List.of(
                environment.service(today.name(), GreetingHandler.Direct.class, config),
                environment.service(
                        ledgerOnly.name(), GreetingHandler.Direct.class, config, "-Dwrapper.state.legacy-keys=false"),
                environment.serviceOn(releaseClassPath, released.name(), GreetingHandler.Direct.class, config));
        for (ComparedSystem side : List.of(released, today, ledgerOnly)) {
            load.warmUp(side, AlternatingRounds.WARM_UP);
        }
        String what = "writes: four in a row, " + store + " store, %s, against " + RELEASE.version();
        List<BenchmarkResult> results = List.of(
                AlternatingRounds.compareRates(what.formatted("legacy keys off"), load, ledgerOnly, released),
                AlternatingRounds.compareRates(what.formatted("by default"), load, today, released));
        services.forEach(ServiceProcess::terminate);
        return results;
    }

    /** Runs go straight to the service, since both versions would take them from {@code workflow.init}. */
    private static ComparedSystem side(String service) {
        return ComparedSystem.of(service, ComparedSystem.queue(service), STEPS, service)
                .writing();
    }
}
