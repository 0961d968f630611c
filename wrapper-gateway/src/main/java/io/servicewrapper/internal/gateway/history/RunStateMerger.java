package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Merges submissions, step events and final records into one stored run. Each may come twice and in any order. */
final class RunStateMerger {
    private static final int MAX_RECORD_IDS = 64;
    private static final long CLOCK_SKEW_MILLIS = 60_000;
    private static final long LONGEST_WAIT_MILLIS = Duration.ofDays(36_500).toMillis();

    private final String key;
    private final @Nullable StoredRun stored;
    private final String workflowId;
    private final long now;
    private final List<String> recordIds = new ArrayList<>();
    private boolean ended;
    private @Nullable String service;
    private @Nullable String stepId;
    private String tenant = RunState.NO_TENANT;
    private long startedAt = Long.MAX_VALUE;
    private RunState.@Nullable Ending ending;
    private @Nullable Long refusedAt;
    private List<StepEvent> events = List.of();
    private byte @Nullable [] newDocument;

    RunStateMerger(String key, String workflowId, @Nullable StoredRun stored, long now) {
        this.key = key;
        this.workflowId = workflowId;
        this.stored = stored;
        this.now = now;
        if (stored != null) {
            take(stored.state());
            startedAt = stored.state().startedAt();
            recordIds.addAll(stored.state().recordIds());
            events = stored.events();
            refusedAt = stored.state().refusedAt();
        }
    }

    /** An ended run stays ended, since submitting the same message again only produces a copy of its record. */
    void submitted(JsonNode tenantId, byte[] cookbook) {
        if (ending == null) {
            tenant = ReceivedRecord.tenant(tenantId);
            startedAt = Math.min(startedAt, now);
            newDocument = cookbook;
        }
    }

    void replayed(String recordId, long sentAt) {
        boolean refused = refusedAt != null && refusedAt >= sentAt;
        if (!refused && ending != null && ending.failed() && ending.recordId().equals(recordId)) {
            ended = false;
        }
    }

    void add(List<StepEvent> more) {
        events = StepEventLog.merge(events, more);
        for (StepEvent event : more) {
            startedAt = Math.min(startedAt, event.at());
            if (tenant.equals(RunState.NO_TENANT) && !Json.absent(event.tenantId())) {
                tenant = ReceivedRecord.tenant(event.tenantId());
            }
            ended &= !isOfReplay(event);
        }
        if (!ended && !events.isEmpty()) {
            StepEvent last = events.get(events.size() - 1);
            service = last.service();
            stepId = last.stepId();
        }
    }

    void store(ReceivedRecord record) {
        if (recordIds.contains(record.ending().recordId())) {
            // A cookbook that is refused again gives the same record again.
            if (ErrorCode.INVALID_COOKBOOK.name().equals(record.ending().errorCode()) && endsWith(record)) {
                endReplay(record);
            }
            return;
        }
        recordIds.add(record.ending().recordId());
        if (recordIds.size() > MAX_RECORD_IDS) {
            recordIds.remove(0);
        }
        startedAt = Math.min(startedAt, record.state().startedAt());
        if (isNewer(record.ending())) {
            take(record.state());
            newDocument = record.message().body();
        }
    }

    /** Merges a record about unreadable progress. Returns whether it was stored as a record of this run. */
    boolean refused(ReceivedRecord refusal) {
        if (ending == null || recordIds.contains(refusal.ending().recordId())) {
            store(refusal);
            return true;
        }
        endReplay(refusal);
        return false;
    }

    /** The run, or null if nothing has changed. */
    @Nullable
    StoredRun result() {
        if (stored != null
                && newDocument == null
                && events.equals(stored.events())
                && state(stored.state().activeAt()).equals(stored.state())) {
            return null;
        }
        return new StoredRun(key, state(now + (ended ? 0 : longestWait())), events, newDocument);
    }

    private boolean endsWith(ReceivedRecord record) {
        return ending != null && ending.recordId().equals(record.ending().recordId());
    }

    /**
     * Marks the run as failed again, with the record that it had. The refusal takes the later of our time and the
     * service's, so that a late note of the replay does not reopen the run.
     */
    private void endReplay(ReceivedRecord refusal) {
        if (ending != null && ending.failed()) {
            ended = true;
            refusedAt = Math.max(now, refusal.ending().at());
        }
    }

    private void take(RunState state) {
        ended = state.status().isFinal();
        service = state.service();
        stepId = state.stepId();
        ending = state.ending();
        if (!state.tenant().equals(RunState.NO_TENANT)) {
            tenant = state.tenant();
        }
    }

    /** Anyone can replay a failed record without this gateway, and then only the step events show it. */
    private boolean isOfReplay(StepEvent event) {
        return ending != null
                && ending.failed()
                && ending.generation() >= 0
                && event.generation() > ending.generation()
                && event.at() > ending.at()
                && (refusedAt == null || event.at() > refusedAt);
    }

    private boolean isNewer(RunState.Ending next) {
        if (ending == null) {
            return true;
        }
        if (next.origin() != null
                && next.origin().equals(ending.origin())
                && next.generation() != ending.generation()) {
            return next.generation() > ending.generation();
        }
        // A replay may end on a machine whose clock is behind.
        boolean likelyReplay = !ended || (ending.failed() && !next.failed());
        return next.at() >= ending.at() - (likelyReplay ? CLOCK_SKEW_MILLIS : 0);
    }

    private long longestWait() {
        return events.stream()
                .filter(event -> event.kind() == StepEvent.Kind.WAITING)
                .mapToLong(event -> Math.min(event.millis(), LONGEST_WAIT_MILLIS))
                .reduce(0, Math::max);
    }

    private RunState state(long activeAt) {
        return new RunState(
                RunState.VERSION,
                workflowId,
                status(),
                service,
                stepId,
                tenant,
                startedAt,
                ending,
                List.copyOf(recordIds),
                activeAt,
                refusedAt);
    }

    private RunStatus status() {
        if (ended && ending != null) {
            return ending.failed() ? RunStatus.FAILED : RunStatus.COMPLETED;
        }
        long since = ending == null ? Long.MIN_VALUE : ending.at();
        return StepEventLog.waiting(
                        events.stream().filter(event -> event.at() > since).toList())
                ? RunStatus.WAITING
                : RunStatus.RUNNING;
    }
}
