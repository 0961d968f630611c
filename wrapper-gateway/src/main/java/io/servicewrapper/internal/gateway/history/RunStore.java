package io.servicewrapper.internal.gateway.history;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a {@link RunHistory} keeps its runs. It decides nothing about them, so all stores give the same answers. */
public interface RunStore extends AutoCloseable {
    int MAX_ERROR_GROUPS = 500;

    /** The failed runs that share an error code and a service. An unknown service is the empty text. */
    record ErrorGroup(String errorCode, String service, long count, RunSummary latest) {
        static ErrorGroup of(long count, RunSummary latest) {
            return new ErrorGroup(requireNonNull(latest.errorCode()), latest.serviceText(), count, latest);
        }
    }

    /** How many runs ended in the minute that begins at {@code start}. */
    record Minute(Instant start, long completed, long failed) {}

    /** Returns the changed run, or null to leave it as it is. The run passed in may lack its document. */
    interface Change {
        @Nullable
        StoredRun apply(@Nullable StoredRun stored);
    }

    /** Applies each change to the run with its key, while no one else changes that run. */
    void update(Map<String, Change> changes);

    /** The whole run with this key, or else the newest whose key begins with it. */
    Optional<StoredRun> find(String key);

    /**
     * Newest first, and maybe without their events.
     *
     * @param documents whether to load those that come cheaply. The others take a {@link #find}
     */
    List<StoredRun> list(RunFilter filter, @Nullable RunListPosition after, int limit, boolean documents);

    /** The largest groups first. */
    List<ErrorGroup> errorGroups();

    /** Oldest first, without the minutes in which no run ended. */
    List<Minute> throughput(Instant since);

    /** Removes the runs that were last active before that time. */
    void expire(Instant before);

    /** Throws if records cannot be stored now. */
    default void check() {}

    @Override
    default void close() {}
}
