package io.servicewrapper.internal.transaction;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.Optional;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.RowMapper;
import tools.jackson.databind.JsonNode;

/** One service's rows in {@code wrapper_step_results_v1}. */
final class StepResultTable {

    private static final String ROW = " WHERE idempotency_key = ? AND service = ? AND operation = ?";

    private final JdbcTemplate jdbc;
    private final String service;

    StepResultTable(JdbcTemplate jdbc, String service) {
        this.jdbc = jdbc;
        this.service = service;
    }

    /**
     * Takes the key for this transaction. The primary key makes it wait for any other that has taken it and not ended.
     *
     * @return false if another has the key. This transaction must then be rolled back
     */
    boolean claim(String operation, String key) {
        try {
            jdbc.update(
                    "INSERT INTO wrapper_step_results_v1 (idempotency_key, service, operation) VALUES (?, ?, ?)",
                    key,
                    service,
                    operation);
            return true;
        } catch (DataAccessException e) {
            if (SqlStates.isContended(e)) {
                return false;
            }
            throw e;
        }
    }

    /** Gives a claimed key its output. */
    void record(String operation, String key, JsonNode output) {
        int rows = jdbc.update(
                "UPDATE wrapper_step_results_v1 SET output = ?" + ROW, Json.bytes(output), key, service, operation);
        if (rows != 1) {
            throw ErrorCode.HANDLER_ERROR.exception("The handler of \"" + operation
                    + "\" has rolled back its step's transaction by itself. Throw an exception instead");
        }
    }

    Optional<JsonNode> find(String operation, String key) {
        RowMapper<JsonNode> reader = (row, number) -> {
            if (row.getObject(2) != null) {
                throw new OperationException(
                        409,
                        "ALREADY_COMPENSATED",
                        "An earlier run with this workflow_id and content has made this step, and has undone it."
                                + " Submit the run under a new workflow_id");
            }
            byte[] output = row.getBytes(1);
            if (output == null) {
                throw ErrorCode.HANDLER_ERROR
                        .exception("The handler of \"" + operation + "\" has committed its step's transaction by"
                                + " itself, and has given no output. It must not commit")
                        .unanswered();
            }
            return Json.read(output);
        };
        return jdbc
                .query("SELECT output, undone_at FROM wrapper_step_results_v1" + ROW, reader, key, service, operation)
                .stream()
                .findFirst();
    }

    /**
     * A run that is submitted again after its state has been swept has the same keys. It must not build on the output of a
     * step whose changes are gone. That step may be another service's.
     */
    void markUndone(String key) {
        jdbc.update("UPDATE wrapper_step_results_v1 SET undone_at = CURRENT_TIMESTAMP WHERE idempotency_key = ?", key);
    }

    void removeOlderThan(Duration age) {
        jdbc.update(
                "DELETE FROM wrapper_step_results_v1 WHERE service = ? AND created_at < CURRENT_TIMESTAMP - "
                        + ApplicationDatabase.MILLIS,
                service,
                age.toMillis());
    }
}
