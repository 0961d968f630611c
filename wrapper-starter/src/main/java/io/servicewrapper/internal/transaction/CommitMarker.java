package io.servicewrapper.internal.transaction;

import org.springframework.core.Ordered;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Notes that a transaction has committed, before the application's own callbacks run. Spring still calls it active then. */
final class CommitMarker implements TransactionSynchronization {

    private boolean committed;

    private CommitMarker() {}

    /** Watches this thread's transaction. */
    static CommitMarker register() {
        CommitMarker marker = new CommitMarker();
        TransactionSynchronizationManager.registerSynchronization(marker);
        return marker;
    }

    /** Whether this thread's transaction is watched, and has committed. */
    static boolean currentHasCommitted() {
        return TransactionSynchronizationManager.getSynchronizations().stream()
                .anyMatch(each -> each instanceof CommitMarker marker && marker.committed);
    }

    boolean hasCommitted() {
        return committed;
    }

    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }

    @Override
    public void afterCommit() {
        committed = true;
    }
}
