package io.servicewrapper.internal.adapter.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import io.servicewrapper.testservers.S3Server;
import io.servicewrapper.testservers.TcpProxy;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MinioStoreTest extends ObjectStoreContract {

    private final S3Server server = S3Server.shared();
    private final MinioStore store = open(server.url(), server.accessKey(), server.secretKey());

    static MinioStore open(String url, String accessKey, String secretKey) {
        return (MinioStore) ObjectStoreFactory.open(
                new WrapperProperties.Storage(url, accessKey, secretKey, null, WrapperProperties.StorageLogin.KEYS));
    }

    @Override
    ObjectStore store() {
        return store;
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void moreLargeUploadsThanFitInMemoryAtOnceAllArriveWhole() throws Exception {
        byte[] bytes = new byte[(10 << 20) + 17];
        new Random(1).nextBytes(bytes);
        assertThat(inParallel(6, n -> () -> {
                    store.put(bucket, "big " + n, new ByteArrayInputStream(bytes), bytes.length, "application/pdf");
                    try (InputStream in = store.open(bucket, "big " + n).orElseThrow()) {
                        return Arrays.equals(in.readAllBytes(), bytes);
                    }
                }))
                .containsOnly(true);
        assertThat(store.stat(bucket, "big 0").map(StoredObject::contentType)).contains("application/pdf");
    }

    @Test
    void aSourceThatEndsBetweenPartsStoresNothing() {
        assertThatThrownBy(() ->
                        store.put(bucket, "a", new ByteArrayInputStream(new byte[6 << 20]), 7 << 20, "text/plain"))
                .hasMessageContaining("stated size");
        assertThat(store.stat(bucket, "a")).isEmpty();
    }

    @Test
    void aPresignedLinkNeedsNoKeys() throws IOException {
        put("é a+b&c#.txt", "hello");
        try (InputStream in = store.presign(bucket, "é a+b&c#.txt", Duration.ofMinutes(1))
                .toURL()
                .openStream()) {
            assertThat(in).hasContent("hello");
        }
    }

    @Test
    void sixtyFourWritersCreateTheBucketTogetherAndAListingTurnsItsPages() throws Exception {
        inParallel(64, n -> () -> {
            for (int i = 0; i < 16; i++) {
                put("k/" + n + " +" + i, "");
            }
            return n;
        });
        assertThat(keys("k/")).hasSize(1024).doesNotHaveDuplicates();
    }

    @Test
    void aCutConnectionIsReplacedAndADeadStoreFails() throws IOException {
        try (TcpProxy proxy = new TcpProxy(server.port());
                MinioStore distant = open("http://127.0.0.1:" + proxy.port(), server.accessKey(), server.secretKey())) {
            assertThat(distant.putIfAbsent(bucket, "a", "1".getBytes(UTF_8))).isTrue();
            proxy.cut();
            assertThat(distant.putIfAbsent(bucket, "a", "1".getBytes(UTF_8))).isFalse();
            proxy.cut();
            assertThat(distant.putIfAbsent(bucket, "b", new byte[0])).isTrue();
            proxy.refuse();
            assertThatThrownBy(() -> distant.stat(bucket, "a")).isInstanceOf(StorageException.class);
        }
    }

    @Test
    void noRequestGoesOutOnTheConnectionOfARefusedPut() throws IOException {
        put("a", "1");
        try (TcpProxy proxy = new TcpProxy(server.port());
                MinioStore distant = open("http://127.0.0.1:" + proxy.port(), server.accessKey(), server.secretKey())) {
            assertThat(distant.putIfAbsent(bucket, "b", "1".getBytes(UTF_8))).isTrue();
            long before = proxy.connections();

            assertThat(distant.putIfAbsent(bucket, "a", "2".getBytes(UTF_8))).isFalse();
            assertThat(proxy.connections()).isEqualTo(before);
            assertThat(distant.stat(bucket, "a")).isPresent();
            assertThat(proxy.connections()).isEqualTo(before + 1);
        }
    }

    @Test
    void anInterruptedCallerFailsAndStaysInterrupted() {
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> store.stat(bucket, "a")).isInstanceOf(StorageException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void allFaultsInTheSettingsAreNamedWithoutTheirValues() {
        assertThatThrownBy(() -> open("http://me:hunter2@127.0.0.1:1/bucket", null, " "))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("STORAGE_URL", "MINIO_ACCESS_KEY", "MINIO_SECRET_KEY")
                .hasMessageNotContaining("hunter2");
    }
}
