package io.servicewrapper.internal.adapter.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.support.SetupException;
import java.net.URLDecoder;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.springframework.util.ClassUtils;

/** A checked JDBC URL. Its secrets reach the driver apart from it, since the driver logs and quotes URLs. */
final class PostgresAddress {

    static final String SCHEME = "jdbc:postgresql:";

    private static final String HOST = "([\\w.-]*|\\[[\\w:.%]+])(:\\d+)?";
    private static final Pattern DATABASE = Pattern.compile(SCHEME + "(//" + HOST + "(," + HOST + ")*/)?[^/@;&=]*");
    private static final Pattern SECRET = Pattern.compile("(?i)password|secret|token");
    private static final Pattern MISPLACED_PASSWORD = Pattern.compile("(?i)password=");

    private final String setting;
    private final String url;
    private final Properties properties = new Properties();
    private final Driver driver;

    /** @param setting where the URL was given, which messages name in its place */
    PostgresAddress(String setting, String given) {
        this.setting = setting;
        // The URL's own parameters win over these.
        properties.setProperty("ApplicationName", "wrapper-store");
        properties.setProperty("connectTimeout", "3");
        properties.setProperty("socketTimeout", "10");
        properties.setProperty("logServerErrorDetail", "false");
        // A standby may not show a write that has returned.
        properties.setProperty("targetServerType", "primary");
        String[] parts = given.split("\\?", 2);
        url = parts[0] + (parts.length == 1 ? "" : takeSecrets(parts[1]));
        driver = loadDriver();
        if (!DATABASE.matcher(parts[0]).matches()
                || MISPLACED_PASSWORD.matcher(url).find()
                || !driverAccepts()) {
            throw malformed();
        }
    }

    String setting() {
        return setting;
    }

    Connection connect() throws SQLException {
        return requireNonNull(driver.connect(url, properties));
    }

    /** Moves the secret parameters to the properties, and gives the query that is left. */
    private String takeSecrets(String query) {
        StringJoiner rest = new StringJoiner("&", "?", "");
        for (String parameter : query.split("&", -1)) {
            String[] pair = parameter.split("=", 2);
            if (pair.length == 2 && SECRET.matcher(pair[0]).find()) {
                try {
                    properties.setProperty(pair[0], URLDecoder.decode(pair[1], UTF_8));
                } catch (IllegalArgumentException quotesTheSecret) {
                    throw malformed();
                }
            } else {
                rest.add(parameter);
            }
        }
        return rest.toString();
    }

    private Driver loadDriver() {
        try {
            return ClassUtils.forName("org.postgresql.Driver", null)
                    .asSubclass(Driver.class)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new SetupException(
                    setting + " names PostgreSQL, which needs its driver. Add org.postgresql:postgresql to the"
                            + " dependencies.");
        }
    }

    private boolean driverAccepts() {
        try {
            return driver.acceptsURL(url);
        } catch (SQLException e) {
            return false;
        }
    }

    private SetupException malformed() {
        return new SetupException(setting + " must be a JDBC URL such as"
                + " jdbc:postgresql://host:5432/name?user=...&password=..., with each %, & and + of a value"
                + " percent-encoded.");
    }
}
