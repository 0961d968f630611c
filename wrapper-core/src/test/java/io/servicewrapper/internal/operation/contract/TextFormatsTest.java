package io.servicewrapper.internal.operation.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TextFormatsTest {
    @Test
    void aTimeInUtcIsTakenIfAndOnlyIfJavaCanReadIt() {
        Random random = new Random(15);
        String signs = "0123456789012369-:.TZ x";
        List<String> fractions = List.of("", ".5", ".123456789", ".1234567890");
        int taken = 0;
        for (int i = 0; i < 20_000; i++) {
            char[] text = ("2024-02-29T23:59:09" + fractions.get(i % 4) + "Z").toCharArray();
            text[random.nextInt(text.length - 1)] = signs.charAt(random.nextInt(signs.length()));
            String written = new String(text);
            boolean expected = parses(written);
            assertThat(TextFormats.isDatetime(written)).as(written).isEqualTo(expected);
            taken += expected ? 1 : 0;
        }
        assertThat(taken).isBetween(1000, 19_000);
    }

    private static boolean parses(String text) {
        try {
            var unused = OffsetDateTime.parse(text);
            return true;
        } catch (DateTimeParseException e) {
            return false;
        }
    }
}
