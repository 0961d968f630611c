package io.servicewrapper.internal.transaction;

import static java.util.Objects.requireNonNullElse;

import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What the SQL state of an error says. The driver's text is never used, since it may quote a row. */
final class SqlStates {

    private static final int MAX_CAUSES = 16;

    /** A duplicate key, a failure to serialize, and the lock timeouts of PostgreSQL and H2. */
    private static final Set<String> CONTENDED = Set.of("23505", "40001", "55P03", "HYT00", "90131");

    private SqlStates() {}

    /** Whether an insert has failed because another transaction has, or has had, the same key. */
    static boolean isContended(Throwable error) {
        return of(error).filter(CONTENDED::contains).isPresent();
    }

    /**
     * Whether a commit that has failed may have happened all the same. It has not if it never reached the database, or
     * if bad data, a constraint, an earlier error, a conflict or a trigger has made the database refuse it.
     */
    static boolean leavesCommitInDoubt(Throwable error) {
        return of(error)
                .filter(state -> !state.matches("(22|23|25|P0).*|40(?!003).*"))
                .isPresent();
    }

    static String describe(Throwable error) {
        return error.getClass().getSimpleName()
                + of(error).map(state -> ", SQL state " + state).orElse("");
    }

    private static Optional<String> of(Throwable error) {
        return Stream.iterate(error, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .filter(SQLException.class::isInstance)
                .findFirst()
                .map(cause -> requireNonNullElse(((SQLException) cause).getSQLState(), "unknown"));
    }
}
