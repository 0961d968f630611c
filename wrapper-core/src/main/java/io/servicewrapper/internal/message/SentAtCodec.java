package io.servicewrapper.internal.message;

import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** The times that senders put on runs and signals: ISO 8601 in a message, and microseconds since 1970 here. */
public final class SentAtCodec {
    private static final Logger log = LoggerFactory.getLogger(SentAtCodec.class);
    private static final long LATEST_MILLIS = Long.MAX_VALUE / 1000;

    private final Clock clock;
    private final AtomicLong last = new AtomicLong();

    public SentAtCodec(Clock clock) {
        this.clock = clock;
    }

    /** The time now, and later than any that this object has given before. */
    public long next() {
        long now = micros(clock.instant());
        return last.updateAndGet(earlier -> Math.max(earlier + 1, now));
    }

    public static String format(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS).toString();
    }

    /**
     * The stamp under this key, or 0. It may be a datetime, or milliseconds since 1970. Release 0.1.0 ignored the key, so
     * another value is no reason to refuse the message.
     */
    static long read(JsonNode body, String key) {
        JsonNode value = body.path(key);
        try {
            if (value.isIntegralNumber()
                    && value.canConvertToLong()
                    && value.longValue() >= 0
                    && value.longValue() < LATEST_MILLIS) {
                return value.longValue() * 1000;
            }
            return Json.absent(value)
                    ? 0
                    : micros(OffsetDateTime.parse(value.stringValue("")).toInstant());
        } catch (DateTimeException | ArithmeticException e) {
            log.warn("A message's \"{}\" is ignored. Give a datetime with an offset, or milliseconds since 1970", key);
            return 0;
        }
    }

    private static long micros(Instant time) {
        return Math.addExact(Math.multiplyExact(time.getEpochSecond(), 1_000_000L), time.getNano() / 1000);
    }
}
