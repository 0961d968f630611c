package io.servicewrapper.internal.state;

import io.servicewrapper.spi.StoredObject;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Removes cancellations, the past of exclusive keys and of schedules, and the state of runs, once they have been quiet for longer than the retention. A parked run
 * is active until it is due. Any number of instances may do it.
 */
public final class StateSweep implements Runnable {

    /**
     * Without its state, a run that has not ended would vanish with no record. It may be quiet
     * only because a service is down or behind, so it gets this much more time.
     */
    private static final Duration GRACE_FOR_UNFINISHED = Duration.ofDays(365);

    private final StateBucket state;
    private final Duration retention;
    private final Clock clock;

    public StateSweep(StateBucket state, Duration retention, Clock clock) {
        this.state = state;
        this.retention = retention;
        this.clock = clock;
    }

    @Override
    public void run() {
        Instant limit = clock.instant().minus(retention);
        try (Stream<StoredObject> cancellations = state.list(CancellationStore.FOLDER)) {
            cancellations.filter(object -> !isActive(object, limit)).forEach(object -> state.delete(object.key()));
        }
        ExclusiveKeyLog.sweep(state, limit);
        ScheduleLog.sweep(state, limit);
        try (Stream<StoredObject> objects = state.list(StateBucket.RUNS)) {
            String folder = "";
            boolean active = true;
            for (Iterator<StoredObject> all = objects.iterator(); all.hasNext(); ) {
                StoredObject object = all.next();
                if (folder.isEmpty() || !object.key().startsWith(folder)) {
                    removeUnless(active, folder, limit);
                    folder = object.key().substring(0, object.key().indexOf('/', StateBucket.RUNS.length()) + 1);
                    active = folder.isEmpty();
                }
                active |= isActive(object, limit);
            }
            removeUnless(active, folder, limit);
        }
    }

    private void removeUnless(boolean active, String folder, Instant limit) {
        if (active) {
            return;
        }
        // The long listing may be old by now, and the run may have been replayed since.
        try (Stream<StoredObject> again = state.list(folder)) {
            List<StoredObject> objects = again.toList();
            Set<String> keys = objects.stream().map(StoredObject::key).collect(Collectors.toSet());
            boolean unfinished = ParkedRunStore.holdsRun(folder, keys)
                    || LongCookbookStore.holdsOpenRun(folder, keys)
                    || JoinBarrier.holdsOpenJoin(keys)
                    || new LedgerStore(state).holdsOpenRun(keys);
            Instant since = unfinished ? limit.minus(GRACE_FOR_UNFINISHED) : limit;
            if (objects.stream().noneMatch(object -> isActive(object, since))) {
                // Earlier entries go first, so that a late copy which still finds its own also finds those after it.
                keys.stream()
                        .sorted(Comparator.comparingInt(LedgerStore::number))
                        .forEach(state::delete);
            }
        }
    }

    private static boolean isActive(StoredObject object, Instant limit) {
        return object.modified().isAfter(limit) || ParkedRunStore.due(object.key()) > limit.toEpochMilli();
    }
}
