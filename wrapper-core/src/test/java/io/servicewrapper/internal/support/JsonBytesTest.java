package io.servicewrapper.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;

/** Jackson is the reference for what is read, refused and written. */
class JsonBytesTest {
    private static final String[] NUMBERS =
            ("0 -0 7 -12 2147483647 2147483648 -2147483648 -2147483649 999999999999999999"
                            + " 9223372036854775808 1.50 -0.0 0.00000010 1e5 1E+05 2.5e-3 1e99999999999")
                    .split(" ", -1);
    private static final String[] PIECES = {
        "a",
        "step_id",
        " ",
        "?",
        "/",
        "é",
        "€",
        "😀",
        "\u007f",
        "\\n",
        "\\\"",
        "\\\\",
        "\\/",
        "\\t",
        "\\b",
        "\\u0001",
        "\\u00e9",
        "\\ud83d",
        "\\uD83D\\uDE00",
        "\uFFFD",
        "a text that is long enough to be cached with the object that holds it"
    };

    private final Random random = new Random(15);
    private final JsonFragmentCache cache = new JsonFragmentCache("steps", "_execution");

    @Test
    void randomDocumentsAreReadAndWrittenAsJacksonDoes() {
        int readDirectly = 0;
        for (int i = 0; i < 20_000; i++) {
            readDirectly += assertAgrees(document().getBytes(UTF_8)) ? 1 : 0;
        }
        assertThat(readDirectly).isGreaterThan(8000);
    }

    @Test
    void damagedDocumentsAreRefusedWheneverJacksonRefusesThem() {
        byte[] signs = "\"\\{}[],:0-.eu+ \n\0".getBytes(UTF_8);
        int accepted = 0;
        for (int i = 0; i < 40_000; i++) {
            byte[] bytes = document().getBytes(UTF_8);
            int at = random.nextInt(bytes.length);
            bytes[at] = random.nextInt(3) == 0 ? (byte) random.nextInt() : signs[random.nextInt(signs.length)];
            accepted += assertAgrees(random.nextInt(10) == 0 ? Arrays.copyOf(bytes, at) : bytes) ? 1 : 0;
        }
        assertThat(accepted).isBetween(1000, 30_000);
    }

    @Test
    void stepsThatHaveNotRunAreSharedAndFinishedOnesAreNot() {
        String waiting = "{\"step_id\":\"b\",\"service\":\"billing\",\"operation\":\"charge\"}";
        String finished = "{\"step_id\":\"a\",\"service\":\"billing\",\"operation\":\"price\",\"_execution\":{}}";
        byte[] message = ("{\"cookbook\":{\"steps\":[" + finished + "," + waiting + "]}}").getBytes(UTF_8);

        JsonNode first = Json.read(message, cache).at("/cookbook/steps");
        JsonNode second = Json.read(message, cache).at("/cookbook/steps");

        assertThat(Json.same(first.get(1), second.get(1))).isTrue();
        assertThat(Json.same(first.get(0), second.get(0))).isFalse();
    }

    @Test
    void veryLargeAndVeryDeepTreesAreStillWritten() {
        for (String text : List.of("[\"" + "x".repeat(3 << 20) + "\"]", "[".repeat(900) + "]".repeat(900))) {
            assertThat(new String(Json.bytes(Json.read(text.getBytes(UTF_8))), UTF_8))
                    .isEqualTo(text);
        }
    }

    /** Tells whether the bytes were read without Jackson. */
    private boolean assertAgrees(byte[] bytes) {
        String shown = new String(bytes, UTF_8);
        JsonNode expected;
        try (JsonParser parser = Json.MAPPER.createParser(bytes)) {
            expected = Json.read(parser);
        } catch (JacksonException e) {
            assertThat(JsonByteReader.read(bytes, cache) == null).as(shown).isTrue();
            return false;
        }
        byte[] written = Json.MAPPER.writeValueAsBytes(expected);
        assertThat(Json.bytes(expected)).as(shown).isEqualTo(written);
        // The second reading finds the fragments that the first has cached.
        for (int reading = 0; reading < 2; reading++) {
            JsonNode tree = Json.read(bytes, cache);
            assertThat(tree.equals(expected)).as(shown).isTrue();
            assertThat(Json.bytes(tree)).as(shown).isEqualTo(written);
        }
        return JsonByteReader.read(bytes, null) != null;
    }

    private String document() {
        return random.nextBoolean() ? value(3) : "{\"steps\":[" + several(() -> object(2)) + "]}";
    }

    private String value(int depth) {
        String value = switch (random.nextInt(depth == 0 ? 4 : 6)) {
            case 0 -> oneOf(NUMBERS);
            case 1 -> oneOf("true", "false", "null");
            case 2, 3 -> text();
            case 4 -> "[" + several(() -> value(depth - 1)) + "]";
            default -> object(depth);
        };
        return random.nextInt(30) == 0 ? oneOf(" ", "\r\n", "\t") + value + " " : value;
    }

    private String object(int depth) {
        return "{"
                + several(() -> (random.nextInt(4) == 0
                                ? text()
                                : oneOf("\"a\"", "\"b\"", "\"input\"", "\"steps\"", "\"_execution\""))
                        + ":" + value(depth - 1))
                + "}";
    }

    private String text() {
        return Stream.generate(() -> oneOf(PIECES))
                .limit(random.nextInt(3))
                .collect(Collectors.joining("", "\"", "\""));
    }

    private String several(Supplier<String> one) {
        return Stream.generate(one).limit(random.nextInt(4)).collect(Collectors.joining(","));
    }

    private String oneOf(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
