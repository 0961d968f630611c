package io.servicewrapper.faults;

import com.zaxxer.hikari.HikariDataSource;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.StepContext;
import io.servicewrapper.Workflows;
import io.servicewrapper.testservers.PostgresServer;
import java.util.Map;
import javax.sql.DataSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** What {@link FaultService} adds when it is given a database. Its handler does nothing to be idempotent. */
@ConditionalOnProperty("faults.database")
@RestController
class BankOperations {

    static final String TRANSFER = """
            {"workflow_id": "%s", "api_input": {"note": "%s"}, "steps": [
              {"step_id": "debit", "service": "bank", "operation": "post", "timeout_ms": 10000,
               "retry": {"max_attempts": 10, "delay_ms": 50}, "input": {"account": "a", "amount": -%3$d}},
              {"step_id": "credit", "service": "bank", "operation": "post", "timeout_ms": 10000,
               "retry": {"max_attempts": 10, "delay_ms": 50}, "input": {"account": "b", "amount": %3$d}}],
             "output": {"postings": ["{{steps.debit.output.id}}", "{{steps.credit.output.id}}"]}}""";

    /** A test holds this advisory lock to stop every handler just after its commit, before the ledger hears of it. */
    static final int AFTER_COMMIT_LOCK = 1;

    /** The same, after the handler's changes and before their commit. */
    static final int BEFORE_COMMIT_LOCK = 2;

    record Posting(String account, long amount) {}

    private final JdbcTemplate jdbc;
    private final TransactionTemplate transaction;
    private final Workflows workflows;

    BankOperations(DataSource source, PlatformTransactionManager manager, Workflows workflows) {
        this.jdbc = new JdbcTemplate(source);
        this.transaction = new TransactionTemplate(manager);
        this.workflows = workflows;
    }

    @Bean
    static HikariDataSource dataSource(@Value("${faults.database}") String url) {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(url);
        pool.setUsername(PostgresServer.USER);
        return pool;
    }

    @Bean
    static JdbcTransactionManager transactionManager(DataSource source) {
        return new JdbcTransactionManager(source);
    }

    @OperationHandler(value = "post", transactional = true)
    Map<String, Long> post(Posting posting, StepContext step) {
        jdbc.update("UPDATE account SET balance = balance + ? WHERE name = ?", posting.amount(), posting.account());
        Long id = jdbc.queryForObject(
                "INSERT INTO posting (run, amount) VALUES (?, ?) RETURNING id",
                Long.class,
                step.workflowId(),
                posting.amount());
        pass(BEFORE_COMMIT_LOCK);
        TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCommit() {
                pass(AFTER_COMMIT_LOCK);
            }
        });
        return Map.of("id", id);
    }

    private void pass(int lock) {
        jdbc.execute("SELECT pg_advisory_xact_lock_shared(" + lock + ")");
    }

    /** Submits a transfer in a transaction. */
    @GetMapping("/transfer")
    String transfer(
            @RequestParam String id,
            @RequestParam int amount,
            @RequestParam int noteSize,
            @RequestParam boolean commit) {
        return transaction.execute(status -> {
            if (!commit) {
                status.setRollbackOnly();
            }
            return workflows
                    .submit(TRANSFER.formatted(id, "x".repeat(noteSize), amount))
                    .join();
        });
    }
}
