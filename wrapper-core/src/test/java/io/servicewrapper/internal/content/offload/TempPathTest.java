package io.servicewrapper.internal.content.offload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.engine.MemoryObjectStore;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class TempPathTest {

    private static final SchemaOutline OUTPUT =
            FieldMapSchemas.of(Json.object().put("document", "file")).outline();

    @TempDir
    Path root;

    private Path temp;
    private ContentFieldConverter fields;

    @BeforeEach
    void layOut() throws IOException {
        temp = Files.createDirectory(root.resolve("temp"));
        Files.writeString(root.resolve("keep"), "private");
        Files.createSymbolicLink(temp.resolve("link"), root.resolve("keep"));
        Files.createSymbolicLink(temp.resolve("folder-link"), root);
        fields = ContentServices.of(
                        ContentResolver.builder(new MemoryObjectStore(Clock.systemUTC()))
                                .build(),
                        16_384,
                        temp,
                        RunLimits.DEFAULTS)
                .fields();
    }

    private JsonNode store(String path) {
        return fields.storeFiles(
                        Json.object()
                                .set(
                                        "document",
                                        Json.object().put("temp_path", path).put("filename", "r.csv")),
                        OUTPUT)
                .path("document");
    }

    @Test
    void aReplyThatIsWhollyATempFileFillsTheOnlyFileField() throws IOException {
        Path file = Files.writeString(temp.resolve("x.tmp"), "a,b\n");
        ObjectNode reply = Json.object().put("temp_path", file.toString()).put("filename", "r.csv");
        for (String declared : List.of("{'a': 'file', 'b': 'file'}", "{'a': 'file', 'temp_path': 'string'}", "{}")) {
            SchemaOutline other =
                    FieldMapSchemas.of(Json.read(declared.replace('\'', '"'))).outline();
            assertThat(fields.storeOutput(reply, other)).isEqualTo(reply);
        }
        assertThat(fields.storeOutput(reply.deepCopy().put("pages", 2), OUTPUT).has("document"))
                .isFalse();

        JsonNode output = fields.storeOutput(reply, OUTPUT);

        assertThat(output.propertyNames()).containsExactly("document");
        assertThat(output.at("/document/filename").asString()).isEqualTo("r.csv");
        assertThat(file).doesNotExist();
        assertThatThrownBy(() -> fields.storeOutput(reply.put("temp_path", "../keep"), OUTPUT))
                .hasMessageContaining("is not inside");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"../keep", "link", "folder-link/keep", "../absent", "none/../link", "none/../../keep", "a\0b"})
    void aPathThatLeadsOutIsRefusedAndLeftAlone(String path) {
        assertThatThrownBy(() -> store(temp + "/" + path))
                .isInstanceOfSatisfying(
                        FailureException.class,
                        e -> assertThat(e.failure().code()).isEqualTo("CONTENT_FORBIDDEN"));
        assertThat(root.resolve("keep")).hasContent("private");
    }

    @Test
    void aFileInsideIsStoredThenDeletedAndAMissingOneIsNamed() throws IOException {
        Path file = Files.writeString(temp.resolve("x.tmp"), "a,b\n");

        assertThat(store(file.toString()).path("content_type").asString()).isEqualTo("text/csv");
        assertThatThrownBy(() -> store(file.toString()))
                .isInstanceOfSatisfying(
                        OperationException.class, e -> assertThat(e.code()).isEqualTo("CONTENT_NOT_FOUND"));
    }
}
