package io.servicewrapper.internal.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

class JdbcOutboxTest {
    @Test
    void aCallbackAfterTheCommitIsOutsideTheTransactionBeforeTheDatabaseHasBeenAskedFor() {
        var manager = new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:"));
        JdbcOutbox outbox = new JdbcOutbox(() -> manager, () -> fail("The database was asked for"));
        outbox.afterSingletonsInstantiated();
        List<Boolean> inTransaction = new ArrayList<>();

        new TransactionTemplate(manager).executeWithoutResult(status -> {
            inTransaction.add(outbox.isInTransaction());
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                    inTransaction.add(outbox.isInTransaction());
                }
            });
        });

        assertThat(inTransaction).containsExactly(true, false);
    }
}
