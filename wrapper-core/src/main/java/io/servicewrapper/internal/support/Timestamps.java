package io.servicewrapper.internal.support;

import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Timestamps as messages and records write them. */
public final class Timestamps {

    private static final DateTimeFormatter SECONDS =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.", Locale.ROOT).withZone(ZoneOffset.UTC);

    private record Second(long number, String text) {}

    /** The seconds that were last written, since most times lie in a few. Entries are immutable, so a race only loses one. */
    private static final @Nullable Second[] RECENT = new Second[16];

    private Timestamps() {}

    /** UTC, always with milliseconds, so that the texts sort as the times do. */
    public static String format(long epochMillis) {
        long number = Math.floorDiv(epochMillis, 1000);
        int slot = Math.floorMod(number, RECENT.length);
        Second second = RECENT[slot];
        if (second == null || second.number != number) {
            second = new Second(number, SECONDS.format(Instant.ofEpochSecond(number)));
            RECENT[slot] = second;
        }
        int millis = Math.floorMod(epochMillis, 1000);
        return second.text + millis / 100 + millis / 10 % 10 + millis % 10 + "Z";
    }

    /** Reads a datetime with an offset, or a date, which stands for its start in UTC. */
    public static Optional<Instant> parse(JsonNode value) {
        String text = value.stringValue("");
        try {
            return Optional.of(
                    text.length() == 10
                            ? LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC)
                            : OffsetDateTime.parse(text).toInstant());
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }
}
