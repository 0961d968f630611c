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
    public List<Result> run(Rig rig) throws Exception {
        if (!RELEASE.isAvailable()) {
            System.err.println("The benchmark \"writes\" is left out. " + RELEASE.howToGetIt());
            return List.of();
        }
        String releaseClassPath = RELEASE.classPathWith(BenchmarkService.class);
        try (Load load = new Load(rig.rabbit())) {
            List<Result> onS3 = compare(rig, load, releaseClassPath, rig.s3().productName());
            rig.s3().stop();
            rig.useDirectoryStore();
            return Stream.concat(compare(rig, load, releaseClassPath, "directory").stream(), onS3.stream())
                    .toList();
        }
    }

    private static List<Result> compare(Rig rig, Load load, String releaseClassPath, String store) throws Exception {
        Side today = side("today-" + store);
        Side ledgerOnly = side("ledger-" + store);
        Side released = side("released-" + store);
        String config = "-Dwrapper.config-dir=" + Greeter.writeContract(rig, true);
        List<ServiceProcess> services = List.of(
                rig.service(today.name(), Greeter.Direct.class, config),
                rig.service(ledgerOnly.name(), Greeter.Direct.class, config, "-Dwrapper.state.legacy-keys=false"),
                rig.serviceOn(releaseClassPath, released.name(), Greeter.Direct.class, config));
        for (Side side : List.of(released, today, ledgerOnly)) {
            load.warmUp(side, Rounds.WARM_UP);
        }
        String what = "writes: four in a row, " + store + " store, %s, against " + RELEASE.version();
        List<Result> results = List.of(
                Rounds.compareRates(what.formatted("legacy keys off"), load, ledgerOnly, released),
                Rounds.compareRates(what.formatted("by default"), load, today, released));
        services.forEach(ServiceProcess::terminate);
        return results;
    }

    /** Runs go straight to the service, since both versions would take them from {@code workflow.init}. */
    private static Side side(String service) {
        return Side.of(service, Side.queue(service), STEPS, service).writing();
    }
}
