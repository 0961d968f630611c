package io.servicewrapper.internal.support;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads the counts and the times that cookbooks and operations.json give as plain numbers. */
public final class PositiveNumbers {

    private static final long MAX_MILLIS = Duration.ofDays(36_500).toMillis();

    private PositiveNumbers() {}

    /** Reads a count or a time in milliseconds, which may be missing. Anything over a hundred years counts as that. */
    public static @Nullable Long read(JsonNode value, long least, String path, List<DocumentFault> faults) {
        if (Json.absent(value)) {
            return null;
        }
        double number = value.isNumber() ? value.decimalValue().doubleValue() : Double.NaN;
        if (number >= (double) least && number == Math.rint(number)) {
            return Math.min((long) number, MAX_MILLIS);
        }
        faults.add(new DocumentFault(path, "must be a whole number of at least " + least + Json.quotesHint(value)));
        return null;
    }
}
