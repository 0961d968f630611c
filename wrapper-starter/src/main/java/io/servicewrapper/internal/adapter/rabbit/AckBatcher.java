package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Channel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** Settles one channel's deliveries in batches, on one thread. */
final class AckBatcher {

    private static final long BATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    /** How long a finished delivery waits for earlier ones, before it is acknowledged alone. */
    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Channel channel;
    private final Consumer<Throwable> onLoss;
    private final Thread sender = RabbitThreads.daemon("acker", this::sendAll);

    // All guarded by this. The values of "finished" are the times of finishing.
    private final TreeSet<Long> open = new TreeSet<>();
    private final TreeMap<Long, Long> finished = new TreeMap<>();
    private final List<Long> rejected = new ArrayList<>();
    private boolean sending;

    private volatile boolean paused;

    AckBatcher(Channel channel, Consumer<Throwable> onLoss) {
        this.channel = channel;
        this.onLoss = onLoss;
    }

    void start() {
        sender.start();
    }

    /** Must be told of every delivery in order, or acknowledging a later one would take it along. */
    synchronized void arrived(long tag) {
        open.add(tag);
    }

    synchronized void acknowledge(long tag) {
        if (open.remove(tag)) {
            finished.put(tag, System.nanoTime());
            notifyAll();
        }
    }

    synchronized void requeue(long tag) {
        if (open.remove(tag)) {
            rejected.add(tag);
            notifyAll();
        }
    }

    /** While nothing is settled, consumers get no new credit. */
    void pause(boolean pause) {
        paused = pause;
    }

    synchronized boolean isIdle() {
        return !sending && finished.isEmpty() && rejected.isEmpty();
    }

    /** What is not yet sent is dropped: its tags mean nothing on another channel. */
    void end() {
        sender.interrupt();
    }

    private void sendAll() {
        try {
            while (!Thread.currentThread().isInterrupted()) {
                awaitWork();
                LockSupport.parkNanos(BATCH_NANOS);
                if (!paused) {
                    send(takeBatch());
                }
            }
        } catch (IOException | InterruptedException | RuntimeException | Error e) {
            onLoss.accept(e);
        }
    }

    private synchronized void awaitWork() throws InterruptedException {
        sending = false;
        while (isIdle()) {
            wait();
        }
        sending = true;
    }

    private synchronized Batch takeBatch() {
        NavigableMap<Long, Long> prefix = finished.headMap(open.isEmpty() ? Long.MAX_VALUE : open.first(), false);
        long upTo = prefix.isEmpty() ? 0 : prefix.lastKey();
        prefix.clear();
        long now = System.nanoTime();
        var alone = new ArrayList<Long>();
        finished.forEach((tag, since) -> {
            if (now - since > PATIENCE_NANOS) {
                alone.add(tag);
            }
        });
        alone.forEach(finished::remove);
        var batch = new Batch(List.copyOf(rejected), upTo, alone);
        rejected.clear();
        return batch;
    }

    private void send(Batch batch) throws IOException {
        // Rejections go first, because the multiple acknowledgement would cover them.
        for (long tag : batch.requeue()) {
            channel.basicNack(tag, false, true);
        }
        if (batch.upTo() > 0) {
            channel.basicAck(batch.upTo(), true);
        }
        for (long tag : batch.alone()) {
            channel.basicAck(tag, false);
        }
    }

    private record Batch(List<Long> requeue, long upTo, List<Long> alone) {}
}
