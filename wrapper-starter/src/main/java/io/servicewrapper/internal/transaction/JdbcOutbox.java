package io.servicewrapper.internal.transaction;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Outbox;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.function.SingletonSupplier;

/**
 * Writes messages to a table in the caller's transaction. Only what is in the table is ever sent, so a rollback, to a
 * savepoint too, needs no care here.
 */
public final class JdbcOutbox implements Outbox, SmartInitializingSingleton {

    private final SingletonSupplier<ApplicationDatabase> database;
    private final SingletonSupplier<PlatformTransactionManager> watchedManager;
    private volatile @Nullable OutboxRelay relay;

    private final TransactionSynchronization wakeRelay = new TransactionSynchronization() {
        @Override
        public void afterCommit() {
            OutboxRelay running = relay;
            if (running != null) {
                running.wake();
            }
        }
    };

    /** The database is asked for late, since its own beans, such as an entity listener, may need {@code Workflows}. */
    public JdbcOutbox(Supplier<PlatformTransactionManager> managers, Supplier<ApplicationDatabase> databases) {
        watchedManager = SingletonSupplier.of(() -> {
            PlatformTransactionManager manager = managers.get();
            if (manager instanceof ConfigurableTransactionManager configurable) {
                markCommits(configurable);
            }
            return manager;
        });
        database = SingletonSupplier.of(() -> {
            watchedManager.obtain();
            return databases.get();
        });
    }

    /** Commits are watched from here on, also in a command, which asks for the database only when it has a message. */
    @Override
    public void afterSingletonsInstantiated() {
        watchedManager.obtain();
    }

    /** Starts to send rows. Every {@code lookEvery} it looks for those that no commit of this instance has announced. */
    public void startRelay(Broker broker, Duration confirmTimeout, Duration lookEvery) {
        OutboxRelay started = new OutboxRelay(database.obtain(), broker, confirmTimeout, lookEvery);
        relay = started;
        started.start();
    }

    public void stopRelay() {
        OutboxRelay running = relay;
        relay = null;
        if (running != null) {
            running.stop();
        }
    }

    /** In a callback after the end, Spring still calls the transaction active, but a row would never be committed. */
    @Override
    public boolean isInTransaction() {
        return TransactionSynchronizationManager.isActualTransactionActive()
                && TransactionSynchronizationManager.isSynchronizationActive()
                && !CommitMarker.currentHasCommitted();
    }

    @Override
    public void add(String queue, BrokerMessage message) {
        if (TransactionSynchronizationManager.isCurrentTransactionReadOnly()) {
            throw new IllegalStateException("A read-only transaction cannot write to the outbox. Remove readOnly, or"
                    + " call Workflows outside the transaction");
        }
        ApplicationDatabase found = database.obtain();
        // Joining makes sure that the transaction is this database's, and dooms it if the insert fails.
        TransactionTemplate joined = new TransactionTemplate(found.manager());
        joined.setPropagationBehavior(TransactionDefinition.PROPAGATION_MANDATORY);
        try {
            joined.executeWithoutResult(status -> found.outbox().add(queue, message));
        } catch (IllegalTransactionStateException e) {
            throw new IllegalStateException(
                    "The outbox cannot join this transaction, which is not one of the primary transaction manager."
                            + " Call Workflows in one that is, or outside any",
                    e);
        }
        TransactionSynchronizationManager.registerSynchronization(wakeRelay);
    }

    @Override
    public long awaitTurns() throws InterruptedException {
        OutboxRelay running = relay;
        return running == null ? 0 : running.awaitTurns();
    }

    /** Replaces the list of listeners, since other threads may be reading it. */
    private static void markCommits(ConfigurableTransactionManager manager) {
        List<TransactionExecutionListener> listeners = new ArrayList<>(manager.getTransactionExecutionListeners());
        listeners.add(new TransactionExecutionListener() {
            @Override
            public void beforeCommit(TransactionExecution transaction) {
                if (TransactionSynchronizationManager.isSynchronizationActive()) {
                    CommitMarker.register();
                }
            }
        });
        manager.setTransactionExecutionListeners(listeners);
    }
}
