package io.servicewrapper.internal.gateway.history;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Where a run stands. */
public enum RunStatus {
    RUNNING,
    WAITING,
    COMPLETED,
    FAILED;

    public static Optional<RunStatus> ofSpelling(String text) {
        return Stream.of(values())
                .filter(status -> status.spelling().equals(text))
                .findFirst();
    }

    public boolean isFinal() {
        return this == COMPLETED || this == FAILED;
    }

    public String spelling() {
        return name().toLowerCase(Locale.ROOT);
    }
}
