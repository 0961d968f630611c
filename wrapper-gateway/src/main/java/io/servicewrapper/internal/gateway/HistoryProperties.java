package io.servicewrapper.internal.gateway;

import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The settings under {@code wrapper.gateway.history}.
 *
 * @param url JDBC URL of the PostgreSQL database. By default the application's own, if that is PostgreSQL.
 * @param username User to log in as.
 * @param password That user's password.
 * @param retention How long a run is kept after the last news of it.
 * @param searchTimeout How long a search may take.
 * @param memoryRuns Most runs that are kept without a database.
 * @param memorySize Most memory that those runs take.
 */
@ConfigurationProperties("wrapper.gateway.history")
public record HistoryProperties(
        @Nullable String url,
        @Nullable String username,
        @Nullable String password,
        @DefaultValue("30d") Duration retention,
        @DefaultValue("10s") Duration searchTimeout,
        @DefaultValue("10000") int memoryRuns,
        @DefaultValue("64MB") DataSize memorySize) {
    private static final Duration LONGEST = Duration.ofDays(36_500);

    void check() {
        List<String> problems = new ArrayList<>();
        new TreeMap<>(Map.of("retention", retention, "search-timeout", searchTimeout)).forEach((key, value) -> {
            if (value.compareTo(Duration.ofMillis(1)) < 0 || value.compareTo(LONGEST) > 0) {
                problems.add(problem(key, "a duration from 1ms to " + LONGEST.toDays() + "d"));
            }
        });
        if (memoryRuns < 1) {
            problems.add(problem("memory-runs", "1 or more"));
        }
        if (memorySize.toBytes() < 1) {
            problems.add(problem("memory-size", "a size such as 64MB"));
        }
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
    }

    private static String problem(String key, String expected) {
        return "wrapper.gateway.history." + key + ": not a valid value. Set it to " + expected + ".";
    }

    @Override
    public String toString() {
        return "HistoryProperties[address and login hidden]";
    }
}
