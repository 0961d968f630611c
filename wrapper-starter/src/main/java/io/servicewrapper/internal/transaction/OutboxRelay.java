package io.servicewrapper.internal.transaction;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.transaction.OutboxTable.OutboxRow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.core.JacksonException;

/**
 * Sends the outbox's committed rows on a thread of its own, and removes each once the broker has confirmed it. A commit
 * wakes it. It also looks by itself, for the rows of an instance that has died.
 */
final class OutboxRelay {

    private static final Logger log = LoggerFactory.getLogger(OutboxRelay.class);
    private static final Duration RETRY_UNCONFIRMED = Duration.ofSeconds(1);
    private static final Duration RETRY_REFUSED = Duration.ofMinutes(1);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(5);
    private static final long BROKER_LOOK_MILLIS = 50;

    /** A broker that counts as down may still take messages, as when only a consumer is at fault. */
    private static final Duration BROKER_PATIENCE = Duration.ofSeconds(30);

    private enum SendOutcome {
        CONFIRMED,
        UNCONFIRMED,
        REFUSED
    }

    private final ApplicationDatabase database;
    private final Broker broker;
    private final Duration confirmTimeout;
    private final Duration lookEvery;
    private final Thread thread = DaemonThreads.thread("wrapper-outbox", this::relay);
    private volatile boolean stopping;
    private boolean troubled;

    // Guarded by this: the commits that have woken the relay, and how many of them came before its last round.
    private long commits;
    private long served;

    OutboxRelay(ApplicationDatabase database, Broker broker, Duration confirmTimeout, Duration lookEvery) {
        this.database = database;
        this.broker = broker;
        this.confirmTimeout = confirmTimeout;
        this.lookEvery = lookEvery;
    }

    void start() {
        thread.start();
    }

    synchronized void wake() {
        commits++;
        notifyAll();
    }

    synchronized long awaitTurns() throws InterruptedException {
        while (served < commits && !stopping) {
            wait();
        }
        return commits;
    }

    /** Sends what is left, if that is quick. All else stays in the table. */
    void stop() {
        stopping = true;
        wake();
        try {
            thread.join(STOP_PATIENCE.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        thread.interrupt();
    }

    private void relay() {
        Runnable round = DaemonThreads.surviving(this::sendAllDue);
        try {
            while (!stopping) {
                awaitBroker();
                if (!stopping) {
                    long before = commitsSoFar();
                    round.run();
                    restAfter(before);
                }
            }
            if (broker.status().up()) {
                round.run();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized long commitsSoFar() {
        return commits;
    }

    /** Waits for the next commit or the next look. */
    private synchronized void restAfter(long servedCommits) throws InterruptedException {
        served = servedCommits;
        notifyAll();
        long end = System.nanoTime() + lookEvery.toNanos();
        while (served == commits && !stopping && end - System.nanoTime() > 0) {
            TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
        }
    }

    /** Waits here, and not for a confirm, so that an outage does not keep one of the application's connections. */
    private void awaitBroker() throws InterruptedException {
        long start = System.nanoTime();
        while (!stopping && !broker.status().up() && System.nanoTime() - start < BROKER_PATIENCE.toNanos()) {
            Thread.sleep(BROKER_LOOK_MILLIS);
        }
    }

    private void sendAllDue() {
        try {
            boolean more = true;
            while (more && !Thread.currentThread().isInterrupted()) {
                more = database.inOwnTransaction(this::sendBatch);
            }
        } catch (RuntimeException e) {
            report("its table cannot be used: " + SqlStates.describe(e));
        }
    }

    /** Tells whether to go on at once. */
    private boolean sendBatch(OutboxTable table) {
        List<OutboxRow> rows = table.lockDue();
        List<CompletableFuture<SendOutcome>> outcomes =
                rows.stream().map(this::send).toList();
        List<Long> confirmed = new ArrayList<>();
        List<Long> unconfirmed = new ArrayList<>();
        List<Long> refused = new ArrayList<>();
        for (int i = 0; i < rows.size(); i++) {
            List<Long> ids = switch (outcomes.get(i).join()) {
                case CONFIRMED -> confirmed;
                case UNCONFIRMED -> unconfirmed;
                case REFUSED -> refused;
            };
            ids.add(rows.get(i).id());
        }
        table.remove(confirmed);
        table.postpone(unconfirmed, RETRY_UNCONFIRMED, false);
        table.postpone(refused, RETRY_REFUSED, true);
        if (!refused.isEmpty()) {
            log.error(
                    "The rows {} of wrapper_outbox_v1 cannot be sent: they are over the broker's max_message_size, or"
                            + " damaged. They are tried each minute. Raise that limit and restart, or delete them",
                    refused);
        }
        if (!unconfirmed.isEmpty()) {
            report("the broker has not confirmed. " + broker.status().note());
        } else if (troubled && !confirmed.isEmpty()) {
            troubled = false;
            log.info("The outbox is sending again");
        }
        return unconfirmed.size() < rows.size();
    }

    private CompletableFuture<SendOutcome> send(OutboxRow row) {
        try {
            return broker.publish(row.queue(), row.message())
                    .orTimeout(confirmTimeout.toMillis(), TimeUnit.MILLISECONDS)
                    .handle((done, error) -> error == null ? SendOutcome.CONFIRMED : failureOf(row));
        } catch (JacksonException e) {
            return CompletableFuture.completedFuture(SendOutcome.REFUSED);
        }
    }

    private SendOutcome failureOf(OutboxRow row) {
        return row.body().length > broker.maxMessageBytes() ? SendOutcome.REFUSED : SendOutcome.UNCONFIRMED;
    }

    private void report(String trouble) {
        if (!troubled) {
            troubled = true;
            log.warn("The outbox keeps its messages and will try again, since {}", trouble);
        }
    }
}
