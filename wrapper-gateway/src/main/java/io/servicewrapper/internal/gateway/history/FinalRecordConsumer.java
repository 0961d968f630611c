package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.spi.StorageException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;

/**
 * Stores each final record, passes it on to {@code workflow.results}, and only then acknowledges it. While the history
 * is down it holds what it has, so the prefetch limit keeps all other records in the broker.
 */
public final class FinalRecordConsumer implements SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(FinalRecordConsumer.class);
    private static final int BATCH = 250;
    private static final Duration PAUSE = Duration.ofMillis(250);

    /** Far below the broker's consumer timeout, which would close the channel that the service's steps use too. */
    private static final Duration LONGEST_HOLD = Duration.ofMinutes(1);

    private record Held(Delivery delivery, long since) {}

    private final Broker broker;
    private final RunHistory history;
    private final BlockingQueue<Held> arrived = new LinkedBlockingQueue<>();
    private volatile @Nullable Thread worker;
    private boolean failing;

    public FinalRecordConsumer(Broker broker, RunHistory history) {
        this.broker = broker;
        this.history = history;
    }

    @Override
    public void start() {
        Thread thread = DaemonThreads.thread("wrapper-records", this::work);
        worker = thread;
        thread.start();
        for (String queue : List.of(QueueNames.COMPLETED, QueueNames.FAILED)) {
            broker.consume(queue, delivery -> {
                if (delivery.begin()) {
                    arrived.add(new Held(delivery, System.nanoTime()));
                }
            });
        }
    }

    /** What is not acknowledged by now goes back to the broker when the connection closes. */
    @Override
    public void stop() {
        Thread thread = worker;
        worker = null;
        if (thread != null) {
            thread.interrupt();
        }
    }

    @Override
    public boolean isRunning() {
        return worker != null;
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    private void work() {
        List<Held> batch = new ArrayList<>();
        try {
            while (isRunning()) {
                if (batch.isEmpty()) {
                    batch.add(arrived.take());
                }
                arrived.drainTo(batch, BATCH - batch.size());
                if (settle(batch)) {
                    batch.clear();
                } else {
                    batch.removeIf(FinalRecordConsumer::giveBackIfOld);
                    Thread.sleep(PAUSE.toMillis());
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Stores the batch and passes it on. Returns false if the history is down. */
    private boolean settle(List<Held> batch) {
        try {
            history.store(batch.stream().map(held -> held.delivery().message()).toList());
        } catch (RuntimeException | Error e) {
            if (!failing && isRunning()) {
                log.warn("Records wait in the broker, since the history cannot store them: {}", e.toString());
            }
            failing = true;
            if (e instanceof StorageException
                    || (e instanceof FailureException known && known.failure().status() == 503)) {
                return false;
            }
            // The fault may be that of one record, which must not hold up the others.
            for (Held held : batch) {
                if (batch.size() == 1 || !settle(List.of(held))) {
                    held.delivery().retryLater();
                }
            }
            return true;
        }
        if (failing) {
            log.info("The history stores records again");
        }
        failing = false;
        batch.forEach(held -> passOn(held.delivery()));
        return true;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes settle the delivery.
    private void passOn(Delivery delivery) {
        broker.broadcast(ExchangeNames.RESULTS, delivery.message()).whenComplete((confirmed, error) -> {
            if (error == null) {
                delivery.acknowledge();
            } else {
                delivery.retryLater();
            }
        });
    }

    private static boolean giveBackIfOld(Held held) {
        boolean old = System.nanoTime() - held.since() > LONGEST_HOLD.toNanos();
        if (old) {
            held.delivery().retryLater();
        }
        return old;
    }
}
