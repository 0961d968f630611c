package io.servicewrapper.internal.invoker.external;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.adapter.storage.ObjectStoreFactory;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.testservers.S3Server;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class StorageKindTest {

    private final String bucket = "b-" + UUID.randomUUID();
    private final S3Server server = S3Server.shared();
    private final ObjectStore store = ObjectStoreFactory.open(new WrapperProperties.Storage(
            server.url(), server.accessKey(), server.secretKey(), null, WrapperProperties.StorageLogin.KEYS));
    private final ContentResolver contents =
            ContentResolver.builder(store).allowedBuckets(List.of(bucket)).build();
    private final ExternalFixture service =
            new ExternalFixture(new StorageKind(store, contents, "workflow", List.of(bucket)));

    @AfterEach
    void close() throws Exception {
        ((AutoCloseable) store).close();
    }

    private ExternalFixture action(String action) {
        return service.start("{'external': {'type': 'storage', 'action': '" + action + "', 'bucket': '" + bucket
                + "', 'prefix': 'docs/', 'max_objects': 2}}");
    }

    @Test
    void anObjectIsPutReadLinkedAndDeleted() throws IOException {
        JsonNode put = action("put").call("{'key': 'a b/ž.txt', 'content': 'žluť'}");
        assertThat(put.path("size").intValue()).isEqualTo(6);
        action("put").call(Json.object().put("key", "copy").set("content", put.path("file")));

        JsonNode file = action("get").call("{'key': 'copy'}").path("file");
        assertThat(file.path("storage_ref").stringValue()).isEqualTo("minio://" + bucket + "/docs/copy");
        assertThat(contents.getAsString(file)).isEqualTo("žluť");

        String link = action("presign").call("{'key': 'copy'}").path("url").stringValue();
        try (InputStream in = URI.create(link).toURL().openStream()) {
            assertThat(new String(in.readAllBytes(), UTF_8)).isEqualTo("žluť");
        }

        action("delete").call("{'key': 'copy'}");
        assertThat(action("get").failure("{'key': 'copy'}").code()).isEqualTo("CONTENT_NOT_FOUND");
    }

    @Test
    void aListIsFilteredAndSaysWhenItIsCutShort() {
        for (String key : List.of("a1", "a2", "b")) {
            action("put").call("{'key': '" + key + "', 'content': ''}");
        }

        JsonNode some = action("list").call("{'prefix': 'a'}");

        assertThat(some.findValuesAsString("key")).containsExactly("a1", "a2");
        assertThat(some.path("truncated")).isEqualTo(json("false"));
        assertThat(action("list").call("{}").path("truncated")).isEqualTo(json("true"));
    }

    @Test
    void noInputLeadsOutOfThePrefixOrIntoTheFilesOfRuns() {
        assertThat(action("put").failure("{'key': '../a', 'content': ''}").code())
                .isEqualTo("CONTENT_FORBIDDEN");
        assertThat(action("list").failure("{'prefix': '../'}").code()).isEqualTo("CONTENT_FORBIDDEN");
        assertThat(action("put")
                        .failure("{'key': 'a', 'content': '', 'content_type': 'a/b\\r\\nX: 1'}")
                        .code())
                .isEqualTo("INVALID_INPUT");
        assertThat(action("get").failure("{}").code()).isEqualTo("INVALID_INPUT");

        service.start("{'external': {'type': 'storage', 'action': 'delete'}}");
        assertThat(service.failure("{'key': 'content/wf/a'}").code()).isEqualTo("CONTENT_FORBIDDEN");
    }

    @Test
    void aNameTooLongForMinioNamesNothingAndCannotBeWritten() {
        assumeTrue(server.productName().equals("MinIO"), "Set MINIO_SERVER to a MinIO program");
        String longest = "ž".repeat(127) + "a";
        assertThat(action("put")
                        .call("{'key': '" + longest + "', 'content': 'x'}")
                        .path("size")
                        .intValue())
                .isOne();

        for (String key : List.of(longest + "a", longest + "a/b")) {
            var refusal = action("put").failure("{'key': '" + key + "', 'content': ''}");
            assertThat(refusal.code()).isEqualTo("CONTENT_FORBIDDEN");
            assertThat(refusal.message()).contains("255 bytes");
            assertThat(action("get").failure("{'key': '" + key + "'}").code()).isEqualTo("CONTENT_NOT_FOUND");
            assertThat(store.open(bucket, key)).isEmpty();
            assertThat(action("list").call("{'prefix': '" + key + "/'}").path("objects"))
                    .isEmpty();
            assertThat(action("delete").call("{'key': '" + key + "'}").path("key"))
                    .isEqualTo(json("'" + key + "'"));
        }
    }

    @Test
    void aBucketThatIsNotAllowedStopsStartUp() {
        assertThat(service.problems("{'external': {'type': 'storage', 'action': 'get', 'bucket': 'workflow-state'}}"))
                .singleElement()
                .asString()
                .contains("external.bucket", "wrapper.content.allowed-buckets");
    }
}
