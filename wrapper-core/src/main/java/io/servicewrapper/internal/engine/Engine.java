package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.operation.Pipeline;
import io.servicewrapper.internal.operation.Watchdog;

/** Takes this service's part in runs: consumes its queues, and gives each delivery to a worker. */
public final class Engine {

    private final Parts parts;

    public Engine(EngineSettings settings, Ports ports, Operations operations, Pipeline pipeline, Watchdog watchdog) {
        this(settings, ports, operations, pipeline, watchdog, new Workers(settings.concurrency()));
    }

    public Engine(
            EngineSettings settings,
            Ports ports,
            Operations operations,
            Pipeline pipeline,
            Watchdog watchdog,
            Workers workers) {
        this.parts = Parts.of(settings, ports, operations, pipeline, watchdog, workers);
    }

    public void start() {
        startOnOwnQueue();
        parts.ports()
                .broker()
                .consume(
                        Queues.SIGNAL,
                        delivery -> parts.workers().takeAside(delivery, () -> new Hop(parts, delivery).beginNotice()));
        takeRuns(Queues.INIT);
        takeRuns(Queues.CONTROL);
        takeRuns(Queues.DUE);
    }

    /** Leaves the shared queues to others, so that this process holds no run that is not addressed to it. */
    public void startOnOwnQueue() {
        parts.cancelled().listen();
        takeRuns(Queues.of(parts.settings().service()));
    }

    private void takeRuns(String queue) {
        parts.ports()
                .broker()
                .consume(queue, delivery -> parts.workers().take(delivery, () -> new Hop(parts, delivery).begin()));
    }

    /** Stops consuming, then waits until the running handlers have finished and their successors are confirmed. */
    public void stop() {
        parts.ports().broker().stopConsuming();
        parts.workers().drain(parts.settings().shutdownTimeout());
    }
}
