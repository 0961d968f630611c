package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.ServiceProcess;
import java.sql.Connection;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Two instances of a bank move money between two accounts in one PostgreSQL. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ExactlyOnceIT {

    private final FaultEnvironment environment = FaultEnvironment.shared();
    private DataSource source;
    private JdbcTemplate jdbc;
    private List<ServiceProcess> banks = List.of();

    @BeforeAll
    void start() throws Exception {
        String url = PostgresServer.shared().newDatabase();
        source = new DriverManagerDataSource(url, PostgresServer.USER, "");
        jdbc = new JdbcTemplate(source);
        jdbc.execute("CREATE TABLE account (name text PRIMARY KEY, balance bigint);"
                + "CREATE TABLE posting (id bigserial, run text, amount bigint)");
        String[] settings = {"--faults.database=" + url, "--wrapper.transactions.outbox=true", "--wrapper.concurrency=4"
        };
        banks = List.of(environment.start("bank", settings), environment.start("bank", settings));
    }

    @BeforeEach
    void openAccounts() throws Exception {
        jdbc.execute("TRUNCATE account, posting; INSERT INTO account VALUES ('a', 0), ('b', 0)");
        revive();
    }

    @AfterAll
    void stop() {
        banks.forEach(ServiceProcess::close);
    }

    @Test
    void eachAmountMovesOnceUnderDuplicatesAndKillsOnBothSidesOfTheCommit() throws Exception {
        List<SubmittedRun> runs = IntStream.rangeClosed(1, 20)
                .mapToObj(amount -> transfer("transfer-" + amount, amount))
                .toList();

        for (int lock : List.of(BankOperations.AFTER_COMMIT_LOCK, BankOperations.BEFORE_COMMIT_LOCK)) {
            try (Connection holder = source.getConnection();
                    Statement statement = holder.createStatement()) {
                statement.execute("SELECT pg_advisory_lock(" + lock + ")");
                revive();
                environment.send(
                        QueueNames.INIT,
                        runs.stream().flatMap(run -> Stream.of(run, run)).toList());
                FaultEnvironment.until(
                        "a handler at the lock",
                        () -> count("pg_locks WHERE locktype = 'advisory' AND NOT granted AND objid = " + lock) > 0);
                banks.forEach(ServiceProcess::kill);
            }
            assertThat(count("posting")).isBetween(1, 2 * runs.size() - 1);
        }
        revive();
        environment.send(QueueNames.INIT, runs);

        assertMovedOnce(runs, 210);
    }

    @Test
    void aCommittedTransferOutlivesTheBrokersAbsenceAndTheDeathOfItsInstance() throws Exception {
        environment.brokers.partition();
        try {
            order("abandoned", 100, 0, false);
            order("ordered", 7, 0, true);
            banks.get(0).kill();
            assertThat(count("wrapper_outbox_v1")).isOne();
        } finally {
            environment.brokers.cutConnections();
            environment.brokers.heal();
        }

        assertMovedOnce(List.of(transfer("ordered", 7)), 7);
        FaultEnvironment.until("an empty outbox", () -> count("wrapper_outbox_v1") == 0);
    }

    @Test
    void aMessageThatTheBrokerRefusesIsKeptAndHoldsUpNoOther() throws Exception {
        environment.brokers.set(Map.of("max_message_size", 100_000));
        try {
            environment.brokers.cutConnections();
            order("oversized", 100, 200_000, true);
            order("small", 3, 0, true);

            assertMovedOnce(List.of(transfer("small", 3)), 3);
            FaultEnvironment.until(
                    "the refusal in the log",
                    () -> (banks.get(0).log() + banks.get(1).log()).contains("of wrapper_outbox_v1 cannot be sent"));
            FaultEnvironment.until(
                    "the marked row", () -> count("wrapper_outbox_v1 WHERE refused_at IS NOT NULL") == 1);
        } finally {
            jdbc.execute("DELETE FROM wrapper_outbox_v1");
            environment.brokers.set(Map.of("max_message_size", 128 << 20));
            environment.brokers.cutConnections();
        }
    }

    /** Every record of a run must name the very postings that were committed for it. */
    private void assertMovedOnce(List<SubmittedRun> runs, long total) {
        FaultEnvironment.until("a record of each run", () -> environment.records.countFinished(runs) == runs.size());
        assertThat(jdbc.queryForList("SELECT balance FROM account ORDER BY name", Long.class))
                .containsExactly(-total, total);
        assertThat(count("posting")).isEqualTo(2 * runs.size());
        environment.records.assertRight(runs.stream()
                .map(run -> new SubmittedRun(run.id(), run.cookbook(), postingsOf(run), List.of()))
                .toList());
    }

    private String postingsOf(SubmittedRun run) {
        List<String> ids =
                jdbc.queryForList("SELECT id FROM posting WHERE run = ? ORDER BY amount", String.class, run.id());
        return "{\"postings\":[" + String.join(",", ids) + "]}";
    }

    private static SubmittedRun transfer(String id, int amount) {
        return new SubmittedRun(id, BankOperations.TRANSFER.formatted(id, "", amount), "", List.of());
    }

    private void order(String id, int amount, int noteSize, boolean commit) throws Exception {
        String path = "/transfer?id=%s&amount=%d&noteSize=%d&commit=%b".formatted(id, amount, noteSize, commit);
        assertThat(banks.get(0).get(path).body()).isEqualTo(id);
    }

    private void revive() throws Exception {
        for (ServiceProcess bank : banks) {
            if (!bank.process().isAlive()) {
                bank.start();
            }
        }
        for (ServiceProcess bank : banks) {
            bank.awaitHealthy();
        }
    }

    private int count(String from) {
        return jdbc.queryForObject("SELECT count(*) FROM " + from, Integer.class);
    }
}
