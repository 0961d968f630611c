package io.servicewrapper.internal.adapter.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every {@link ObjectStore} does. */
abstract class ObjectStoreContract {
    /** Does not exist yet when a test starts. */
    final String bucket = "b-" + UUID.randomUUID();

    abstract ObjectStore store();

    @Test
    void aMissingBucketReadsAsEmpty() {
        store().delete(bucket, "a");
        assertThat(store().open(bucket, "a")).isEmpty();
        assertThat(store().stat(bucket, "a")).isEmpty();
        assertThat(keys("")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "a/b/c.txt", ".hidden", "a b+c%20&?#", "výpis/请求 1.pdf"})
    void anObjectIsReplacedReadListedAndDeleted(String key) throws IOException {
        put(key, "first");
        put(key, "second");
        assertThat(read(key)).isEqualTo("second");
        assertThat(store().stat(bucket, key).map(StoredObject::size)).contains(6L);
        assertThat(keys("")).containsExactly(key);
        store().delete(bucket, key);
        assertThat(store().open(bucket, key)).isEmpty();
    }

    @Test
    void aFolderIsNoObject() {
        put("a/b", "");
        assertThat(store().stat(bucket, "a")).isEmpty();
    }

    @Test
    void aListingKeepsToItsPrefixAndKeepsFoldersTogether() {
        List.of("r/a/1", "r/b/1", "r/a/x/2", "r/b/2", "rr/1").forEach(key -> put(key, "x"));
        assertThat(keys("r/")).containsExactly("r/a/1", "r/a/x/2", "r/b/1", "r/b/2");
    }

    @Test
    void aStreamThatFailsStoresNothing() {
        RuntimeException broken = new IllegalStateException("broken");
        InputStream failing = new FilterInputStream(InputStream.nullInputStream()) {
            @Override
            public int read(byte[] into, int offset, int length) {
                throw broken;
            }
        };
        assertThatThrownBy(() -> store().put(bucket, "a", failing, 5, "text/plain"))
                .isSameAs(broken);
        assertThat(keys("")).isEmpty();
    }

    @Test
    void oneOfManyRacingWritersWinsAndAllSeeItsWholeObject() throws Exception {
        for (int round = 0; round < 10; round++) {
            String key = "race/" + round + "/marker";
            List<String> winners = new CopyOnWriteArrayList<>();
            List<String> seen = inParallel(8, n -> () -> {
                String text = Integer.toString(n).repeat(20_000);
                if (store().putIfAbsent(bucket, key, text.getBytes(UTF_8))) {
                    winners.add(text);
                }
                return read(key);
            });
            assertThat(winners).hasSize(1);
            assertThat(seen).containsOnly(winners.get(0));
        }
    }

    static <T> List<T> inParallel(int threads, IntFunction<Callable<T>> task) throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        try {
            List<T> results = new ArrayList<>();
            for (Future<T> result :
                    pool.invokeAll(IntStream.range(0, threads).mapToObj(task).toList())) {
                results.add(result.get());
            }
            return results;
        } finally {
            pool.shutdownNow();
        }
    }

    void put(String key, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        store().put(bucket, key, new ByteArrayInputStream(bytes), bytes.length, "text/plain");
    }

    String read(String key) throws IOException {
        try (InputStream in = store().open(bucket, key).orElseThrow()) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    List<String> keys(String prefix) {
        try (Stream<StoredObject> objects = store().list(bucket, prefix)) {
            return objects.map(StoredObject::key).toList();
        }
    }
}
