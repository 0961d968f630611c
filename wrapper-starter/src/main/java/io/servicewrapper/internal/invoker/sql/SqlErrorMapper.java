package io.servicewrapper.internal.invoker.sql;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.adapter.PostgresDriver;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Turns a database's error into a failure. A driver's text quotes values, rows and addresses, so it is left out. */
final class SqlErrorMapper {
    private record Meaning(int status, String code, String text) {}

    private static final Meaning OTHER = new Meaning(500, "SQL_ERROR", "the database reported an error");
    private static final Meaning DOWN =
            new Meaning(503, ErrorCode.CONNECTION_FAILED.name(), "the database cannot be reached");
    private static final Meaning CONFLICT = new Meaning(503, "SQL_CONFLICT", "it clashed with another transaction");
    private static final Meaning DENIED = new Meaning(403, "SQL_DENIED", "the user lacks a privilege. Grant it");
    private static final Meaning INVALID =
            new Meaning(405, "SQL_INVALID_QUERY", "the query is not valid. Mend external.query");
    private static final Meaning STALE_PLAN =
            new Meaning(503, OTHER.code(), "a table has changed since the statement was prepared");
    private static final Meaning MIXED_UP = new Meaning(
            503,
            OTHER.code(),
            "a prepared statement is missing or exists already. Behind a pooler, add prepareThreshold=0 to the URL");
    private static final Meaning REJECTED = new Meaning(409, "SQL_REJECTED", "a function or a trigger refused it");

    /** By state, else by the class that its first two characters name. */
    private static final Map<String, Meaning> MEANINGS = Map.ofEntries(
            Map.entry("08", DOWN),
            Map.entry("0A", INVALID),
            Map.entry("21", INVALID),
            Map.entry("22", new Meaning(400, "SQL_INVALID_DATA", "a value has the wrong form, length or range")),
            Map.entry("23", new Meaning(409, "SQL_CONSTRAINT", "it breaks a constraint")),
            Map.entry("23505", new Meaning(409, "SQL_DUPLICATE", "such a row exists already")),
            Map.entry("26000", MIXED_UP),
            Map.entry(
                    "28",
                    new Meaning(401, "SQL_DENIED", "the login was refused. Check the user name and the password")),
            Map.entry("3D", new Meaning(503, DOWN.code(), "there is no such database. Check the URL")),
            Map.entry("40", CONFLICT),
            Map.entry("42", INVALID),
            Map.entry("42501", DENIED),
            Map.entry("42P05", MIXED_UP),
            Map.entry("45", REJECTED),
            Map.entry("53", new Meaning(503, OTHER.code(), "the database is short of connections, memory or disk")),
            Map.entry("55P03", CONFLICT),
            Map.entry("57", DOWN),
            Map.entry("57014", new Meaning(504, "SQL_TIMEOUT", "the database cancelled it")),
            Map.entry("P0", REJECTED));

    /** PostgreSQL's first line for these names a table, a column, a constraint or a piece of the query. */
    private static final Set<String> NAMING = Set.of(
            "23502", "23503", "23505", "23514", "42501", "42601", "42702", "42703", "42804", "42883", "42P01", "42P18");

    private SqlErrorMapper() {}

    static Failure failure(SQLException error, JsonNode input) {
        String state = requireNonNullElse(error.getSQLState(), "unknown");
        Meaning meaning = PostgresDriver.isStalePlan(error)
                ? STALE_PLAN
                : MEANINGS.getOrDefault(
                        state, MEANINGS.getOrDefault(state.substring(0, Math.min(2, state.length())), OTHER));
        String line = String.valueOf(error.getMessage()).lines().findFirst().orElse("");
        // A function can raise any state with any text.
        boolean harmless = error.getClass().getName().startsWith("org.postgresql.")
                && NAMING.contains(state)
                && !String.valueOf(error.getMessage()).contains("PL/")
                && !quotes(line, input);
        return Failure.reported(
                meaning.status(),
                meaning.code(),
                "The query failed with SQL state " + state + ": " + meaning.text() + "." + (harmless ? " " + line : ""),
                List.of(Json.object().put("sql_state", state)));
    }

    /** A shorter text would be found in any sentence. */
    private static boolean quotes(String line, JsonNode value) {
        return value.isContainer()
                ? value.valueStream().anyMatch(each -> quotes(line, each))
                : value.isString() && value.stringValue().length() > 3 && line.contains(value.stringValue());
    }
}
