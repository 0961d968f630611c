package io.servicewrapper.benchmarks;

import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.adapter.rabbit.RabbitOptions;
import io.servicewrapper.internal.discovery.ServiceAnnouncer;
import io.servicewrapper.internal.discovery.StepEventReceiver;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The runs of {@link ThroughputBenchmark} while a gateway is announced. It hears and parses every step event in this
 * JVM, and leaves the final records to the client that checks them.
 */
final class GatewayBenchmark implements Benchmark {

    private static final Duration TURN = Duration.ofSeconds(4);

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        try (LoadGenerator load = new LoadGenerator(environment.rabbit())) {
            ComparedSystem relay = ThroughputBenchmark.startRelay(environment, load, "relay");
            ComparedSystem product = GreetingHandler.startPair(environment, "product", GreetingHandler.Direct.class)
                    .sentTo(LoadGenerator.INIT);
            load.warmUp(relay, AlternatingRounds.WARM_UP.dividedBy(8));
            watched(environment, () -> {
                load.warmUp(product, AlternatingRounds.WARM_UP);
                return 0.0;
            });
            Callable<Double> withGateway = () -> watched(environment, () -> load.rate(product, TURN));
            return List.of(
                    AlternatingRounds.compare(
                            "gateway: announced, against a byte relay",
                            "runs/s",
                            withGateway,
                            () -> load.rate(relay, TURN)),
                    AlternatingRounds.compare(
                            "gateway: announced, against none", "runs/s", withGateway, () -> load.rate(product, TURN)));
        }
    }

    private static double watched(BenchmarkEnvironment environment, Callable<Double> measurement) throws Exception {
        var options = new RabbitOptions("gateway", true, true, 1, TURN, RabbitOptions.defaultByteBudget());
        try (Broker broker =
                new RabbitBroker(RabbitEndpoint.fromUrl(environment.rabbit().url()), options)) {
            var announcer = new ServiceAnnouncer(
                    broker, new OperationRegistry("gateway", List.of()), "", Clock.systemUTC(), any -> {});
            var listening = new CountDownLatch(1);
            var events = new AtomicLong();
            new StepEventReceiver(broker, listening::countDown).subscribe(batch -> events.addAndGet(batch.size()));
            if (!listening.await(1, TimeUnit.MINUTES)) {
                throw new IllegalStateException(broker.status().note());
            }
            announcer.becomeGateway();
            announcer.start();
            double figure = measurement.call();
            announcer.stop();
            System.err.println("gateway: heard " + events + " step events");
            if (events.get() == 0) {
                throw new IllegalStateException("The services sent no step events");
            }
            return figure;
        }
    }
}
