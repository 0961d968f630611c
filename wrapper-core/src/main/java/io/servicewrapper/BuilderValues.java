package io.servicewrapper;

import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the arguments of {@link CookbookBuilder} and {@link StepBuilder} into the values that the JSON holds. */
final class BuilderValues {

    private BuilderValues() {}

    static Map<String, @Nullable Object> with(Map<String, @Nullable Object> keys, String key, @Nullable Object value) {
        Map<String, @Nullable Object> copy = new LinkedHashMap<>(keys);
        copy.put(Objects.requireNonNull(key, "key"), value instanceof StepBuilder step ? step.build() : value);
        return Collections.unmodifiableMap(copy);
    }

    static List<Map<String, @Nullable Object>> steps(StepBuilder... steps) {
        return Stream.of(steps).map(StepBuilder::build).toList();
    }

    /** Rounds away from zero, since a time limit of 0 means none, and a wait is never early. */
    static long millis(Duration duration) {
        return duration.plusNanos(duration.isNegative() ? -999_999 : 999_999).toMillis();
    }
}
