package io.servicewrapper.internal.gateway.history;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.spi.StorageException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Keeps the latest runs in memory. With a {@link DeadLetterStore}, it also keeps every failed run there. */
public final class MemoryRunStore implements RunStore {
    private final BoundedRunCache runCache;
    private final @Nullable DeadLetterStore deadLetters;
    private final Object writing = new Object();
    private volatile boolean loaded;

    public MemoryRunStore(int maxRuns, long maxBytes, @Nullable DeadLetterStore deadLetters) {
        this.runCache = new BoundedRunCache(maxRuns, maxBytes, deadLetters != null);
        this.deadLetters = deadLetters;
    }

    @Override
    public void update(Map<String, Change> changes) {
        load();
        changes.forEach((key, change) -> write(() -> apply(key, change)));
    }

    @Override
    public Optional<StoredRun> find(String key) {
        load();
        if (deadLetters != null && runCache.get(key) == null) {
            write(() -> adopt(key));
        }
        return Optional.ofNullable(runCache.get(key))
                .or(() -> runCache.newestUnder(key))
                .map(this::whole);
    }

    @Override
    public List<StoredRun> list(RunFilter filter, @Nullable RunListPosition after, int limit, boolean documents) {
        load();
        return runCache.after(after)
                .filter(run -> filter.picks(run.state().summary()))
                .limit(limit)
                .toList();
    }

    @Override
    public List<ErrorGroup> errorGroups() {
        load();
        Comparator<StoredRun> byEnd =
                Comparator.comparingLong(MemoryRunStore::endedAt).thenComparing(StoredRun::key);
        return runCache
                .after(null)
                .filter(run -> run.state().status() == RunStatus.FAILED)
                .sorted(byEnd.reversed())
                .map(run -> run.state().summary())
                .collect(Collectors.groupingBy(
                        run -> Arrays.asList(run.serviceText(), run.errorCode()),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .map(runs -> ErrorGroup.of(runs.size(), runs.get(0)))
                .sorted(Comparator.comparingLong(ErrorGroup::count).reversed())
                .limit(MAX_ERROR_GROUPS)
                .toList();
    }

    @Override
    public List<Minute> throughput(Instant since) {
        load();
        Map<Instant, Minute> minutes = new TreeMap<>();
        runCache.after(null).filter(run -> run.state().status().isFinal()).forEach(run -> {
            Instant end = Instant.ofEpochMilli(endedAt(run));
            if (!end.isBefore(since)) {
                Instant start = end.truncatedTo(ChronoUnit.MINUTES);
                int failed = run.state().status() == RunStatus.FAILED ? 1 : 0;
                minutes.merge(
                        start,
                        new Minute(start, 1 - failed, failed),
                        (a, b) -> new Minute(start, a.completed() + b.completed(), a.failed() + b.failed()));
            }
        });
        return List.copyOf(minutes.values());
    }

    @Override
    public void expire(Instant before) {
        load();
        long limit = before.toEpochMilli();
        runCache.after(null)
                .filter(run -> run.state().activeAt() < limit)
                .forEach(run -> write(() -> removeIfQuiet(run.key(), limit)));
        if (deadLetters != null && runCache.overflowed()) {
            deadLetters.forEach((key, stored) -> write(() -> {
                if (runCache.get(key) != null) {
                    return;
                }
                if (stored.isBefore(before)) {
                    requireNonNull(deadLetters).delete(key);
                } else if (runCache.hasRoomForDeadLetters()) {
                    adopt(key);
                }
            }));
        }
    }

    /** Writes the bucket first. If that fails, the redelivered record is not mistaken for a stored one. */
    private void apply(String key, Change change) {
        if (runCache.overflowed()) {
            adopt(key);
        }
        StoredRun old = runCache.get(key);
        StoredRun run = change.apply(old);
        if (run == null) {
            return;
        }
        if (deadLetters != null && run.document() != null) {
            if (run.state().hasDeadLetter()) {
                deadLetters.put(key, run.state(), run.document());
            } else if (old != null && old.state().hasDeadLetter()) {
                deadLetters.delete(key);
            }
        }
        runCache.put(run.document() == null && old != null ? run.withDocument(old.document()) : run);
    }

    private void removeIfQuiet(String key, long limit) {
        StoredRun run = runCache.get(key);
        if (run != null && run.state().activeAt() < limit) {
            if (deadLetters != null && run.state().hasDeadLetter()) {
                deadLetters.delete(key);
            }
            runCache.remove(key);
        }
    }

    private void adopt(String key) {
        if (deadLetters != null && runCache.get(key) == null) {
            deadLetters.read(key, false).ifPresent(runCache::putDeadLetter);
        }
    }

    private StoredRun whole(StoredRun run) {
        if (deadLetters == null || run.document() != null || !run.state().hasDeadLetter()) {
            return run;
        }
        try {
            return run.withDocument(
                    deadLetters.read(run.key(), true).map(StoredRun::document).orElse(null));
        } catch (StorageException e) {
            throw unavailable(e);
        }
    }

    /** Reads the dead letters on first use, since the object store may be down at start-up. */
    private void load() {
        if (!loaded) {
            write(() -> {
                if (!loaded && deadLetters != null) {
                    deadLetters.forEach((key, stored) -> adopt(key));
                }
                loaded = true;
            });
        }
    }

    private void write(Runnable work) {
        try {
            synchronized (writing) {
                work.run();
            }
        } catch (StorageException e) {
            throw unavailable(e);
        }
    }

    private static FailureException unavailable(StorageException cause) {
        return ErrorCode.STORAGE_UNAVAILABLE.exception(
                "The dead letters in the state bucket cannot be reached: " + cause.getMessage());
    }

    private static long endedAt(StoredRun run) {
        return requireNonNull(run.state().ending()).at();
    }
}
