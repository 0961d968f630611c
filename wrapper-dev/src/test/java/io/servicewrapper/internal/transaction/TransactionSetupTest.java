package io.servicewrapper.internal.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRED;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.testservers.PostgresServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** How the tables come to be, and what stops start-up. */
class TransactionSetupTest {

    private static final String OUTBOX = "--wrapper.transactions.outbox=true";

    @TempDir
    Path folder;

    static class Migrations {
        @Bean(initMethod = "migrate")
        Flyway flyway(@Value("${bank.url}") String url, @Value("${bank.migrations}") String migrations) {
            return Flyway.configure()
                    .dataSource(url, PostgresServer.USER, "")
                    .locations("filesystem:" + migrations)
                    .load();
        }
    }

    static class FaultyHandlers {
        @OperationHandler(value = "later", transactional = true)
        CompletableFuture<String> later() {
            return CompletableFuture.completedFuture("");
        }

        @OperationHandler(value = "apart", transactional = true)
        @Transactional(propagation = Propagation.REQUIRES_NEW)
        void apart() {}

        @OperationHandler(value = "reading", transactional = true)
        @Transactional(readOnly = true)
        void reading() {}

        @OperationHandler(value = "elsewhere", transactional = true)
        @Transactional("archive")
        void elsewhere() {}
    }

    @EnableAutoConfiguration
    static class NoDatabase {}

    private static AbstractThrowableAssert<?, ?> assertStartUpFails(ThrowingCallable start) {
        return assertThatThrownBy(start).rootCause().isInstanceOf(SetupException.class);
    }

    private static DataSource asOwner(String url) {
        return new DriverManagerDataSource(url, PostgresServer.USER, "");
    }

    @Test
    void aUserWhoCannotCreateTablesIsToldOfTheScriptAndWorksOnceFlywayHasRunIt() throws Exception {
        String url = BankApplication.newPostgres();
        new JdbcTemplate(asOwner(url)).execute("CREATE USER clerk; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
        assertStartUpFails(() -> new BankApplication(url, "--bank.user=clerk").close())
                .hasMessageContainingAll("permission denied", TableInstaller.SCRIPT);

        Files.write(
                folder.resolve("V1__wrapper.sql"),
                new ClassPathResource(TableInstaller.SCRIPT).getContentAsByteArray());
        Files.writeString(folder.resolve("V2__bank.sql"), """
                CREATE TABLE booking (id VARCHAR PRIMARY KEY, label VARCHAR);
                GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO clerk;""");
        try (var bank = new BankApplication(
                url, List.of(Migrations.class), OUTBOX, "--bank.user=clerk", "--bank.migrations=" + folder)) {
            bank.then = () -> bank.context
                    .getBean(Workflows.class)
                    .submit(OutboxContract.noting("sent"))
                    .join();

            bank.step("book", "key");

            assertThat(bank.booked("key")).isOne();
            await().until(() -> bank.notes.contains("sent"));
        }
    }

    @Test
    void instancesThatStartTogetherAllGetTheTables() throws SQLException {
        DataSource source = asOwner(BankApplication.newPostgres());
        CyclicBarrier together = new CyclicBarrier(4);

        Stream.generate(() -> CompletableFuture.runAsync(
                        () -> {
                            await().until(() -> together.await() >= 0);
                            TableInstaller.ensure(source, true);
                        },
                        task -> new Thread(task).start()))
                .limit(4)
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(new JdbcTemplate(source).queryForList("SELECT * FROM wrapper_outbox_v1"))
                .isEmpty();
    }

    @Test
    void tablesAreNotCreatedWhenThatIsTurnedOff() {
        assertStartUpFails(
                        () -> new BankApplication(BankApplication.newH2(), "--wrapper.transactions.create-tables=false")
                                .close())
                .hasMessageContainingAll("create-tables is false", TableInstaller.SCRIPT);
    }

    @Test
    void withoutTheSettingAMessageIsSentAtOnceAndResultsStillExpire() {
        try (var bank = new BankApplication(BankApplication.newH2(), "--wrapper.transactions.retention=1ms")) {
            bank.transaction(PROPAGATION_REQUIRED).executeWithoutResult(status -> {
                bank.context
                        .getBean(Workflows.class)
                        .run(OutboxContract.noting("at-once"))
                        .join();
                status.setRollbackOnly();
            });
            bank.withBookings().step("book", "key");

            assertThat(bank.notes).containsExactly("at-once");
            await().until(() -> bank.count("wrapper_step_results_v1") == 0);
        }
    }

    @Test
    void aCommandTouchesTheDatabaseOnlyWhenItNeedsToAndLeavesItsMessagesToAServingInstance() {
        String url = BankApplication.newH2();
        try (var command = new BankApplication(url, OUTBOX, "--wrapper.internal.command=true")) {
            assertThat(command.count("information_schema.tables WHERE table_name LIKE 'WRAPPER%'"))
                    .isZero();
            command.transaction(PROPAGATION_REQUIRED)
                    .execute(status -> command.context.getBean(Workflows.class).submit(OutboxContract.noting("left")))
                    .join();

            try (var serving = new BankApplication(url, OUTBOX)) {
                await().until(() -> serving.notes.contains("left"));
            }
            assertThat(command.notes).isEmpty();
        }
    }

    @Test
    void handlersThatWouldLeaveTheTransactionStopStartUp() throws IOException {
        Files.writeString(folder.resolve("operations.json"), """
                {"operations": {"book": {"mutates": false},
                                "isolation": {"external": {"type": "rest", "endpoint": "http://127.0.0.1:1/a"}}}}""");

        assertStartUpFails(() -> new BankApplication(
                                BankApplication.newH2(),
                                List.of(FaultyHandlers.class),
                                "--wrapper.config-dir=" + folder)
                        .close())
                .hasMessageContainingAll(
                        "\"book\" is transactional, which implies \"mutates\": true",
                        "\"isolation\" is transactional, but its \"external\"",
                        "\"later\" is transactional and asynchronous",
                        "\"apart\" is transactional, but its @Transactional",
                        "\"reading\" is transactional, but its @Transactional",
                        "\"elsewhere\" is transactional, but its @Transactional");
    }

    @Test
    void theOutboxNamesWhatItLacks() {
        assertStartUpFails(() ->
                        BankApplication.builder(NoDatabase.class).run(OUTBOX).close())
                .hasMessageContaining("wrapper.transactions.outbox needs a DataSource and a transaction manager");
    }
}
