package io.servicewrapper.internal.gateway.history;

import static io.servicewrapper.internal.gateway.history.SampleRuns.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.testservers.PgBouncerServer;
import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.TcpProxy;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class PostgresHistoryTest extends RunHistoryContract {
    private final RunStore store = postgres(newDatabase());

    @Override
    RunStore store() {
        return store;
    }

    @AfterEach
    void empty() {
        store.expire(START.plus(Duration.ofDays(365)));
    }

    @AfterAll
    void close() {
        store.close();
    }

    @Test
    void gatewaysThatStartAndWriteAtOnceLoseNothing() {
        String url = newDatabase();
        try (RunHistory one = over(postgres(url));
                RunHistory other = over(postgres(url))) {
            CompletableFuture<Void> forwards = CompletableFuture.runAsync(() -> addEvents(one, "one", 1));
            addEvents(other, "other", -1);
            forwards.join();

            IntStream.range(0, 20)
                    .forEach(i ->
                            assertThat(one.find("r" + i).orElseThrow().events()).hasSize(20));
        }
    }

    @Test
    void gatewaysWorkBehindPgBouncer() throws IOException {
        try (PgBouncerServer pooler = PgBouncerServer.before(PostgresServer.shared())) {
            String url = pooler.url(newDatabase());
            try (RunHistory one = over(postgres(url));
                    RunHistory other = over(postgres(url))) {
                addEvents(one, "one", 1);
                addEvents(other, "other", -1);

                assertThat(one.find("r0").orElseThrow().events()).hasSize(20);
            }
        }
    }

    @Test
    void startsWhileTheDatabaseIsDownAndWorksAtTheFirstTryAfterEachOutage() throws IOException {
        int port = PostgresServer.shared().port();
        try (TcpProxy proxy = new TcpProxy(port)) {
            proxy.refuse();
            try (RunHistory history = over(postgres(newDatabase().replace(":" + port, ":" + proxy.port())))) {
                for (String id : List.of("a", "b")) {
                    proxy.refuse();
                    // So many tries would take the pool's own back-off past the wait for a connection.
                    for (int tries = 0; tries < 4; tries++) {
                        assertThatThrownBy(() -> history.store(messages(completed(id, 0))))
                                .isInstanceOfSatisfying(
                                        FailureException.class,
                                        e -> assertThat(e.failure().status()).isEqualTo(503));
                    }
                    proxy.resume();
                    history.store(messages(completed(id, 0)));
                }
                assertThat(ids(history.list(RunFilter.ALL, null, 5))).containsExactlyInAnyOrder("a", "b");
            }
        }
    }

    private static void addEvents(RunHistory history, String step, int direction) {
        for (int round = 0; round < 10; round++) {
            int at = round;
            history.add(IntStream.range(0, 20)
                    .mapToObj(
                            i -> event("r" + Math.floorMod(direction * i, 20), 0, step, "", StepEvent.Kind.STARTED, at))
                    .toList());
        }
    }
}
