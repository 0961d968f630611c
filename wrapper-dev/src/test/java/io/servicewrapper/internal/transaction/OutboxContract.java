package io.servicewrapper.internal.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_NOT_SUPPORTED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRES_NEW;

import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.transaction.BankApplication.Booking;
import io.servicewrapper.internal.transaction.BankApplication.Bookkeeper;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import tools.jackson.databind.JsonNode;

/** What the outbox does on every database and with every transaction manager. Its poll is too slow to help. */
interface OutboxContract {

    BankApplication bank();

    static String noting(String label) {
        return """
                {"workflow_id": "%1$s", "steps": [{"service": "bank", "operation": "note", "input": {"label": "%1$s"}}]}
                """.formatted(label);
    }

    static String notingSignal(String id) {
        return """
                {"workflow_id": "%s", "steps": [
                  {"step_id": "wait", "type": "signal", "name": "go"},
                  {"service": "bank", "operation": "note", "input": {"label": "{{steps.wait.output}}"}}]}
                """.formatted(id);
    }

    default Workflows workflows() {
        return bank().context.getBean(Workflows.class);
    }

    default void submit(String label) {
        assertThat(workflows().submit(noting(label)).join()).isEqualTo(label);
    }

    default void commit(Runnable work) {
        bank().transaction(PROPAGATION_REQUIRED).executeWithoutResult(status -> work.run());
    }

    default void rollBack(Runnable work) {
        bank().transaction(PROPAGATION_REQUIRED).executeWithoutResult(status -> {
            work.run();
            status.setRollbackOnly();
        });
    }

    /** Returns once a later message has passed through the outbox and been run. */
    default void drain() {
        String last = UUID.randomUUID().toString();
        commit(() -> submit(last));
        awaitNote(last);
        await().until(() -> bank().count("wrapper_outbox_v1 WHERE service = 'bank' AND refused_at IS NULL") == 0);
    }

    default void awaitNote(String label) {
        await().pollInterval(Duration.ofMillis(10)).until(() -> bank().notes.contains(label));
    }

    @Test
    default void aSubmissionIsSentIfAndOnlyIfItsTransactionCommits() {
        rollBack(() -> submit("rolled-back"));
        commit(() -> {
            submit("committed");
            bank().transaction(PROPAGATION_NOT_SUPPORTED).executeWithoutResult(none -> drain());
            assertThat(bank().notes).doesNotContain("committed");
        });

        awaitNote("committed");
        drain();
        assertThat(bank().notes).containsOnlyOnce("committed").doesNotContain("rolled-back");
    }

    @Test
    default void aSignalAndACancellationAreToo() throws Exception {
        CompletableFuture<JsonNode> signalled = workflows().run(notingSignal("signalled"));
        CompletableFuture<JsonNode> cancelled = workflows().run(notingSignal("cancelled"));

        rollBack(() -> {
            workflows().signal("signalled", "go", "lost").join();
            workflows().cancel("signalled").join();
        });
        commit(() -> {
            workflows().signal("signalled", "go", "kept").join();
            workflows().cancel("cancelled").join();
        });

        assertThat(signalled.get(30, TimeUnit.SECONDS).path("status").asString())
                .isEqualTo("completed");
        assertThat(cancelled.get(30, TimeUnit.SECONDS).path("error_code").asString())
                .isEqualTo("CANCELLED");
        assertThat(bank().notes).contains("kept").doesNotContain("lost");
    }

    @Test
    default void aRunGetsTheSignalOfItsOwnTransaction() {
        commit(() -> {
            String id = workflows().submit(notingSignal("paired")).join();
            workflows().signal(id, "go", "paired-signal").join();
        });

        awaitNote("paired-signal");
    }

    @Test
    default void aNewTransactionInsideAnotherDecidesForItself() {
        rollBack(() -> {
            submit("outer");
            bank().transaction(PROPAGATION_REQUIRES_NEW).executeWithoutResult(inner -> submit("inner"));
            awaitNote("inner");
        });

        drain();
        assertThat(bank().notes).doesNotContain("outer");
    }

    @Test
    default void outsideATransactionAndAfterItsEndAMessageIsSentAtOnce() {
        submit("outside");
        commit(() -> TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCommit() {
                submit("after-commit");
            }

            @Override
            public void afterCompletion(int status) {
                submit("after-completion");
            }
        }));

        await().untilAsserted(() -> assertThat(bank().notes).contains("outside", "after-commit", "after-completion"));
    }

    @Test
    default void aSubmissionFromAnEntityCallbackGoesWithTheTransaction() {
        Bookkeeper bookkeeper = bank().context.getBean(Bookkeeper.class);
        Booking kept = new Booking();
        kept.onInsert = () -> submit("flushed");
        Booking lost = new Booking();
        lost.onInsert = () -> submit("flushed-in-vain");
        Booking refused = new Booking();
        refused.id = kept.id;

        commit(() -> bookkeeper.save(kept));
        awaitNote("flushed");
        assertThatThrownBy(() -> commit(() -> {
                    bookkeeper.save(lost);
                    bookkeeper.save(refused);
                }))
                .isInstanceOf(RuntimeException.class);

        drain();
        assertThat(bank().notes).doesNotContain("flushed-in-vain");
    }

    @Test
    default void whatCannotGoWithTheTransactionIsThrown() {
        TransactionTemplate readOnly = bank().transaction(PROPAGATION_REQUIRED);
        readOnly.setReadOnly(true);
        var foreign = new TransactionTemplate(
                new JdbcTransactionManager(new DriverManagerDataSource(BankApplication.newH2())));

        assertThatThrownBy(() -> readOnly.execute(status -> workflows().submit(noting("read-only"))))
                .hasMessageContaining("read-only transaction");
        assertThatThrownBy(() -> foreign.execute(status -> workflows().submit(noting("foreign"))))
                .hasMessageContaining("not one of the primary transaction manager");
        assertThatThrownBy(() -> bank().transaction(PROPAGATION_REQUIRED)
                        .execute(status -> workflows().run(noting("awaited"))))
                .hasMessageContaining("Use submit");
        assertThatThrownBy(() -> bank().transaction(PROPAGATION_REQUIRED)
                        .execute(status -> workflows().submit(Map.of("steps", 1))))
                .isInstanceOf(OperationException.class);
        drain();
        assertThat(bank().notes).doesNotContain("read-only", "foreign", "awaited");
    }

    @Test
    default void aDamagedRowHoldsUpNoOtherAndAloneIsRemovedByAge() {
        String insert = "INSERT INTO wrapper_outbox_v1 (service, queue, properties, body, created_at)"
                + " VALUES (?, 'workflow.init', ?, ?, CURRENT_TIMESTAMP - INTERVAL '90' DAY)";
        bank().jdbc.update(insert, "bank", "{", new byte[1]);
        bank().jdbc.update(insert, "other", "{}", new byte[1]);
        ApplicationDatabase database = bank().context.getBean(ApplicationDatabase.class);

        drain();
        database.removeOlderThan(Duration.ofDays(30));
        assertThat(bank().count("wrapper_outbox_v1")).isEqualTo(2);
        bank().jdbc.update("UPDATE wrapper_outbox_v1 SET refused_at = created_at WHERE refused_at IS NOT NULL");
        database.removeOlderThan(Duration.ofDays(30));

        assertThat(bank().jdbc.queryForList("SELECT service FROM wrapper_outbox_v1", String.class))
                .containsExactly("other");
    }
}
