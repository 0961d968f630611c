package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Sends step events in batches from a thread of its own. When the broker falls behind, new events are dropped. */
public final class StepEventSender implements StepEventSink, AutoCloseable {

    static final int CAPACITY = 10_000;
    static final int BATCH = 1000;
    static final int MAX_UNCONFIRMED = 4;
    private static final int MAX_ID_LENGTH = 1024;
    private static final long INTERVAL_MILLIS = 50;

    private final Broker broker;
    private final BlockingQueue<StepEvent> waiting = new LinkedBlockingQueue<>(CAPACITY);
    private final Semaphore unconfirmed = new Semaphore(MAX_UNCONFIRMED);
    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, DaemonThreads.named("wrapper-events"), new ThreadPoolExecutor.DiscardPolicy());

    private volatile boolean wanted;
    private @Nullable Future<?> flushing;

    public StepEventSender(Broker broker) {
        this.broker = broker;
    }

    /** Tells it whether a gateway is announced. */
    public synchronized void setWanted(boolean now) {
        wanted = now;
        if (now && flushing == null) {
            flushing = thread.scheduleWithFixedDelay(
                    DaemonThreads.surviving(this::flush), 0, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
        } else if (!now && flushing != null) {
            flushing.cancel(false);
            flushing = null;
            waiting.clear();
        }
    }

    @Override
    public boolean wanted() {
        return wanted;
    }

    /** Ids may hold any text, so an event with a very long one is dropped too. */
    @Override
    public void offer(StepEvent event) {
        String operation = event.operation();
        int length = event.workflowId().length()
                + event.stepId().length()
                + event.service().length()
                + (operation == null ? 0 : operation.length());
        if (length <= MAX_ID_LENGTH && !JsonSizeEstimator.exceeds(event.tenantId(), MAX_ID_LENGTH)) {
            var unused = waiting.offer(event);
        }
    }

    /** Hands the last events to the broker. */
    @Override
    public void close() {
        thread.shutdown();
        flush();
    }

    private void flush() {
        while (!waiting.isEmpty() && unconfirmed.tryAcquire()) {
            if (sendBatch() < BATCH) {
                return;
            }
        }
    }

    /** Gives the size of the batch. Its permit comes back however the sending ends. */
    private int sendBatch() {
        try {
            List<StepEvent> batch = new ArrayList<>();
            waiting.drainTo(batch, BATCH);
            var unused = send(batch).whenComplete((confirmed, failure) -> unconfirmed.release());
            return batch.size();
        } catch (Error e) {
            unconfirmed.release();
            throw e;
        }
    }

    /** A broker in memory passes on the exceptions of its listeners. */
    private CompletableFuture<Void> send(List<StepEvent> batch) {
        try {
            return broker.broadcast(ExchangeNames.EVENTS, StepEventBatch.toMessage(batch));
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }
}
