package io.servicewrapper.internal.invoker.sql;

import static java.util.Objects.requireNonNullElse;

import com.zaxxer.hikari.HikariDataSource;
import io.servicewrapper.internal.boot.settings.DatabaseSettings;
import io.servicewrapper.internal.support.SetupException;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import javax.sql.DataSource;

/** The pools of {@code wrapper.datasources}. They connect on first use, so a database may start after the service. */
final class DataSourcePools implements AutoCloseable {
    private static final Pattern LOGIN_IN_URL = Pattern.compile("^jdbc:\\w+://[^?;]*@");
    /** How soon a step hears that the database is down. */
    private static final long WAIT_MILLIS = 1000;

    private final Map<String, HikariDataSource> pools = new HashMap<>();

    /** @throws SetupException if the settings are wrong. It never shows them, as a URL can hold a password. */
    DataSource get(String name, DatabaseSettings settings) {
        return pools.computeIfAbsent(name, unused -> open(name, settings));
    }

    private static HikariDataSource open(String name, DatabaseSettings settings) {
        String key = "wrapper.datasources." + name;
        String url = requireNonNullElse(settings.url(), "");
        if (!url.startsWith("jdbc:") || LOGIN_IN_URL.matcher(url).find()) {
            throw new SetupException(key + ".url: must be a JDBC URL such as jdbc:postgresql://host:5432/name. Give"
                    + " the login in username and password.");
        }
        if (settings.poolSize() < 1) {
            throw new SetupException(key + ".pool-size: not a valid value. Set it to 1 or more.");
        }
        try {
            // A driver logs a URL that it cannot parse.
            DriverManager.getDriver(url.split("\\?", 2)[0]);
        } catch (SQLException e) {
            throw new SetupException(key + ".url: no driver takes this URL. Check it, or add your database's driver,"
                    + " such as org.postgresql:postgresql, to the dependencies.");
        }
        HikariDataSource pool = new HikariDataSource();
        pool.setPoolName("wrapper-" + name);
        pool.setJdbcUrl(url);
        pool.setUsername(settings.username());
        pool.setPassword(settings.password());
        pool.setMaximumPoolSize(settings.poolSize());
        pool.setMinimumIdle(0);
        pool.setInitializationFailTimeout(-1);
        pool.setConnectionTimeout(WAIT_MILLIS);
        pool.setValidationTimeout(WAIT_MILLIS);
        return pool;
    }

    @Override
    public void close() {
        pools.values().forEach(HikariDataSource::close);
    }
}
