package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.Channel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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

    // All guarded by this. In the order of their tags, the deliveries that the broker has not been told of.
    private final Map<Long, Unsent> unsent = new LinkedHashMap<>();
    private int finished;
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
        unsent.put(tag, new Unsent(tag));
    }

    synchronized void acknowledge(long tag) {
        Unsent delivery = unsent.get(tag);
        if (delivery != null && !delivery.finished) {
            delivery.finished = true;
            delivery.finishedAt = System.nanoTime();
            finished++;
            notifyAll();
        }
    }

    synchronized void requeue(long tag) {
        Unsent delivery = unsent.get(tag);
        if (delivery != null && !delivery.finished) {
            unsent.remove(tag);
            rejected.add(tag);
            notifyAll();
        }
    }

    /** While nothing is settled, consumers get no new credit. */
    void pause(boolean pause) {
        paused = pause;
    }

    synchronized boolean isIdle() {
        return !sending && finished == 0 && rejected.isEmpty();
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
        long upTo = 0;
        long now = System.nanoTime();
        var alone = new ArrayList<Long>();
        boolean behindOpenOne = false;
        Iterator<Unsent> each = unsent.values().iterator();
        for (int unseen = finished; unseen > 0; ) {
            Unsent delivery = each.next();
            behindOpenOne |= !delivery.finished;
            unseen -= delivery.finished ? 1 : 0;
            if (delivery.finished && (!behindOpenOne || now - delivery.finishedAt > PATIENCE_NANOS)) {
                each.remove();
                finished--;
                if (behindOpenOne) {
                    alone.add(delivery.tag);
                } else {
                    upTo = delivery.tag;
                }
            }
        }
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

    private static final class Unsent {
        final long tag;
        boolean finished;
        long finishedAt;

        Unsent(long tag) {
            this.tag = tag;
        }
    }

    private record Batch(List<Long> requeue, long upTo, List<Long> alone) {}
}
