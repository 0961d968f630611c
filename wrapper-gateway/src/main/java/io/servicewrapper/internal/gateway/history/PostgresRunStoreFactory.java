package io.servicewrapper.internal.gateway.history;

import com.zaxxer.hikari.HikariDataSource;
import io.servicewrapper.internal.support.SetupException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.PropertyAccessorFactory;

/** Opens the history's database. */
public final class PostgresRunStoreFactory {
    private static final Pattern LOGIN_IN_URL = Pattern.compile("^jdbc:[\\w:]+//[^?]*@");
    private static final int POOL_SIZE = 10;
    private static final long WAIT_MILLIS = 2000;

    private PostgresRunStoreFactory() {}

    public static boolean isPostgres(String url) {
        return url.startsWith("jdbc:") && url.contains(":postgresql:");
    }

    /** A source that has no URL and is down counts as PostgreSQL, so that records wait and are not lost. */
    public static boolean isPostgres(DataSource source) {
        BeanWrapper properties = PropertyAccessorFactory.forBeanPropertyAccess(source);
        for (String name : List.of("jdbcUrl", "url")) {
            if (properties.isReadableProperty(name) && properties.getPropertyValue(name) instanceof String url) {
                return isPostgres(url);
            }
        }
        try (Connection connection = source.getConnection()) {
            return connection.getMetaData().getDatabaseProductName().equals("PostgreSQL");
        } catch (SQLException down) {
            return true;
        }
    }

    /**
     * A store with a pool of its own.
     *
     * @param setting the name of the URL's setting. No message shows the URL, as it can hold a password
     */
    public static PostgresRunStore open(
            String setting, String url, @Nullable String username, @Nullable String password) {
        if (!isPostgres(url) || LOGIN_IN_URL.matcher(url).find() || !hasDriver(url)) {
            throw new SetupException(setting + ": must be a JDBC URL such as jdbc:postgresql://host:5432/name. Give"
                    + " the login in username and password.");
        }
        HikariDataSource pool = new ProbingConnectionPool();
        pool.setPoolName("wrapper-history");
        pool.setJdbcUrl(url);
        pool.setUsername(username);
        pool.setPassword(password);
        pool.setMaximumPoolSize(POOL_SIZE);
        pool.setMinimumIdle(0);
        pool.setInitializationFailTimeout(-1);
        pool.setConnectionTimeout(WAIT_MILLIS);
        pool.setValidationTimeout(WAIT_MILLIS / 2);
        pool.addDataSourceProperty("socketTimeout", "60");
        pool.addDataSourceProperty("logServerErrorDetail", "false");
        // Behind a pooler, a prepared statement's name may be another client's. No plan is used twice here anyway.
        pool.addDataSourceProperty("prepareThreshold", "0");
        return new PostgresRunStore(pool, pool::close);
    }

    private static boolean hasDriver(String url) {
        try {
            // A driver logs a URL that it cannot parse.
            DriverManager.getDriver(url.split("\\?", 2)[0]);
            return true;
        } catch (SQLException e) {
            return false;
        }
    }
}
