package io.servicewrapper.internal.gateway.history;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a {@link StoredRunHistory} keeps its runs. It decides nothing about them, so all stores give the same answers. */
public interface RunStore extends AutoCloseable {
    int MAX_ERROR_GROUPS = 500;

    /** Gives a run's next form, or null to leave it as it is. The run that it gets may lack its document. */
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

    List<RunHistory.ErrorGroup> errorGroups();

    List<RunHistory.Minute> throughput(Instant since);

    /** Removes the runs that were last active before that time. */
    void expire(Instant before);

    @Override
    default void close() {}
}
