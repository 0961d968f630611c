package io.servicewrapper.internal.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.StringNode;

class TimestampsTest {

    private static Optional<Instant> parse(String text) {
        return Timestamps.parse(StringNode.valueOf(text));
    }

    @Property(seed = "7", tries = 200)
    void everySpellingGivesTheSameInstant(@ForAll @LongRange(min = 100_000_000_000L, max = 1L << 42) long millis) {
        for (String zone : List.of("UTC", "Europe/Paris", "Asia/Kathmandu", "America/Port-au-Prince", "Etc/GMT+5")) {
            ZonedDateTime time = Instant.ofEpochMilli(millis).atZone(ZoneId.of(zone));
            assertThat(parse(time.toString())).contains(time.toInstant());
            for (String form : List.of("'T'HH:mm:ss.SSSxx", " HH:mm:ss.SSSSSSx", " HH:mm:ss.SSS XXX")) {
                assertThat(parse(DateTimeFormatter.ofPattern("uuuu-MM-dd" + form, Locale.ROOT)
                                .format(time)))
                        .contains(time.toInstant());
            }
        }
    }

    @Property(seed = "7", tries = 2000)
    void whatIso8601TakesIsStillTakenAndNothingThrows(
            @ForAll @IntRange(max = 30) int at,
            @ForAll @IntRange(max = 12) int cut,
            @ForAll @Chars({'0', '9', ':', '.', '+', '-', 'z', 't', ' ', '['}) char put) {
        String text = new StringBuilder("2030-01-31T09:00:00.5+01:00:30")
                .replace(at, at + cut, String.valueOf(put))
                .toString();
        Optional<Instant> read = parse(text);
        try {
            Instant expected = OffsetDateTime.parse(text).toInstant();
            assertThat(read).contains(expected);
        } catch (DateTimeParseException notIso) {
            read.ifPresent(time -> assertThat(text).matches(".* .*|.{10}|.*[+-]\\d{4}(:\\d\\d)?"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2030-01-31 09:00:00",
                "2030-01-31T09:00[Europe/Paris]",
                "2030-02-30 09:00Z",
                "2030-01-31T09:00+1900",
                "2030-01-31T09:00Z[]"
            })
    void aTimeWithNoOffsetOrThatDoesNotExistIsNone(String text) {
        assertThat(parse(text)).isEmpty();
    }
}
