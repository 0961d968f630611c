package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.QueueNames;

/** Takes this service's part in runs: consumes its queues, and gives each delivery to a worker. */
public final class WorkflowEngine {

    private final EngineParts parts;

    public WorkflowEngine(
            EngineSettings settings,
            EnginePorts ports,
            OperationRegistry operations,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog) {
        this(settings, ports, operations, pipeline, watchdog, new WorkerPool(settings.concurrency()));
    }

    public WorkflowEngine(
            EngineSettings settings,
            EnginePorts ports,
            OperationRegistry operations,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog,
            WorkerPool workers) {
        this.parts = EngineParts.of(settings, ports, operations, pipeline, watchdog, workers);
    }

    public void start() {
        startOnOwnQueue();
        parts.ports()
                .broker()
                .consume(
                        QueueNames.SIGNAL,
                        delivery -> parts.workers()
                                .takeAside(delivery, () -> new DeliveryProcessor(parts, delivery).beginNotice()));
        takeRuns(QueueNames.INIT);
        takeRuns(QueueNames.CONTROL);
        takeRuns(QueueNames.DUE);
    }

    /** Leaves the shared queues to others, so that this process holds no run that is not addressed to it. */
    public void startOnOwnQueue() {
        parts.cancellationCache().listen();
        takeRuns(QueueNames.of(parts.settings().service()));
    }

    private void takeRuns(String queue) {
        parts.ports()
                .broker()
                .consume(
                        queue,
                        delivery ->
                                parts.workers().take(delivery, () -> new DeliveryProcessor(parts, delivery).begin()));
    }

    /** Stops consuming, then waits until the running handlers have finished and their successors are confirmed. */
    public void stop() {
        parts.ports().broker().stopConsuming();
        parts.workers().drain(parts.settings().shutdownTimeout());
    }
}
