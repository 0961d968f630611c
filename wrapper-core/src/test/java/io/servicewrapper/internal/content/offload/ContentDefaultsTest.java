package io.servicewrapper.internal.content.offload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.engine.MemoryObjectStore;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.Json;
import java.nio.file.Path;
import java.time.Clock;
import org.junit.jupiter.api.Test;

class ContentDefaultsTest {

    @Test
    void aDefaultIsReadLikeAGivenValue() {
        MemoryObjectStore store = new MemoryObjectStore(Clock.systemUTC());
        store.putIfAbsent("workflow", "a.txt", "Dear".getBytes(UTF_8));
        ContentFieldConverter fields = ContentServices.of(
                        ContentResolver.builder(store).build(), 16_384, Path.of("unused"), RunLimits.DEFAULTS)
                .fields();
        SchemaOutline input = FieldMapSchemas.of(Json.read("""
                {"absent": {"type": "content", "default": "minio://workflow/a.txt"},
                 "none": {"type": "content", "default": {"type": "inline", "content": "Hi"}},
                 "given": {"type": "content", "default": "minio://workflow/gone"},
                 "outer": {"type": "object", "default": {"v": "minio://workflow/a.txt"}, "properties": {"v": "content"}}}
                """)).outline();

        assertThat(fields.readTexts(Json.read("{\"none\": null, \"given\": \"mine\"}"), input))
                .isEqualTo(Json.read("""
                        {"absent": "Dear", "none": "Hi", "given": "mine", "outer": {"v": "Dear"}}"""));
    }
}
