package io.servicewrapper.internal.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.transaction.BankApplication.Receipt;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.Connection;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpStatus;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.web.server.ResponseStatusException;
import tools.jackson.databind.JsonNode;

/** What a transactional handler gets on every database and with every transaction manager. */
interface TransactionalStepContract {

    BankApplication bank();

    /** Whether a statement is waiting for another transaction's lock. */
    boolean someoneWaits();

    private FailureException failureOf(String operation, String key) {
        return catchThrowableOfType(FailureException.class, () -> bank().step(operation, key));
    }

    private static <T> CompletableFuture<T> onOwnThread(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
    }

    @Test
    default void aStepThatComesAgainGetsTheFirstOutputAndChangesNothing() {
        AtomicInteger calls = new AtomicInteger();
        bank().then = () -> Map.of("n", calls.incrementAndGet(), "sum", new BigDecimal("1.10"), "text", "a\0'é");

        JsonNode first = bank().step("book", "again");

        assertThat(bank().step("book", "again")).hasToString(first.toString());
        assertThat(first.toString()).contains("\"n\":1", "1.10", "a\\u0000'é");
        assertThat(calls).hasValue(1);
        assertThat(bank().booked("again")).isOne();
    }

    @Test
    default void aSecondCopyWaitsForTheFirstAndGetsItsOutput() throws Exception {
        assertThat(twoCopies("together", () -> Map.of("by", "first")))
                .allMatch(copy -> copy.join().path("by").asString().equals("first"));
        assertThat(bank().booked("together")).isOne();
    }

    @Test
    default void aSecondCopyDoesTheWorkIfTheFirstFails() throws Exception {
        List<CompletableFuture<JsonNode>> copies = twoCopies("handed-over", () -> {
            throw new IOException("first");
        });

        assertThat(copies.get(1).join().path("by").asString()).isEqualTo("second");
        assertThat(copies.get(0)).failsWithin(Duration.ofSeconds(30));
        assertThat(bank().booked("handed-over")).isOne();
    }

    private List<CompletableFuture<JsonNode>> twoCopies(String key, Callable<Object> firstEnds) throws Exception {
        CountDownLatch inside = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        bank().then = () -> {
            inside.countDown();
            release.await();
            return firstEnds.call();
        };
        CompletableFuture<JsonNode> first = onOwnThread(() -> bank().step("book", key));
        assertThat(inside.await(30, TimeUnit.SECONDS)).isTrue();
        bank().then = () -> Map.of("by", "second");
        CompletableFuture<JsonNode> second = onOwnThread(() -> bank().step("book", key));
        try {
            // Long enough for H2, whose wait for a lock gives up every 100 ms.
            await().pollDelay(Duration.ofMillis(300)).until(this::someoneWaits);
            assertThat(second).isNotDone();
        } finally {
            release.countDown();
        }
        return List.of(first, second);
    }

    @Test
    default void whateverAHandlerThrowsIsRolledBackAndNotRemembered() {
        List<Callable<Object>> throwers = List.of(
                () -> {
                    throw new IOException("checked");
                },
                () -> {
                    throw new OperationException(409, "NO_FUNDS", "refused");
                },
                () -> {
                    throw new AssertionError("error");
                },
                () -> bank().transaction(TransactionDefinition.PROPAGATION_REQUIRED)
                        .execute(inner -> {
                            inner.setRollbackOnly();
                            return Map.of();
                        }));
        for (Callable<Object> thrower : throwers) {
            bank().then = thrower;
            assertThat(failureOf("book", "thrown").effect()).isEqualTo(WriteEffect.NONE);
            assertThat(bank().booked("thrown")).isZero();
        }

        bank().then = Map::of;
        bank().step("book", "thrown");
        assertThat(bank().booked("thrown")).isOne();
    }

    @Test
    default void aChangeThatTheDatabaseRefusesLeavesNoResult() {
        String tooLong = "x".repeat(41);

        assertThat(failureOf("book", tooLong).effect()).isEqualTo(WriteEffect.NONE);
        assertThat(bank().count("wrapper_step_results_v1 WHERE idempotency_key = ?", tooLong))
                .isZero();
    }

    @Test
    default void aHandlerThatOutlivesItsTimeoutIsRolledBack() {
        bank().then = () -> {
            Instant late = Instant.now().plusMillis(300);
            await().until(() -> Instant.now().isAfter(late));
            return Map.of();
        };

        FailureException failure = catchThrowableOfType(
                FailureException.class, () -> bank().call("book", "late", true, Duration.ofMillis(300)));

        assertThat(failure.failure().code()).isEqualTo("STEP_TIMEOUT");
        assertThat(bank().booked("late")).isZero();
    }

    @Test
    default void anOutputThatBreaksItsContractIsRolledBackAndOwesNoCompensation() {
        bank().then = () -> new Receipt(0);

        FailureException failure = failureOf("book-with-receipt", "broken");

        assertThat(failure.failure().code()).isEqualTo("INVALID_OUTPUT");
        assertThat(failure.effect()).isEqualTo(WriteEffect.NONE);
        assertThat(bank().booked("broken")).isZero();
    }

    @Test
    default void aFileAndALargeValueComeAgain() {
        String large = "y".repeat(3_000_000);
        bank().then = () -> Map.of("file", Content.of(new byte[100_000]).withFilename("a.bin"), "large", large);
        JsonNode first = bank().step("book", "file");
        bank().then = Map::of;

        JsonNode again = bank().step("book", "file");

        assertThat(again.path("file")).hasToString(first.path("file").toString());
        assertThat(again.path("large").asString().equals(large)).isTrue();
        assertThat(bank().context
                        .getBean(ContentResolver.class)
                        .resolve(again.path("file"))
                        .bytes())
                .hasSize(100_000);
    }

    @Test
    default void aCallOutsideARunGetsTheTransactionAndNeverAStoredResult() {
        bank().then = () -> Map.of("for", "run");
        bank().step("book", "chosen");
        bank().then = () -> Map.of("inTransaction", TransactionSynchronizationManager.isActualTransactionActive());

        assertThat(bank().call("book", "chosen", false, Duration.ofSeconds(30)))
                .hasToString("{\"inTransaction\":true}");
        assertThat(bank().booked("chosen")).isEqualTo(2);

        bank().call("book", "planted", false, Duration.ofSeconds(30));
        bank().then = () -> Map.of("for", "run");
        assertThat(bank().step("book", "planted")).hasToString("{\"for\":\"run\"}");
    }

    @Test
    default void aKeyOfAnotherOperationOrServiceIsNotThisSteps() {
        bank().jdbc
                .update(
                        "INSERT INTO wrapper_step_results_v1 (idempotency_key, service, operation, output)"
                                + " VALUES ('shared', 'other', 'book', ?)",
                        new byte[] {'7'});

        assertThat(bank().step("book", "shared")).hasToString("{}");
        bank().then = () -> new Receipt(2);
        assertThat(bank().step("book-with-receipt", "shared")).hasToString("{\"number\":2}");
        assertThat(bank().booked("shared")).isEqualTo(2);
    }

    @Test
    default void aCallbackThatFailsAfterTheCommitDoesNotFailTheStep() {
        bank().then = () -> {
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                    throw new IllegalStateException("too late");
                }
            });
            return Map.of("ok", true);
        };

        assertThat(bank().step("book", "callback")).hasToString("{\"ok\":true}");
        assertThat(bank().booked("callback")).isOne();
    }

    @Test
    default void aRefusalAtTheCommitIsReadLikeOneOfTheHandler() {
        bank().then = () -> {
            TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                @Override
                public void beforeCommit(boolean readOnly) {
                    throw new ResponseStatusException(HttpStatus.CONFLICT, "Overdrawn");
                }
            });
            return Map.of("ok", true);
        };

        assertThat(failureOf("book", "refused-late").failure().status()).isEqualTo(409);
        assertThat(bank().booked("refused-late")).isZero();
    }

    @Test
    default void aStepThatHasBeenUndoneDoesNotPassForDoneWhenItComesAgain() {
        bank().then = Map::of;
        bank().step("book", "debit");
        bank().call("book", "refund", Optional.of("debit"), true, Duration.ofSeconds(30));

        assertThat(failureOf("book", "debit").failure().code()).isEqualTo("ALREADY_COMPENSATED");
        assertThat(bank().booked("debit")).isOne();
    }

    @Test
    default void theHandlersOwnIsolationLevelApplies() {
        assertThat(bank().step("isolation", "level").asInt()).isEqualTo(Connection.TRANSACTION_SERIALIZABLE);
    }

    @Test
    default void aRunTakesTheStepAsAWriteWhoseSubmissionsCommitWithIt() throws Exception {
        Workflows workflows = bank().context.getBean(Workflows.class);
        AtomicInteger attempts = new AtomicInteger();
        bank().then = () -> {
            workflows
                    .submit(OutboxContract.noting("child-" + attempts.incrementAndGet()))
                    .join();
            if (attempts.get() == 1) {
                throw new IOException("once");
            }
            return Map.of();
        };

        JsonNode record = workflows.run("""
                {"steps": [{"service": "bank", "operation": "book", "input": {"label": "in-run"},
                            "retry": {"delay_ms": 1}}]}""").get(30, TimeUnit.SECONDS);

        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(bank().booked("in-run")).isOne();
        await().until(() -> bank().notes.contains("child-2"));
        assertThat(bank().notes).doesNotContain("child-1");
        assertThat(bank().context.getBean(OperationRegistry.class).find("book"))
                .hasValueSatisfying(
                        book -> assertThat(book.contract().mutates()).isTrue());
    }

    @Test
    default void oldResultsOfThisServiceAreRemoved() {
        bank().step("book", "old");
        bank().step("book", "young");
        bank().jdbc
                .update("INSERT INTO wrapper_step_results_v1 (idempotency_key, service, operation)"
                        + " VALUES ('old', 'other', 'book')");
        bank().jdbc
                .update("UPDATE wrapper_step_results_v1 SET created_at = CURRENT_TIMESTAMP - INTERVAL '31' DAY"
                        + " WHERE idempotency_key = 'old'");
        ApplicationDatabase database = bank().context.getBean(ApplicationDatabase.class);

        database.removeOlderThan(Duration.ofDays(3650));
        assertThat(bank().count("wrapper_step_results_v1 WHERE idempotency_key = 'old'"))
                .isEqualTo(2);
        database.removeOlderThan(Duration.ofDays(30));

        assertThat(bank().jdbc
                        .queryForList(
                                "SELECT service || '/' || idempotency_key FROM wrapper_step_results_v1"
                                        + " WHERE idempotency_key IN ('old', 'young')",
                                String.class))
                .containsExactlyInAnyOrder("other/old", "bank/young");
    }
}
