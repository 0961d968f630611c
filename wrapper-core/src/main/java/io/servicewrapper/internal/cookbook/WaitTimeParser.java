package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.support.Timestamps;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.Period;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** Reads the times that {@code wait} and {@code signal} steps give, as milliseconds since 1970. */
public final class WaitTimeParser {
    public static final String DURATION_FORM =
            "must be a duration from 0 to 100 years, such as \"90s\", \"2d\", \"PT2H\" or a number of milliseconds";
    public static final String DATETIME_FORM =
            "must be a datetime with an offset, such as \"2030-01-31T08:00:00Z\", at most 100 years ahead";

    private static final long LONGEST_MILLIS = Duration.ofDays(36_525).toMillis();
    private static final int LONGEST_TEXT = 60;
    private static final Pattern SHORT = Pattern.compile("(\\d+(?:\\.\\d+)?) ?(ms|s|m|h|d|)");
    private static final Pattern ISO = Pattern.compile("P((?:\\d+[YMWD])*)(T[\\d.,HMS]+)?", Pattern.CASE_INSENSITIVE);
    private static final Map<String, Long> UNIT_MILLIS =
            Map.of("", 1L, "ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    private WaitTimeParser() {}

    /** The end of a duration that begins at {@code now}. Months and years are those of the calendar, in UTC. */
    public static OptionalLong after(long now, JsonNode duration) {
        double millis = duration.isNumber()
                ? duration.decimalValue().doubleValue()
                : millis(duration.stringValue("").strip(), now);
        return millis >= 0 && millis <= LONGEST_MILLIS
                ? OptionalLong.of(now + (long) Math.ceil(millis))
                : OptionalLong.empty();
    }

    /** A datetime, or {@code now} if it has passed. */
    public static OptionalLong until(long now, JsonNode datetime) {
        Instant start = Instant.ofEpochMilli(now);
        return Timestamps.parse(datetime).filter(time -> !time.isAfter(start.plusMillis(LONGEST_MILLIS))).stream()
                .mapToLong(time -> time.isAfter(start) ? time.plusNanos(999_999).toEpochMilli() : now)
                .findFirst();
    }

    private static double millis(String text, long now) {
        if (text.length() > LONGEST_TEXT) {
            return Double.NaN;
        }
        Matcher amount = SHORT.matcher(text);
        if (amount.matches()) {
            return new BigDecimal(amount.group(1))
                    .multiply(BigDecimal.valueOf(requireNonNull(UNIT_MILLIS.get(amount.group(2)))))
                    .doubleValue();
        }
        Matcher iso = ISO.matcher(text);
        if (!iso.matches() || text.length() == 1) {
            return Double.NaN;
        }
        try {
            Period days = iso.group(1).isEmpty() ? Period.ZERO : Period.parse("P" + iso.group(1));
            Duration time = iso.group(2) == null ? Duration.ZERO : Duration.parse("P" + iso.group(2));
            Instant end = Instant.ofEpochMilli(now)
                    .atOffset(ZoneOffset.UTC)
                    .plus(days)
                    .plus(time)
                    .toInstant();
            return (double) (end.plusNanos(999_999).toEpochMilli() - now);
        } catch (DateTimeException | ArithmeticException e) {
            return Double.NaN;
        }
    }
}
