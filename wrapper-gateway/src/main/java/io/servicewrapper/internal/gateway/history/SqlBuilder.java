package io.servicewrapper.internal.gateway.history;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Builds an SQL statement. Values are always bound as parameters. */
final class SqlBuilder {
    private static final Pattern PLAIN = Pattern.compile("[ -\"$-~]{0,200}");

    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    private final StringBuilder text = new StringBuilder();
    private final List<Object> values = new ArrayList<>();

    SqlBuilder add(String part, Object... bound) {
        text.append(part).append(' ');
        values.addAll(List.of(bound));
        return this;
    }

    SqlBuilder addIfGiven(String part, @Nullable Object value) {
        return value == null ? this : add(part, value);
    }

    <T> List<T> query(Connection connection, RowReader<T> reader) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(text.toString())) {
            for (int i = 0; i < values.size(); i++) {
                statement.setObject(i + 1, values.get(i));
            }
            try (ResultSet rows = statement.executeQuery()) {
                List<T> all = new ArrayList<>();
                while (rows.next()) {
                    all.add(reader.read(rows));
                }
                return all;
            }
        }
    }

    /** Text as an indexed column holds it. What an index or the database's encoding might refuse is hashed. */
    static @Nullable String label(@Nullable String text) {
        return text == null || PLAIN.matcher(text).matches() ? text : "#" + StoredRun.keyOf(text);
    }

    /** The first whole millisecond that is not before the time. */
    static @Nullable Long millis(@Nullable Instant time) {
        if (time == null) {
            return null;
        }
        try {
            return time.plusNanos(999_999).toEpochMilli();
        } catch (ArithmeticException | DateTimeException outOfRange) {
            return time.isBefore(Instant.EPOCH) ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
    }
}
