package io.servicewrapper.internal.transaction;

import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.util.function.Function;
import javax.sql.DataSource;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** The application's transaction manager and its database, with the wrapper's tables in it. */
public final class ApplicationDatabase {

    /** SQL for a parameter that is a number of milliseconds. Times come from the database, which all instances share. */
    static final String MILLIS = "CAST(? AS BIGINT) * INTERVAL '0.001' SECOND";

    private final AbstractPlatformTransactionManager manager;
    private final DataSource dataSource;
    private final TransactionTemplate background;
    private final OutboxTable outbox;
    private final StepResultTable results;

    /**
     * Connects, and makes sure that the tables are there.
     *
     * @throws SetupException if the manager cannot share its transactions, or the tables are missing
     */
    public ApplicationDatabase(PlatformTransactionManager given, String service, boolean createTables) {
        // The managers for JDBC, JPA and Hibernate all have this property, and no common type that declares it.
        BeanWrapper properties = PropertyAccessorFactory.forBeanPropertyAccess(given);
        if (!(given instanceof AbstractPlatformTransactionManager known
                && properties.isReadableProperty("dataSource")
                && properties.getPropertyValue("dataSource") instanceof DataSource source
                && known.getTransactionSynchronization() != AbstractPlatformTransactionManager.SYNCHRONIZATION_NEVER)) {
            throw new SetupException("The outbox and transactional handlers cannot use the transaction manager "
                    + given.getClass().getName() + ". Make one for JDBC or JPA the @Primary bean, with its DataSource"
                    + " set and its transaction synchronization on.");
        }
        manager = known;
        dataSource = source;
        JdbcTemplate jdbc = new JdbcTemplate(source);
        background = new TransactionTemplate(new DataSourceTransactionManager(source));
        background.setIsolationLevel(TransactionDefinition.ISOLATION_READ_COMMITTED);
        outbox = new OutboxTable(jdbc, service);
        results = new StepResultTable(jdbc, service);
        TableInstaller.ensure(source, createTables);
    }

    /** Removes this service's results, and its messages that the broker refuses, once they are this old. */
    public void removeOlderThan(Duration retention) {
        inOwnTransaction(table -> table.removeRefusedOlderThan(retention));
        background.executeWithoutResult(status -> results.removeOlderThan(retention));
    }

    AbstractPlatformTransactionManager manager() {
        return manager;
    }

    /** The outbox, in this thread's transaction. */
    OutboxTable outbox() {
        requireSharedConnection();
        return outbox;
    }

    /** The results, in this thread's transaction. */
    StepResultTable results() {
        requireSharedConnection();
        return results;
    }

    /** For a thread of the wrapper's, whose transactions the application's manager need not hear of. */
    <T> T inOwnTransaction(Function<OutboxTable, T> work) {
        return background.execute(status -> work.apply(outbox));
    }

    /** Without it, a statement would take a connection of its own, and commit whatever becomes of the transaction. */
    private void requireSharedConnection() {
        if (!TransactionSynchronizationManager.hasResource(dataSource)) {
            throw new IllegalStateException("The transaction manager does not share its connection with JDBC."
                    + " Give it a JpaDialect that does, such as HibernateJpaDialect.");
        }
    }
}
