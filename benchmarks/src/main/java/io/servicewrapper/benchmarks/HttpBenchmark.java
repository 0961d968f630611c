package io.servicewrapper.benchmarks;

import java.util.List;

/** Four steps on two services that call a {@link GreetingServer}, beside two that call a handler. */
final class HttpBenchmark implements Benchmark {

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        try (LoadGenerator load = new LoadGenerator(environment.rabbit());
                GreetingServer backend = new GreetingServer()) {
            ComparedSystem http = GreetingHandler.startPair(
                    environment,
                    "http",
                    GreetingHandler.NoHandler.class,
                    "-Dwrapper.service.execution.base-url=" + backend.url());
            ComparedSystem direct = GreetingHandler.startPair(environment, "direct", GreetingHandler.Direct.class);
            load.warmUp(http, AlternatingRounds.WARM_UP.multipliedBy(2));
            load.warmUp(direct, AlternatingRounds.WARM_UP);
            return List.of(AlternatingRounds.compareRates("http: HTTP mode against direct mode", load, http, direct));
        }
    }
}
