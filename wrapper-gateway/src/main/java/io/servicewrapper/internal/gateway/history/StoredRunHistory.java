package io.servicewrapper.internal.gateway.history;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The history's rules, over either store. */
public final class StoredRunHistory implements RunHistory, AutoCloseable {
    static final int MAX_PAGE = 1000;

    private final RunStore store;
    private final Clock clock;
    private final Duration searchTimeout;

    public StoredRunHistory(RunStore store, Clock clock, Duration searchTimeout) {
        this.store = store;
        this.clock = clock;
        this.searchTimeout = searchTimeout;
    }

    @Override
    public void submitted(JsonNode message) {
        String id = Json.text(message.path("workflow_id"));
        byte[] cookbook = Json.bytes(CookbookOutline.of(message.path("cookbook")));
        String key = StoredRun.keyOf(id);
        store.update(Map.of(
                key,
                stored -> draft(key, id, stored)
                        .submitted(message.path("tenant_id"), cookbook)
                        .result()));
    }

    @Override
    public void replayed(String workflowId, FinalRecord record, Instant sentAt) {
        String key = StoredRun.keyOf(workflowId);
        StoredRun run = store.find(key).orElse(null);
        RunState.Ending ending = run == null ? null : run.state().ending();
        // The time tells a record from the next, even if it was mended before it was sent back.
        if (run != null && ending != null && detail(run).record().failedAt().equals(record.failedAt())) {
            store.update(Map.of(
                    key,
                    stored -> stored == null
                            ? null
                            : draft(key, workflowId, stored)
                                    .replayed(ending.recordId(), sentAt.toEpochMilli())
                                    .result()));
        }
    }

    @Override
    public void add(List<StepEvent> events) {
        Map<String, RunStore.Change> changes = new LinkedHashMap<>();
        events.stream()
                .collect(Collectors.groupingBy(StepEvent::workflowId, LinkedHashMap::new, Collectors.toList()))
                .forEach((id, own) -> {
                    String key = StoredRun.keyOf(id);
                    changes.put(key, stored -> draft(key, id, stored).add(own).result());
                });
        store.update(changes);
    }

    @Override
    public void store(List<BrokerMessage> messages) {
        Map<Boolean, List<ReceivedRecord>> records = messages.stream()
                .map(message -> ReceivedRecord.of(message, clock.millis()))
                .collect(Collectors.partitioningBy(ReceivedRecord::refusesProgress));
        storeByKey(requireNonNull(records.get(false)));
        requireNonNull(records.get(true)).forEach(this::storeRefusal);
    }

    /** It is the end of a run that has no other record. Else it is listed apart, and only ends a replay. */
    private void storeRefusal(ReceivedRecord refusal) {
        String id = refusal.state().workflowId();
        String key = StoredRun.keyOf(id);
        AtomicBoolean isTheEnd = new AtomicBoolean();
        store.update(Map.of(key, stored -> {
            if (stored == null) {
                return null;
            }
            RunStateMerger draft = draft(key, id, stored);
            isTheEnd.set(draft.refused(refusal));
            return draft.result();
        }));
        if (!isTheEnd.get()) {
            storeByKey(List.of(refusal));
        }
    }

    private void storeByKey(List<ReceivedRecord> records) {
        Map<String, RunStore.Change> changes = new LinkedHashMap<>();
        records.stream()
                .collect(Collectors.groupingBy(ReceivedRecord::key, LinkedHashMap::new, Collectors.toList()))
                .forEach((key, own) -> changes.put(key, stored -> {
                    RunStateMerger draft = draft(key, own.get(0).state().workflowId(), stored);
                    own.forEach(draft::store);
                    return draft.result();
                }));
        store.update(changes);
    }

    @Override
    public Optional<RunDetail> find(String workflowId) {
        return store.find(StoredRun.keyOf(workflowId)).map(StoredRunHistory::detail);
    }

    @Override
    public RunPage list(RunFilter filter, @Nullable String cursor, int limit) {
        if (limit < 1 || limit > MAX_PAGE) {
            throw ErrorCode.INVALID_INPUT.exception("limit must be from 1 to " + MAX_PAGE);
        }
        List<StoredRun> runs =
                store.list(filter, cursor == null ? null : RunListPosition.ofCursor(cursor), limit + 1, false);
        return new RunPage(
                runs.stream().limit(limit).map(run -> run.state().summary()).toList(),
                runs.size() > limit ? runs.get(limit - 1).position().cursor() : null);
    }

    @Override
    public JsonNode search(JsonNode request) {
        return new RunSearch(store, request, searchTimeout).reply();
    }

    @Override
    public List<ErrorGroup> errorGroups() {
        return store.errorGroups();
    }

    @Override
    public List<Minute> throughput(Instant since) {
        return store.throughput(since);
    }

    /** Removes the runs that have been quiet for longer. Any number of gateways may do so at once. */
    public void expire(Duration retention) {
        store.expire(clock.instant().minus(retention));
    }

    @Override
    public void close() {
        store.close();
    }

    private RunStateMerger draft(String key, String workflowId, @Nullable StoredRun stored) {
        return new RunStateMerger(key, workflowId, stored, clock.millis());
    }

    private static RunDetail detail(StoredRun run) {
        RunSummary summary = run.state().summary();
        // Until the first record comes, the document is the submitted cookbook.
        FinalRecord document = run.document() == null ? FinalRecord.NONE : ReceivedRecord.read(run.document());
        return new RunDetail(
                summary,
                run.state().ending() == null ? document.json() : document.cookbook(),
                summary.status().isFinal() ? document : FinalRecord.NONE,
                run.events().stream()
                        .filter(StepEventLog::isShown)
                        .map(event -> StepEventLog.withIds(event, summary.workflowId(), summary.tenantId()))
                        .toList());
    }
}
