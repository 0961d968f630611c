package io.servicewrapper.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Data binding is the reference for the stored form. */
class RunProgressCodecTest {
    private final Random random = new Random(15);

    @Test
    void plainProgressIsWrittenAndReadAsDataBindingDoes() {
        for (int i = 0; i < 2000; i++) {
            RunProgress progress = plain();
            JsonNode written = RunProgressCodec.forMessage(progress);

            assertThat(written.isObject()).isTrue();
            assertThat(StoredJson.bytes(written)).isEqualTo(StoredJson.bytes(progress));
            assertThat(RunProgressCodec.read(StoredJson.tree(progress))).isEqualTo(progress);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``               | parked     | "name"
            ``               | pending    | {"is": "redelivered"}
            ``               | retries    | [{"attempt": 1}]
            ``               | deadline   | "5"
            /cursor          | is         | "before"
            /gathered        | writes     | {"mark": "m"}
            /gathered        | history    | {}
            /gathered        | warnings   | [{"path": "a", "message": "b"}]
            /gathered/owed   | recent     | [1]
            /gathered/outputs | value     | {"a": 1}
            /gathered/secrets | earlier   | "name"
            """)
    void nothingElseIsTakenForPlain(String parent, String field, String value) {
        JsonNode json = StoredJson.tree(plain());
        ((ObjectNode) json.at(parent)).set(field, Json.read(value));
        RunProgress expected = StoredJson.read(json, RunProgress.class);

        assertThat(RunProgressCodec.read(json)).isEqualTo(expected);
        assertThat(StoredJson.bytes(RunProgressCodec.forMessage(expected))).isEqualTo(StoredJson.bytes(expected));
    }

    /** A component that is added to one of these records must be added to the codec too. */
    @Test
    void theCodecKnowsEveryComponent() {
        assertThat(Stream.of(RunProgress.class, RunOrigin.class, RunData.class, StepCursor.Attempt.class)
                        .map(type -> type.getRecordComponents().length))
                .containsExactly(11, 8, 8, 2);
    }

    private RunProgress plain() {
        return new RunProgress(
                RunProgress.VERSION,
                new RunOrigin(
                        "hash",
                        random.nextInt(2),
                        random.nextInt(2),
                        time(),
                        random.nextBoolean() ? null : "queue",
                        time(),
                        time(),
                        random.nextBoolean()),
                "top \"é\"",
                time(),
                time(),
                List.of(),
                new StepCursor.Attempt("step", random.nextInt(3)),
                new RunData(
                        ClaimCheckValue.NOTHING,
                        time(),
                        ChunkedList.EMPTY,
                        ChunkedList.EMPTY,
                        null,
                        null,
                        List.of(),
                        null),
                List.of(),
                null,
                null);
    }

    private long time() {
        return random.nextBoolean() ? 0 : random.nextLong(1L << random.nextInt(1, 60));
    }
}
