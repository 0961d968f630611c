package io.servicewrapper.internal.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_NESTED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRED;

import io.servicewrapper.Workflows;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.testservers.PgBouncerServer;
import io.servicewrapper.testservers.PostgresServer;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Holds both databases, with both transaction managers, to the contracts of the outbox and of transactional steps. */
class TransactionsTest {

    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    abstract static class OnDatabase implements OutboxContract, TransactionalStepContract {
        private final boolean postgres;
        private final boolean jpa;
        private String url;
        private BankApplication bank;

        OnDatabase(boolean postgres, boolean jpa) {
            this.postgres = postgres;
            this.jpa = jpa;
        }

        @BeforeAll
        void start() throws SQLException {
            url = postgres ? BankApplication.newPostgres() : BankApplication.newH2();
            bank = instance().withBookings();
        }

        BankApplication instance() {
            return new BankApplication(
                    url,
                    "--bank.jpa=" + jpa,
                    "--wrapper.config-dir=classpath:bank-config",
                    "--wrapper.transactions.outbox=true",
                    "--wrapper.transactions.outbox-poll=1h");
        }

        @BeforeEach
        void reset() {
            bank.then = Map::of;
        }

        @AfterAll
        void stop() {
            bank.close();
        }

        @Override
        public BankApplication bank() {
            return bank;
        }

        @Override
        public boolean someoneWaits() {
            return !postgres || bank.count("pg_locks WHERE NOT granted") > 0;
        }
    }

    abstract static class WithJdbc extends OnDatabase {
        WithJdbc(boolean postgres) {
            super(postgres, false);
        }

        /** Spring's manager for JPA has no savepoints with Hibernate. */
        @Test
        void aRollbackToASavepointTakesItsMessagesAlong() {
            commit(() -> {
                submit("before-savepoint");
                bank().transaction(PROPAGATION_NESTED).executeWithoutResult(nested -> {
                    submit("undone");
                    nested.setRollbackOnly();
                });
                bank().transaction(PROPAGATION_NESTED).executeWithoutResult(nested -> submit("released"));
            });
            rollBack(() -> {
                bank().transaction(PROPAGATION_NESTED).executeWithoutResult(nested -> submit("released-in-vain"));
                submit("after-savepoint");
            });

            awaitNote("before-savepoint");
            awaitNote("released");
            drain();
            assertThat(bank().notes).doesNotContain("undone", "released-in-vain", "after-savepoint");
        }

        @Test
        void instancesThatShareTheTableSendEachRowOnce() {
            List<String> labels =
                    IntStream.range(0, 300).mapToObj(n -> "shared-" + n).toList();
            try (BankApplication other = instance()) {
                commit(() -> labels.forEach(this::submit));
                other.transaction(PROPAGATION_REQUIRED)
                        .execute(
                                status -> other.context.getBean(Workflows.class).cancel("nobody"))
                        .join();

                await().atMost(Duration.ofSeconds(60))
                        .untilAsserted(() -> assertThat(Stream.concat(bank().notes.stream(), other.notes.stream())
                                        .filter(label -> label.startsWith("shared-")))
                                .containsExactlyInAnyOrderElementsOf(labels));
            }
        }
    }

    @Nested
    class H2WithJdbc extends WithJdbc {
        H2WithJdbc() {
            super(false);
        }
    }

    @Nested
    class H2WithJpa extends OnDatabase {
        H2WithJpa() {
            super(false, true);
        }
    }

    @Nested
    class PostgresWithJdbc extends WithJdbc {
        PostgresWithJdbc() {
            super(true);
        }

        @Test
        void aCommitWithNoAnswerIsInDoubt() {
            assertThat(failureOfACutCommit(bank()).effect()).isEqualTo(WriteEffect.POSSIBLE);
        }
    }

    @Nested
    class PostgresWithJpa extends OnDatabase {
        PostgresWithJpa() {
            super(true, true);
        }

        @Test
        void aCommitWithNoAnswerIsInDoubt() {
            assertThat(failureOfACutCommit(bank()).effect()).isEqualTo(WriteEffect.POSSIBLE);
        }
    }

    @Test
    void theOutboxAndTransactionalStepsWorkBehindPgBouncer() throws Exception {
        try (PgBouncerServer pooler = PgBouncerServer.before(PostgresServer.shared());
                BankApplication bank = new BankApplication(
                                pooler.url(BankApplication.newPostgres()) + "?prepareThreshold=0",
                                "--wrapper.transactions.outbox=true")
                        .withBookings()) {
            OutboxContract outbox = () -> bank;
            for (int i = 0; i < 8; i++) {
                String label = "pooled-" + i;
                outbox.commit(() -> outbox.submit(label));
                outbox.awaitNote(label);
                bank.step("book", label);
                bank.step("book", label);
            }

            assertThat(bank.count("booking")).isEqualTo(8);
        }
    }

    private static FailureException failureOfACutCommit(BankApplication bank) {
        bank.then = () -> {
            Integer backend = bank.jdbc.queryForObject("SELECT pg_backend_pid()", Integer.class);
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void beforeCommit(boolean readOnly) {
                    // Awaitility polls on another thread, and so with another connection.
                    await().until(() -> bank.count(
                                    "pg_stat_activity WHERE CASE WHEN pid = ?" + " THEN pg_terminate_backend(pid) END",
                                    backend)
                            == 0);
                }
            });
            return Map.of();
        };
        return catchThrowableOfType(FailureException.class, () -> bank.step("book", "cut"));
    }
}
