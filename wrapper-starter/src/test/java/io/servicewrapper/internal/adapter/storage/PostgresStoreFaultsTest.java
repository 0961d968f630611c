package io.servicewrapper.internal.adapter.storage;

import static io.servicewrapper.internal.adapter.storage.ObjectStoreContract.inParallel;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.testservers.PgBouncerServer;
import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.TcpProxy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The database, the way to it or its address is not as the store would have it. */
class PostgresStoreFaultsTest {

    private static final byte[] ONE = {1};

    private final String bucket = "b-" + UUID.randomUUID();
    private final TestDatabase shared = TestDatabase.shared();

    @Test
    void instancesCreateTheTablesTogetherWhateverTheDatabasesDefaults() throws Exception {
        TestDatabase database = TestDatabase.create();
        database.execute("alter database " + database.name() + " set default_transaction_isolation = 'serializable'");

        List<Boolean> won = inParallel(12, n -> () -> {
            try (PostgresStore store = database.open()) {
                return store.putIfAbsent(bucket, "a", ONE);
            }
        });

        assertThat(won).containsOnlyOnce(true);
        assertThat(database.count("pg_tables where schemaname = 'public'")).isZero();
    }

    @Test
    void storesThatShareAPoolersConnectionsDoNotMixUpTheirStatements() throws Exception {
        try (PgBouncerServer pooler = PgBouncerServer.before(PostgresServer.shared())) {
            String url = pooler.url(PostgresServer.shared().newDatabase()) + "?user=" + PostgresServer.USER;
            try (PostgresStore one = new PostgresStore("the.setting", url);
                    PostgresStore other = new PostgresStore("the.setting", url)) {
                for (int i = 0; i < 12; i++) {
                    assertThat(one.putIfAbsent(bucket, "k" + i, ONE)).isTrue();
                    assertThat(other.stat(bucket, "k" + i)).isPresent();
                    assertThat(other.putIfAbsent(bucket, "k" + i, ONE)).isFalse();
                }
            }
        }
    }

    @Test
    void droppedTablesComeBackAndThoseOfALaterReleaseAreRefused() throws SQLException {
        TestDatabase database = TestDatabase.create();
        try (PostgresStore store = database.open();
                PostgresStore later = database.open()) {
            store.putIfAbsent(bucket, "a", ONE);
            database.execute("drop schema wrapper_store cascade");
            assertThat(store.putIfAbsent(bucket, "a", ONE)).isTrue();

            database.execute("insert into wrapper_store.format values (2)");
            assertThatThrownBy(() -> later.stat(bucket, "a"))
                    .isInstanceOf(PostgresRefusalException.class)
                    .hasMessageContainingAll("version 2", "the.setting");
        }
    }

    @Test
    void aUserWhoMayNotCreateSchemasIsToldAndUsesOneThatIsMadeForIt() throws SQLException {
        TestDatabase database = TestDatabase.create();
        String user = "owner_of_" + database.name();
        database.execute("create user " + user);
        try (PostgresStore store = new PostgresStore("url", database.address() + "?user=" + user)) {
            assertThatThrownBy(() -> store.stat(bucket, "a")).hasMessageContaining("own the schema wrapper_store");
            database.execute("create schema wrapper_store authorization " + user);
            assertThat(store.putIfAbsent(bucket, "a", ONE)).isTrue();
        }
    }

    @Test
    void aCutConnectionIsReplacedAndADeadDatabaseFailsUntilItIsBack() throws IOException {
        try (TcpProxy proxy = proxy();
                PostgresStore store = new PostgresStore("url", shared.urlAt(proxy))) {
            assertThat(store.putIfAbsent(bucket, "a", ONE)).isTrue();
            proxy.cut();
            assertThat(store.putIfAbsent(bucket, "a", ONE)).isFalse();
            proxy.refuse();
            assertThatThrownBy(() -> store.stat(bucket, "a\nb"))
                    .isExactlyInstanceOf(StorageException.class)
                    .hasMessageNotContaining("\n");
            proxy.resume();
            assertThat(store.stat(bucket, "a")).isPresent();
        }
    }

    @Test
    void aPutIfAbsentWhoseReplyIsLostHasStillWon() throws Exception {
        try (TcpProxy proxy = proxy();
                PostgresStore store = new PostgresStore("url", shared.urlAt(proxy))) {
            assertThat(withFirstReplyLost(store, proxy, () -> store.putIfAbsent(bucket, "a", ONE)))
                    .isTrue();
        }
    }

    @Test
    void aLargePutWhoseReplyIsLostKeepsItsChunks() throws Exception {
        byte[] bytes = new byte[PostgresChunkTable.CHUNK_BYTES + 1];
        try (TcpProxy proxy = proxy();
                PostgresStore store = new PostgresStore("url", shared.urlAt(proxy))) {
            withFirstReplyLost(store, proxy, () -> {
                store.put(bucket, "a", new ByteArrayInputStream(bytes), bytes.length, "a/b");
                return true;
            });
            assertThat(shared.count("wrapper_store.objects natural join wrapper_store.unattached"))
                    .isZero();
            assertThat(store.open(bucket, "a").orElseThrow()).hasBinaryContent(bytes);
        }
    }

    /** A lock holds the write at the server until the network has gone silent. It then commits, unheard. */
    private boolean withFirstReplyLost(PostgresStore store, TcpProxy proxy, Supplier<Boolean> write) throws Exception {
        assertThat(store.stat(bucket, "a")).isEmpty();
        try (Connection other = shared.connect();
                Statement statement = other.createStatement()) {
            other.setAutoCommit(false);
            statement.execute("lock wrapper_store.objects in share mode");
            CompletableFuture<Boolean> result = CompletableFuture.supplyAsync(write);
            await().until(() -> shared.count("pg_locks where not granted") > 0);
            proxy.partition();
            other.commit();
            await().until(() -> shared.count("wrapper_store.objects where bucket = '" + bucket + "'") == 1);
            proxy.cut();
            proxy.resume();
            return result.get();
        }
    }

    @Test
    void aDatabaseThatHangsFailsReadsNewConnectionsAndSends() throws Exception {
        try (TcpProxy proxy = proxy()) {
            String url = shared.urlAt(proxy) + "&socketTimeout=1&sslmode=disable";
            try (PostgresStore store = new PostgresStore("url", url);
                    PostgresStorePool pool = new PostgresStorePool(new PostgresAddress("url", url))) {
                assertThat(store.putIfAbsent(bucket, "a", ONE)).isTrue();
                assertThat(pool.run(Connection::getAutoCommit)).isTrue();
                proxy.partition();

                assertThatThrownBy(() -> store.stat(bucket, "a"))
                        .isInstanceOf(StorageException.class)
                        .hasMessageContaining("did not answer");
                assertThatThrownBy(() -> store.stat(bucket, "a")).isInstanceOf(StorageException.class);
                // More than the sockets' buffers take.
                assertThatThrownBy(() -> pool.run(connection -> {
                            try (var statement = connection.prepareStatement("select length(?)")) {
                                statement.setBytes(1, new byte[32 << 20]);
                                return statement.execute();
                            }
                        }))
                        .hasMessageContaining("did not answer");

                proxy.cut();
                proxy.resume();
                assertThat(store.stat(bucket, "a")).isPresent();
            }
        }
    }

    @Test
    void manyCallersShareAFewConnectionsWhichEndWithTheStore() throws Exception {
        String sessions = "pg_stat_activity where application_name = '" + bucket + "'";
        try (PostgresStore store = new PostgresStore("url", shared.url() + "&ApplicationName=" + bucket)) {
            assertThat(inParallel(64, n -> () -> store.putIfAbsent(bucket, "k" + n, ONE)))
                    .containsOnly(true);
            assertThat(shared.count(sessions)).isBetween(1L, (long) PostgresStorePool.SIZE);
        }
        await().until(() -> shared.count(sessions) == 0);
    }

    @Test
    void anInterruptedCallerFailsAndStaysInterrupted() {
        try (PostgresStore store = shared.open()) {
            Thread.currentThread().interrupt();
            assertThatThrownBy(() -> store.stat(bucket, "a")).isInstanceOf(StorageException.class);
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "//me:hunter2@127.0.0.1:1/a",
                "//me:hunter2?x@127.0.0.1:1/a",
                "//127.0.0.1:1?password=hunter2",
                "//127.0.0.1:99999/a?password=hunter2",
                "//127.0.0.1:1/a;password=hunter2",
                "//127.0.0.1:1/a&password=hunter2",
                "//127.0.0.1:1/a?user=me;password=hunter2",
                "//127.0.0.1:1/a?password=%hunter2"
            })
    void aMalformedAddressIsNamedAndNotShown(String rest) {
        List<String> logged =
                driverLogOf(() -> assertThatThrownBy(() -> new PostgresStore("the.setting", "jdbc:postgresql:" + rest))
                        .isInstanceOf(SetupException.class)
                        .hasMessageContaining("the.setting must be a JDBC URL")
                        .hasMessageNotContaining("hunter2")
                        .hasNoCause());

        assertThat(logged).noneMatch(line -> line.contains("hunter2"));
    }

    @Test
    void aPasswordIsDecodedAndReachesTheServerButNotTheDriversLog() throws SQLException {
        TestDatabase database = TestDatabase.create();
        String user = PostgresServer.PASSWORD_USER;
        database.execute("create user " + user + " superuser password 'hunter2 &@='");
        String url = database.address() + "?user=" + user;
        List<Throwable> refusals = new ArrayList<>();

        List<String> logged = driverLogOf(() -> {
            try (PostgresStore store = new PostgresStore("url", url + "&password=hunter2+%26@=")) {
                assertThat(store.putIfAbsent(bucket, "a", ONE)).isTrue();
            }
            for (String wrong : List.of(url, url + "&password=hunter2")) {
                try (PostgresStore store = new PostgresStore("url", wrong)) {
                    refusals.add(catchThrowable(() -> store.stat(bucket, "a")));
                }
            }
        });

        assertThat(logged).isNotEmpty().noneMatch(line -> line.contains("hunter2"));
        assertThat(refusals)
                .allSatisfy(refusal -> assertThat(refusal)
                        .isInstanceOf(PostgresRefusalException.class)
                        .hasMessageNotContaining("hunter2"));
    }

    private static List<String> driverLogOf(Runnable work) {
        List<String> lines = new CopyOnWriteArrayList<>();
        Handler handler = new StreamHandler() {
            @Override
            public synchronized void publish(LogRecord entry) {
                lines.add(new SimpleFormatter().format(entry));
            }
        };
        Logger logger = Logger.getLogger("org.postgresql");
        logger.setLevel(Level.FINE);
        logger.addHandler(handler);
        try {
            work.run();
        } finally {
            logger.removeHandler(handler);
            logger.setLevel(null);
        }
        return lines;
    }

    private static TcpProxy proxy() throws IOException {
        return new TcpProxy(PostgresServer.shared().port());
    }
}
