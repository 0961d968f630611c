package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.discovery.StepEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Step events on their way to the history. No run depends on them, so those that find no room are dropped. */
final class StepEventBuffer {

    static final int CAPACITY = 50_000;
    private static final int MAX_TAKEN = 5000;

    private final BlockingQueue<StepEvent> events = new LinkedBlockingQueue<>(CAPACITY);

    /** The lock keeps a batch together, so that the events of a fork's branches are usually stored at once. */
    synchronized void offer(List<StepEvent> batch) {
        if (batch.size() <= events.remainingCapacity()) {
            events.addAll(batch);
        }
    }

    /** Waits for an event, and returns it with those that are queued behind it. */
    List<StepEvent> take() throws InterruptedException {
        List<StepEvent> some = new ArrayList<>(List.of(events.take()));
        synchronized (this) {
            events.drainTo(some, MAX_TAKEN);
        }
        return some;
    }
}
