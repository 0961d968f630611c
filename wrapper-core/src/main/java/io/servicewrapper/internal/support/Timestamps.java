package io.servicewrapper.internal.support;

import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Timestamps as messages and records write them. */
public final class Timestamps {

    private static final DateTimeFormatter SECONDS =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.", Locale.ROOT).withZone(ZoneOffset.UTC);

    /** A date, a time, and an offset in two parts. The name of a zone after them adds nothing to the instant. */
    private static final Pattern DATETIME = Pattern.compile("([+-]?\\d{4,19}-\\d\\d-\\d\\d)[Tt ]([\\d:.]{5,18}) ?"
            + "(?:[Zz]|([+-]\\d\\d)(?::?(\\d\\d(?::\\d\\d)?))?)(?:\\[[\\w/+:.~-]{1,64}])?");

    private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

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

    /**
     * Reads a datetime with an offset, or a date, which stands for its start in UTC. Besides ISO 8601, it takes what Java
     * and PostgreSQL print: {@code +0100}, a space for the {@code T}, and a zone's name in brackets at the end.
     */
    public static Optional<Instant> parse(JsonNode value) {
        String text = value.stringValue("");
        try {
            if (DATE.matcher(text).matches()) {
                return Optional.of(LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC));
            }
            Matcher parts = DATETIME.matcher(text);
            if (!parts.matches()) {
                return Optional.empty();
            }
            String offset = parts.group(3) == null
                    ? "Z"
                    : parts.group(3) + ":" + (parts.group(4) == null ? "00" : parts.group(4));
            return Optional.of(OffsetDateTime.parse(parts.group(1) + "T" + parts.group(2) + offset)
                    .toInstant());
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }
}
