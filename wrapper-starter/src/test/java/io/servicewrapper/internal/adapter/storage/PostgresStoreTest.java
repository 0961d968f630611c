package io.servicewrapper.internal.adapter.storage;

import static io.servicewrapper.internal.adapter.storage.PostgresChunkTable.CHUNK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresStoreTest extends ObjectStoreContract {

    private static final int LARGE = 3 * CHUNK_BYTES + 17;
    private static final String AN_HOUR_PASSES =
            "update wrapper_store.unattached set since = since - interval '61 min'";

    private final TestDatabase database = TestDatabase.shared();
    private final PostgresStore store = database.open();

    @Override
    ObjectStore store() {
        return store;
    }

    @AfterEach
    void close() {
        store.close();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, CHUNK_BYTES, CHUNK_BYTES + 1, 2 * CHUNK_BYTES, LARGE})
    void anObjectOfAnySizeComesBackWhole(int size) {
        byte[] bytes = random(size, 1);
        store.put(bucket, "a", new ByteArrayInputStream(bytes), size, "application/pdf");
        assertThat(store.putIfAbsent(bucket, "b", bytes)).isTrue();
        assertThat(store.putIfAbsent(bucket, "b", random(size, 2))).isFalse();

        assertThat(store.open(bucket, "a").orElseThrow()).hasBinaryContent(bytes);
        assertThat(store.open(bucket, "b").orElseThrow()).hasBinaryContent(bytes);
        assertThat(store.stat(bucket, "a").map(StoredObject::contentType)).contains("application/pdf");
    }

    @ParameterizedTest
    @ValueSource(ints = {5, LARGE})
    void aSourceOfAnotherSizeStoresNothing(int size) {
        for (int stated : List.of(size - 1, size + 1, -1)) {
            assertThatThrownBy(() -> store.put(bucket, "a", new ByteArrayInputStream(new byte[size]), stated, "a/b"))
                    .isInstanceOf(StorageException.class)
                    .hasMessageContaining("stated size");
        }
        assertThat(keys("")).isEmpty();
    }

    @Test
    void keysHoldAnyCharacterAndAreListedInTheOrderOfTheirBytes() throws IOException {
        List<String> ordered =
                List.of("%/a", "B", "_/a", "a\0/b", "a'\\", "a-b", "a/\0", "a/b", "a0", "é", "\uffff", "😀");
        ordered.forEach(key -> put(key, key));

        assertThat(keys("")).isEqualTo(ordered);
        assertThat(keys("a/")).containsExactly("a/\0", "a/b");
        assertThat(keys("%/")).containsExactly("%/a");
        assertThat(keys("_/")).containsExactly("_/a");
        assertThat(read("a\0/b")).isEqualTo("a\0/b");
    }

    @Test
    void aKeyThatCannotBeHeldIsRefusedByAWriteAndOtherwiseNamesNothing() {
        String longest =
                new Random(1).ints(2048, '0', '~').mapToObj(Character::toString).collect(Collectors.joining());
        put(longest, "x");
        put("a?", "x");
        for (String key : List.of(longest + "x", "a" + (char) 0xd800)) {
            assertThatThrownBy(() -> put(key, "y")).isInstanceOf(IllegalArgumentException.class);
            assertThat(store.open(bucket, key)).isEmpty();
            assertThat(keys(key + "/")).isEmpty();
            store.delete(bucket, key);
        }
        assertThat(keys("")).containsExactlyInAnyOrder(longest, "a?");
    }

    @Test
    void aListingTurnsItsPagesWhileItsObjectsAreDeleted() throws SQLException {
        put("l", "");
        database.execute("""
                insert into wrapper_store.objects (bucket, key, write_id, size, content_type, bytes)
                select '%s', convert_to('k/' || n, 'UTF8'), gen_random_uuid(), 0, 'a/b', ''
                from generate_series(1, 2000) n""".formatted(bucket));

        List<String> seen = new ArrayList<>();
        try (Stream<StoredObject> objects = store.list(bucket, "k/")) {
            objects.map(StoredObject::key).forEach(key -> {
                seen.add(key);
                if (seen.size() % 100 == 0) {
                    store.delete(bucket, key);
                }
            });
        }
        assertThat(seen).hasSize(2000).isSorted().doesNotHaveDuplicates();
    }

    @Test
    void unreadStreamsHoldNoConnection() throws IOException {
        putLarge("a", 1);
        List<Iterator<StoredObject>> listings = new ArrayList<>();
        for (int i = 0; i <= PostgresStorePool.SIZE; i++) {
            assertThat(store.open(bucket, "a").orElseThrow().read()).isNotNegative();
            listings.add(store.list(bucket, "").iterator());
        }
        assertThat(listings).allMatch(Iterator::hasNext);
    }

    @Test
    void aReaderFinishesTheObjectThatItOpenedUntilItsChunksAreSwept() throws Exception {
        byte[] first = putLarge("a", 1);
        InputStream replaced = store.open(bucket, "a").orElseThrow();
        byte[] second = putLarge("a", 2);
        InputStream deleted = store.open(bucket, "a").orElseThrow();
        InputStream late = store.open(bucket, "a").orElseThrow();
        store.delete(bucket, "a");
        byte[] kept = putLarge("b", 3);

        store.removeUnusedChunks();
        assertThat(replaced).hasBinaryContent(first);
        assertThat(deleted).hasBinaryContent(second);

        database.execute(AN_HOUR_PASSES);
        store.removeUnusedChunks();
        assertThatThrownBy(late::readAllBytes)
                .isInstanceOf(IOException.class)
                .hasCauseInstanceOf(StorageException.class);
        assertThat(store.open(bucket, "b").orElseThrow()).hasBinaryContent(kept);
        assertNoChunkIsLeftOver();
    }

    @ParameterizedTest
    @ValueSource(ints = {CHUNK_BYTES, 2 * CHUNK_BYTES})
    void anUploadWhoseFirstChunksWereSweptStoresNothing(int beforePause) {
        InputStream rest = new ByteArrayInputStream(new byte[2 * CHUNK_BYTES - beforePause]);
        InputStream pause = new InputStream() {
            @Override
            public int read() throws IOException {
                try {
                    database.execute(AN_HOUR_PASSES);
                } catch (SQLException e) {
                    throw new IOException(e);
                }
                store.removeUnusedChunks();
                return -1;
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return read();
            }
        };
        InputStream source = new SequenceInputStream(
                new ByteArrayInputStream(new byte[beforePause]), new SequenceInputStream(pause, rest));

        assertThatThrownBy(() -> store.put(bucket, "a", source, 2 * CHUNK_BYTES, "a/b"))
                .isInstanceOf(StorageException.class)
                .hasMessageContaining("paused for too long");
        assertThat(keys("")).isEmpty();
    }

    @Test
    void ofRacingLargeWritersOneWinsAndTheOthersLeaveNothing() throws Exception {
        List<Boolean> won = inParallel(8, n -> () -> store.putIfAbsent(bucket, "a", random(LARGE, n)));
        inParallel(8, n -> () -> putLarge("b", n));
        database.execute(AN_HOUR_PASSES);
        store.removeUnusedChunks();

        assertThat(won).containsOnlyOnce(true);
        assertThat(store.open(bucket, "a").orElseThrow()).hasBinaryContent(random(LARGE, won.indexOf(true)));
        assertThat(store.open(bucket, "b").orElseThrow().readAllBytes()).hasSize(LARGE);
        assertNoChunkIsLeftOver();
    }

    @Test
    void aProcessStreamsMoreThanItsHeapAndItsCrashInAPutLeavesTheOldObject() throws Exception {
        List<String> arguments = List.of(
                "-Xmx24m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                CrashingWriter.class.getName(),
                database.url(),
                bucket);
        Process writer = ServiceProcess.java(arguments, Map.of())
                .redirectErrorStream(true)
                .start();
        String output = writer.inputReader().lines().collect(Collectors.joining("\n"));
        assertThat(writer.waitFor()).as(output).isEqualTo(CrashingWriter.HALTED);
        assertThat(database.count("wrapper_store.chunks natural join wrapper_store.unattached"))
                .isPositive();

        database.execute(AN_HOUR_PASSES);
        store.removeUnusedChunks();

        assertThat(store.open(bucket, "a").orElseThrow().transferTo(OutputStream.nullOutputStream()))
                .isEqualTo(CrashingWriter.SIZE);
        assertNoChunkIsLeftOver();
    }

    @Test
    void thereAreNoLinks() {
        assertThatThrownBy(() -> store.presign(bucket, "a", Duration.ofMinutes(1)))
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessageContaining("MinIO or S3");
    }

    private void assertNoChunkIsLeftOver() throws SQLException {
        assertThat(database.count(
                        "wrapper_store.chunks where write_id not in (select write_id from wrapper_store.objects)"))
                .isZero();
        assertThat(database.count("wrapper_store.unattached")).isZero();
    }

    private byte[] putLarge(String key, int seed) {
        byte[] bytes = random(LARGE, seed);
        store.put(bucket, key, new ByteArrayInputStream(bytes), LARGE, "a/b");
        return bytes;
    }

    private static byte[] random(int size, int seed) {
        byte[] bytes = new byte[size];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }

    /** Writes and reads an object that is larger than its heap, and halts while it replaces that object. */
    static final class CrashingWriter {
        static final long SIZE = 64 << 20;
        static final int HALTED = 42;

        private CrashingWriter() {}

        public static void main(String[] arguments) throws IOException {
            try (PostgresStore store = new PostgresStore("url", arguments[0])) {
                store.put(arguments[1], "a", ones(SIZE, () -> {}), SIZE, "a/b");
                store.open(arguments[1], "a").orElseThrow().transferTo(OutputStream.nullOutputStream());
                store.put(
                        arguments[1],
                        "a",
                        ones(SIZE / 3, () -> Runtime.getRuntime().halt(HALTED)),
                        SIZE / 2,
                        "a/b");
            }
        }

        private static InputStream ones(long size, Runnable atEnd) {
            return new InputStream() {
                private long left = size;

                @Override
                public int read() {
                    return read(new byte[1], 0, 1);
                }

                @Override
                public int read(byte[] into, int offset, int length) {
                    if (left == 0) {
                        atEnd.run();
                        return -1;
                    }
                    int count = (int) Math.min(length, left);
                    Arrays.fill(into, offset, offset + count, (byte) 1);
                    left -= count;
                    return count;
                }
            };
        }
    }
}
