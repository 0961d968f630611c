package io.servicewrapper.internal.invoker.sql;

import io.servicewrapper.internal.adapter.JdbcTransaction;
import io.servicewrapper.internal.adapter.PostgresDriver;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Runs a query in a transaction of its own, which is committed only if the whole result was read in time. */
record SqlInvoker(DataSource source, SqlQuery query, int maxRows, long maxBytes) implements OperationInvoker {
    private static final int FETCH_ROWS = 100;
    /** For the database to act on the query's timeout, before the connection counts as dead. */
    private static final int GRACE_MILLIS = 3000;

    @Override
    public JsonNode invoke(JsonNode input, OperationAttempt call) {
        AtomicBoolean committing = new AtomicBoolean();
        try (Connection connection = connect(call)) {
            // An interrupt does not reach a thread that reads a socket, so the driver must keep the time.
            int millis = (int) Math.min(checkTime(call), Integer.MAX_VALUE - GRACE_MILLIS);
            connection.setNetworkTimeout(Runnable::run, millis + GRACE_MILLIS);
            JdbcTransaction<JsonNode> work = open -> {
                JsonNode output = execute(open, input, call, millis);
                checkTime(call);
                committing.set(true);
                return output;
            };
            // The driver would prepare the commit too.
            return PostgresDriver.withoutPreparing(connection, open -> JdbcTransaction.commit(open, work));
        } catch (SQLException e) {
            checkTime(call);
            FailureException failure = new FailureException(SqlErrorMapper.failure(e, input));
            throw committing.get() ? failure : failure.withoutEffect();
        } catch (FailureException e) {
            // Even a result that could not be read has been rolled back.
            throw e.withoutEffect();
        }
    }

    private Connection connect(OperationAttempt call) throws SQLException {
        while (true) {
            try {
                return source.getConnection();
            } catch (SQLTransientConnectionException e) {
                // A pool gives no state and no cause when it is only busy, and then the step waits its turn.
                if (e.getSQLState() != null || e.getCause() != null) {
                    throw e;
                }
                checkTime(call);
            }
        }
    }

    private JsonNode execute(Connection connection, JsonNode input, OperationAttempt call, int millis)
            throws SQLException {

        try (PreparedStatement statement = connection.prepareStatement(query.sql())) {
            statement.setQueryTimeout(millis / 1000 + 1);
            statement.setFetchSize(FETCH_ROWS);
            query.bind(
                    statement,
                    input,
                    "PostgreSQL".equals(connection.getMetaData().getDatabaseProductName()));
            return statement.execute()
                    ? Json.object().set("rows", rows(statement, call))
                    : Json.object().put("updated", Math.max(0, statement.getUpdateCount()));
        }
    }

    private ArrayNode rows(PreparedStatement statement, OperationAttempt call) throws SQLException {
        ArrayNode rows = Json.array();
        long bytes = 0;
        try (ResultSet result = statement.getResultSet()) {
            SqlRowReader columns = new SqlRowReader(result.getMetaData());
            while (result.next()) {
                checkTime(call);
                if (rows.size() == maxRows) {
                    throw ErrorCode.LIMIT_EXCEEDED.exception("The query gives more than " + maxRows
                            + " rows. Add a LIMIT to it, or raise external.max_rows.");
                }
                ObjectNode row = columns.read(result);
                bytes += JsonSizeEstimator.of(row, maxBytes);
                if (bytes > maxBytes) {
                    throw ErrorCode.LIMIT_EXCEEDED.exception("The query's rows are larger than " + maxBytes
                            + " bytes. Select less, or raise wrapper.limits.input-size.");
                }
                rows.add(row);
            }
        }
        return rows;
    }

    /** Gives the milliseconds that are left. */
    private static long checkTime(OperationAttempt call) {
        long left = call.deadline().toEpochMilli() - System.currentTimeMillis();
        if (left <= 0 || Thread.currentThread().isInterrupted()) {
            throw ErrorCode.STEP_TIMEOUT.exception("The time ran out before the database had answered");
        }
        return left;
    }
}
