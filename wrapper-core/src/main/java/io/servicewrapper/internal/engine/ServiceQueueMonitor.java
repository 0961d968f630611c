package io.servicewrapper.internal.engine;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.QueueState;
import io.servicewrapper.internal.state.LedgerDecision;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** What the broker says of other services' queues. An answer is kept for a moment, so that many runs ask once. */
final class ServiceQueueMonitor {
    private static final long KEPT_MILLIS = 500;
    private static final long PATIENCE_MILLIS = 2000;
    private static final int MAX_SERVICES = 1000;

    private final EnginePorts ports;
    private final Cache<String, CompletableFuture<QueueState>> answers;

    ServiceQueueMonitor(EnginePorts ports) {
        this.ports = ports;
        this.answers = Caffeine.newBuilder()
                .maximumSize(MAX_SERVICES)
                .expireAfterWrite(Duration.ofMillis(KEPT_MILLIS))
                .ticker(() -> TimeUnit.MILLISECONDS.toNanos(ports.clock().millis()))
                .executor(Runnable::run)
                .build();
    }

    boolean isServed(String service) {
        return state(service) == QueueState.SERVED;
    }

    /** Whether a message for the service may be taken by a peer or a service of 0.1.0, which tell no ledger of it. */
    boolean isServedWithoutLedger(String service) {
        return !ports.directory().keepsLedger(service) && isServed(service);
    }

    /** Whether the run may have left the queue that it was handed to, and have ended with no entry. */
    boolean mayHaveLeft(LedgerDecision.HandOver handed) {
        return handed.served()
                || (!mayStrand(handed.service()) && !ports.directory().keepsLedger(handed.service()));
    }

    /** Whether a message that was sent to the service may lie where nobody takes it, or have gone with its queue. */
    boolean mayStrand(String service) {
        QueueState state = state(service);
        return state == QueueState.UNATTENDED || state == QueueState.MISSING;
    }

    /** Without an answer the queue counts as served, since no run is then ended from outside. */
    private QueueState state(String service) {
        return answers.get(
                        service,
                        name -> ports.broker()
                                .inspect(QueueNames.of(name))
                                .exceptionally(failure -> QueueState.SERVED)
                                .completeOnTimeout(QueueState.SERVED, PATIENCE_MILLIS, TimeUnit.MILLISECONDS))
                .join();
    }
}
