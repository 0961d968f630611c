package io.servicewrapper.internal.support;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Timestamps as messages and records write them. */
public final class Timestamps {

    private Timestamps() {}

    /** UTC, always with milliseconds, so that the texts sort as the times do. */
    public static String format(long epochMillis) {
        LocalDateTime time = LocalDateTime.ofEpochSecond(Math.floorDiv(epochMillis, 1000), 1_000_000, ZoneOffset.UTC);
        // The placeholder fraction keeps toString from dropping seconds that are zero.
        String text = time.toString();
        return text.substring(0, text.length() - 3)
                + Integer.toString(1000 + Math.floorMod(epochMillis, 1000)).substring(1) + "Z";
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
