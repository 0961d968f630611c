package io.servicewrapper.internal.invoker.external;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DirectoryKeysTest {

    private static final String LONG = "k".repeat(300);

    private ExternalFixture service;

    @BeforeEach
    void layOut(@TempDir Path root) throws IOException {
        Path outside = Files.createDirectory(root.resolve("payroll"));
        Files.writeString(outside.resolve("x"), "private");
        Files.createSymbolicLink(Files.createDirectory(root.resolve("workflow")).resolve("out"), outside);
        ObjectStore store = new DirectoryStore(root);
        ContentResolver contents = ContentResolver.builder(store).build();
        service = new ExternalFixture(new StorageKind(store, contents, "workflow", List.of()));
    }

    private ExternalFixture action(String action) {
        return service.start("{'external': {'type': 'storage', 'action': '" + action + "'}}");
    }

    @Test
    void aLinkOutOfTheBucketIsForbidden() {
        for (String action : List.of("get", "put", "delete", "list")) {
            assertThat(action(action)
                            .failure("{'key': 'out/x', 'prefix': 'out/', 'content': ''}")
                            .code())
                    .isEqualTo("CONTENT_FORBIDDEN");
        }
        assertThat(action("put")
                        .failure("{'key': 'copy', 'content': 'minio://workflow/out/x'}")
                        .code())
                .isEqualTo("CONTENT_FORBIDDEN");
    }

    @Test
    void aNameTooLongForAFileNamesNothingAndCannotBeWritten() {
        assertThat(action("get").failure("{'key': '" + LONG + "'}").code()).isEqualTo("CONTENT_NOT_FOUND");
        assertThat(action("put")
                        .failure("{'key': 'copy', 'content': 'minio://workflow/" + LONG + "'}")
                        .code())
                .isEqualTo("CONTENT_NOT_FOUND");
        assertThat(action("list").call("{'prefix': '" + LONG + "/'}").path("objects"))
                .isEmpty();
        assertThat(action("put")
                        .failure("{'key': '" + LONG + "', 'content': ''}")
                        .code())
                .isEqualTo("CONTENT_FORBIDDEN");
    }
}
