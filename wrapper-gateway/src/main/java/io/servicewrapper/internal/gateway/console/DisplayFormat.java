package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.gateway.history.RunSummary;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes numbers and times for people. Templates know it as {@code words}. */
public final class DisplayFormat {
    static final DisplayFormat INSTANCE = new DisplayFormat();

    private DisplayFormat() {}

    public String duration(long millis) {
        long seconds = millis / 1000;
        if (seconds < 1) {
            return Math.max(0, millis) + " ms";
        }
        if (seconds < 60) {
            return seconds + "." + millis % 1000 / 100 + " s";
        }
        if (seconds < 3600) {
            return seconds / 60 + " min " + seconds % 60 + " s";
        }
        return seconds < 86_400
                ? seconds / 3600 + " h " + seconds % 3600 / 60 + " min"
                : seconds / 86_400 + " d " + seconds % 86_400 / 3600 + " h";
    }

    /** How long a run took, or nothing while it goes on. */
    public String took(RunSummary run) {
        Instant end = run.endedAt();
        return end == null
                ? ""
                : duration(Duration.between(run.startedAt(), end).toMillis());
    }

    public String tenant(RunSummary run) {
        return Json.absent(run.tenantId()) ? "" : brief(Json.text(run.tenantId()));
    }

    public String count(long number, String thing) {
        return number(number) + " " + thing + (number == 1 ? "" : "s");
    }

    public String number(long number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    /** The text, cut short for a line in a list. */
    public String brief(@Nullable String text) {
        return text == null ? "" : Failure.cut(text, 200);
    }

    String size(long bytes) {
        if (bytes < 1000) {
            return count(bytes, "byte");
        }
        return bytes < 1_000_000
                ? String.format(Locale.ROOT, "%.1f kB", bytes / 1e3)
                : String.format(Locale.ROOT, "%,.1f MB", bytes / 1e6);
    }
}
