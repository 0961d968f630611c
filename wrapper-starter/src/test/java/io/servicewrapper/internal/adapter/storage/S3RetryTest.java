package io.servicewrapper.internal.adapter.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import io.servicewrapper.testservers.S3Server;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class S3RetryTest {

    private static final byte[] BYTES = "entry".getBytes(UTF_8);

    private final String bucket = "b-" + UUID.randomUUID();
    private final S3Server server = S3Server.shared();
    private final FaultyS3Proxy proxy = new FaultyS3Proxy(server.port());
    private final MinioStore store = MinioStoreTest.open(proxy.url(), server.accessKey(), server.secretKey());

    @BeforeEach
    void createBucket() {
        assertThat(store.putIfAbsent(bucket, "taken", BYTES)).isTrue();
    }

    @AfterEach
    void close() throws IOException {
        store.close();
        proxy.close();
    }

    @ParameterizedTest
    @CsvSource({"500,InternalError", "503,SlowDown", "502,''", "504,''", "429,''"})
    void everyCallOutlastsAPassingError(int status, String code) throws IOException {
        proxy.refuse("PUT", status, code);
        store.put(bucket, "f/a", new ByteArrayInputStream(BYTES), BYTES.length, "text/plain");
        proxy.refuse("HEAD", status, code);
        assertThat(store.stat(bucket, "f/a").map(StoredObject::size)).contains(5L);
        proxy.refuse("GET", status, code);
        assertThat(read("f/a")).isEqualTo(BYTES);
        proxy.refuse("GET", status, code);
        try (Stream<StoredObject> all = store.list(bucket, "f/")) {
            assertThat(all.map(StoredObject::key)).containsExactly("f/a");
        }
        proxy.refuse("DELETE", status, code);
        store.delete(bucket, "f/a");
        assertThat(store.stat(bucket, "f/a")).isEmpty();
        assertThat(proxy.faultsLeft()).isZero();
    }

    @Test
    void aLastingErrorFailsAfterFiveAttemptsAndARefusalAfterOne() {
        for (int n = 0; n < 5; n++) {
            proxy.refuse("GET", 503, "SlowDown");
        }
        proxy.refuse("GET", 403, "AccessDenied");
        assertThatThrownBy(() -> read("taken"))
                .isInstanceOf(StorageException.class)
                .hasMessageContaining("SlowDown");
        assertThat(proxy.faultsLeft()).isOne();
        assertThatThrownBy(() -> read("taken")).hasMessageContaining("AccessDenied");
    }

    @Test
    void aConditionalPutThatMeetsItsOwnFirstAttemptHasWon() {
        proxy.replaceAnswer("PUT", 500, "InternalError");
        proxy.refuse("PUT", 409, "ConditionalRequestConflict");
        proxy.refuse("HEAD", 503, "SlowDown");
        assertThat(store.putIfAbsent(bucket, "new", BYTES)).isTrue();
        assertThat(proxy.faultsLeft()).isZero();
    }

    @Test
    void aRetriedConditionalPutLosesToAnotherWritersEqualBytes() {
        proxy.replaceAnswer("PUT", 500, "InternalError");
        proxy.refuse("PUT", 409, "ConditionalRequestConflict");
        assertThat(store.putIfAbsent(bucket, "taken", BYTES)).isFalse();
        assertThat(proxy.faultsLeft()).isZero();
    }

    @Test
    void aConflictIsNoLoss() throws IOException {
        proxy.refuse("PUT", 409, "ConditionalRequestConflict");
        proxy.refuse("PUT", 400, "RequestTimeout");
        assertThat(store.putIfAbsent(bucket, "new", BYTES)).isTrue();
        assertThat(read("new")).isEqualTo(BYTES);
    }

    @Test
    void aConditionalPutWhoseWinnerCannotBeToldFails() {
        proxy.refuse("PUT", 409, "ConditionalRequestConflict");
        proxy.refuse("PUT", 412, "PreconditionFailed");
        assertThatThrownBy(() -> store.putIfAbsent(bucket, "gone", BYTES))
                .isInstanceOf(StorageException.class)
                .hasMessageContaining("was removed");
    }

    @Test
    void eachStageOfALargeUploadIsRetriedAndTheLastMayMeetItsOwnFirstAttempt() throws IOException {
        byte[] bytes = new byte[(5 << 20) + 17];
        new Random(1).nextBytes(bytes);
        proxy.refuse("POST \\S*uploads", 503, "SlowDown");
        proxy.refuse("PUT \\S*partNumber=1", 500, "InternalError");
        proxy.refuse("POST \\S*uploadId", 200, "InternalError");
        proxy.replaceAnswer("POST \\S*uploadId", 504, "");
        store.put(bucket, "big", new ByteArrayInputStream(bytes), bytes.length, "application/pdf");
        assertThat(proxy.faultsLeft()).isZero();
        assertThat(read("big")).isEqualTo(bytes);
    }

    private byte[] read(String key) throws IOException {
        try (InputStream in = store.open(bucket, key).orElseThrow()) {
            return in.readAllBytes();
        }
    }
}
