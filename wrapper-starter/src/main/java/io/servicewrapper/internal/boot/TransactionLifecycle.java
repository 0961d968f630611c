package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.adapter.storage.RetentionSweep;
import io.servicewrapper.internal.adapter.storage.SweepScheduler;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.transaction.ApplicationDatabase;
import io.servicewrapper.internal.transaction.JdbcOutbox;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;

/**
 * Checks the tables once the application's migrations have run, and runs the outbox's relay and the clean-up. It starts
 * before the web server and the engine and stops after them, so that their last commits are sent.
 */
final class TransactionLifecycle implements SmartLifecycle {

    private final Supplier<ApplicationDatabase> databases;
    private final @Nullable JdbcOutbox outbox;
    private final Broker broker;
    private final WrapperProperties properties;
    private volatile @Nullable SweepScheduler sweeper;

    TransactionLifecycle(
            Supplier<ApplicationDatabase> databases,
            @Nullable JdbcOutbox outbox,
            Broker broker,
            WrapperProperties properties) {
        this.databases = databases;
        this.outbox = outbox;
        this.broker = broker;
        this.properties = properties;
    }

    @Override
    public int getPhase() {
        return 0;
    }

    @Override
    public void start() {
        ApplicationDatabase database = databases.get();
        if (outbox != null) {
            outbox.startRelay(
                    broker,
                    properties.mq().confirmTimeout(),
                    properties.transactions().outboxPoll());
        }
        Duration retention = properties.transactions().retention();
        sweeper = new SweepScheduler(List.of(
                RetentionSweep.of("rows of transactions", retention, () -> database.removeOlderThan(retention))));
    }

    @Override
    public void stop() {
        SweepScheduler running = sweeper;
        sweeper = null;
        if (running != null) {
            running.close();
        }
        if (outbox != null) {
            outbox.stopRelay();
        }
    }

    @Override
    public boolean isRunning() {
        return sweeper != null;
    }
}
