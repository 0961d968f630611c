package io.servicewrapper.internal.invoker.sql;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.sql.Array;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.JsonNode;

/**
 * A statement whose text is fixed at start-up.
 *
 * @param sql the text, with a {@code ?} for each parameter
 * @param parameters the name behind each {@code ?}
 * @param writes judged by its words, and true when in doubt. What a function does cannot be seen
 */
record SqlQuery(String sql, List<String> parameters, boolean writes) {
    /** An exponent is a few bytes of JSON, yet a driver would write out all its zeros. */
    private static final int MAX_SCALE = 16_383;

    /** @param infersTypes whether the database reads text as the type that its place needs, such as a UUID or a date */
    void bind(PreparedStatement statement, JsonNode input, boolean infersTypes) throws SQLException {
        int textType = infersTypes ? Types.OTHER : Types.VARCHAR;
        List<Integer> arrays = new ArrayList<>();
        for (int index = 1; index <= parameters.size(); index++) {
            String name = parameters.get(index - 1);
            JsonNode value = input.path(name);
            if (Json.absent(value) || value.isArray()) {
                statement.setNull(index, Types.NULL);
                if (value.isArray()) {
                    arrays.add(index);
                }
            } else if (value.isBoolean()) {
                statement.setBoolean(index, value.booleanValue());
            } else if (value.isNumber()) {
                bindNumber(statement, index, value, name);
            } else {
                statement.setObject(index, text(value, name), textType);
            }
        }
        if (!arrays.isEmpty()) {
            // What an array becomes depends on its place, which the database can tell once the rest is bound.
            ParameterMetaData places = statement.getParameterMetaData();
            for (int index : arrays) {
                bindArray(statement, index, input, places, textType);
            }
        }
    }

    private static void bindNumber(PreparedStatement statement, int index, JsonNode value, String name)
            throws SQLException {
        if (value.isIntegralNumber() && value.canConvertToInt()) {
            statement.setInt(index, value.intValue());
        } else if (value.isIntegralNumber() && value.canConvertToLong()) {
            statement.setLong(index, value.longValue());
        } else if (Math.abs((long) value.decimalValue().scale()) <= MAX_SCALE) {
            statement.setBigDecimal(index, value.decimalValue());
        } else {
            throw invalid(name, "is out of range for a database");
        }
    }

    private void bindArray(
            PreparedStatement statement, int index, JsonNode input, ParameterMetaData places, int textType)
            throws SQLException {
        String name = parameters.get(index - 1);
        String type = places.getParameterTypeName(index);
        if (places.getParameterType(index) == Types.ARRAY) {
            String[] items = input.path(name)
                    .valueStream()
                    .map(item -> item.isNull() ? null : text(item, name))
                    .toArray(String[]::new);
            // PostgreSQL's name for an array type is its items' with an underscore in front.
            Array array = statement.getConnection().createArrayOf(type.replaceFirst("^_", ""), items);
            statement.setArray(index, array);
        } else if (SqlRowReader.isJson(type)) {
            statement.setObject(index, text(input.path(name), name), textType);
        } else {
            throw invalid(
                    name, "is an array, but the query takes one value there. For a list, write = ANY(:" + name + ")");
        }
    }

    private static String text(JsonNode value, String name) {
        if (value.isPojo()) {
            throw invalid(name, "is a file, which a query cannot take. Declare it as content");
        }
        return Json.text(value);
    }

    private static FailureException invalid(String name, String fault) {
        return ErrorCode.INVALID_INPUT.exception(
                "The input does not fit the query", List.of(new DocumentFault(name, fault)));
    }
}
