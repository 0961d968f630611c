package io.servicewrapper.internal.boot.settings;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The gateway's history of runs.
 *
 * @param url JDBC URL of the PostgreSQL database. By default the application's own, if that is PostgreSQL.
 * @param username User to log in as.
 * @param password That user's password.
 * @param retention How long a run is kept after the last news of it.
 * @param searchTimeout How long a search may take.
 * @param memoryRuns Most runs that are kept without a database.
 * @param memorySize Most memory that those runs take.
 */
public record HistorySettings(
        @Nullable String url,
        @Nullable String username,
        @Nullable String password,
        @DefaultValue("30d") Duration retention,
        @DefaultValue("10s") Duration searchTimeout,
        @DefaultValue("10000") int memoryRuns,
        @DefaultValue("64MB") DataSize memorySize) {

    @Override
    public String toString() {
        return "History[address and login hidden]";
    }
}
