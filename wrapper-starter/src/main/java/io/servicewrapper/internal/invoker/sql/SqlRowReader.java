package io.servicewrapper.internal.invoker.sql;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** Reads the rows of a result as JSON, with no loss of digits and no regard to the JVM's time zone. */
final class SqlRowReader {
    private interface Reader {
        JsonNode read(ResultSet row, int column) throws SQLException;
    }

    private final Map<String, Reader> readers = new LinkedHashMap<>();

    SqlRowReader(ResultSetMetaData columns) throws SQLException {
        for (int column = 1; column <= columns.getColumnCount(); column++) {
            String label = columns.getColumnLabel(column);
            if (readers.put(label, reader(columns, column)) != null) {
                throw ErrorCode.INVALID_OUTPUT.exception(
                        "The query gives two columns named \"" + label + "\". Rename one with AS.");
            }
        }
    }

    static boolean isJson(String type) {
        return type.equalsIgnoreCase("json") || type.equalsIgnoreCase("jsonb");
    }

    ObjectNode read(ResultSet row) throws SQLException {
        ObjectNode json = Json.object();
        int column = 1;
        for (Map.Entry<String, Reader> each : readers.entrySet()) {
            json.set(each.getKey(), each.getValue().read(row, column++));
        }
        return json;
    }

    private static Reader reader(ResultSetMetaData columns, int column) throws SQLException {
        Reader reader = typed(columns.getColumnType(column), columns.getColumnTypeName(column));
        return (row, index) -> row.getString(index) == null ? NullNode.getInstance() : reader.read(row, index);
    }

    private static Reader typed(int type, String name) {
        if (isJson(name)) {
            return SqlRowReader::json;
        }
        // PostgreSQL's driver reports these types under the JDBC codes of other types.
        return switch (name.equals("timestamptz")
                ? Types.TIMESTAMP_WITH_TIMEZONE
                : name.equals("money") || name.equals("bit") ? Types.VARCHAR : type) {
            case Types.BOOLEAN, Types.BIT -> (row, column) -> BooleanNode.valueOf(row.getBoolean(column));
            case Types.TINYINT,
                    Types.SMALLINT,
                    Types.INTEGER,
                    Types.BIGINT,
                    Types.REAL,
                    Types.FLOAT,
                    Types.DOUBLE,
                    Types.NUMERIC,
                    Types.DECIMAL -> (row, column) -> number(row.getObject(column));
            case Types.DATE -> time(LocalDate.class, LocalDate::toString);
            case Types.TIMESTAMP -> time(LocalDateTime.class, DateTimeFormatter.ISO_LOCAL_DATE_TIME::format);
            case Types.TIMESTAMP_WITH_TIMEZONE ->
                time(OffsetDateTime.class, time -> time.toInstant().toString());
            case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB ->
                (row, column) -> StringNode.valueOf(Base64.getEncoder().encodeToString(row.getBytes(column)));
            case Types.ARRAY -> SqlRowReader::array;
            default -> (row, column) -> StringNode.valueOf(row.getString(column));
        };
    }

    /** JSON has no NaN and no infinity, so those stay text. */
    private static JsonNode number(Object value) {
        String text = value instanceof BigDecimal decimal ? decimal.toPlainString() : value.toString();
        try {
            return Json.read(text);
        } catch (JacksonException e) {
            return StringNode.valueOf(text);
        }
    }

    private static <T> Reader time(Class<T> type, Function<T, String> format) {
        return (row, column) -> {
            String text = row.getString(column);
            return StringNode.valueOf(text.endsWith("infinity") ? text : format.apply(row.getObject(column, type)));
        };
    }

    private static JsonNode json(ResultSet row, int column) throws SQLException {
        try {
            return Json.read(row.getString(column));
        } catch (JacksonException e) {
            throw ErrorCode.INVALID_OUTPUT.exception("The JSON in column " + column
                    + " is nested too deeply or has too long a number. Cast the column to text.");
        }
    }

    private static JsonNode array(ResultSet row, int column) throws SQLException {
        ArrayNode items = Json.array();
        Array array = row.getArray(column);
        // Each row is an index and an item.
        try (ResultSet item = array.getResultSet()) {
            Reader reader = reader(item.getMetaData(), 2);
            while (item.next()) {
                items.add(reader.read(item, 2));
            }
        } finally {
            array.free();
        }
        return items;
    }
}
