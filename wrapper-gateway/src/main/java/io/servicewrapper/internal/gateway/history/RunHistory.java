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
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The history of runs, over either {@link RunStore}. Each write may come twice and in any order with the others. A method
 * throws a {@code FailureException} of status 400 for a wrong cursor or search, and 503 while the database is down.
 */
public final class RunHistory implements AutoCloseable {
    static final int MAX_PAGE = 1000;

    private final RunStore store;
    private final Clock clock;
    private final Duration searchTimeout;

    public RunHistory(RunStore store, Clock clock, Duration searchTimeout) {
        this.store = store;
        this.clock = clock;
        this.searchTimeout = searchTimeout;
    }

    /** Throws if records cannot be stored now. */
    public void check() {
        store.check();
    }

    /** Notes that a run has been submitted to this gateway, as this full-form message. */
    public void submitted(JsonNode message) {
        String id = Json.text(message.path("workflow_id"));
        byte[] cookbook = Json.bytes(CookbookOutline.of(message.path("cookbook")));
        update(id, true, merger -> merger.submitted(message.path("tenant_id"), cookbook));
    }

    /** Notes that this failed record was sent again. The run counts as running, unless a newer record has come. */
    public void replayed(String workflowId, FinalRecord record, Instant sentAt) {
        StoredRun run = store.find(StoredRun.keyOf(workflowId)).orElse(null);
        RunState.Ending ending = run == null ? null : run.state().ending();
        // Compare the time of failure, which identifies a record even if it was edited for the replay.
        if (run != null && ending != null && detail(run).record().failedAt().equals(record.failedAt())) {
            update(workflowId, false, merger -> merger.replayed(ending.recordId(), sentAt.toEpochMilli()));
        }
    }

    public void add(List<StepEvent> events) {
        Map<String, RunStore.Change> changes = new LinkedHashMap<>();
        events.stream()
                .collect(Collectors.groupingBy(StepEvent::workflowId, LinkedHashMap::new, Collectors.toList()))
                .forEach((id, own) -> {
                    String key = StoredRun.keyOf(id);
                    changes.put(key, change(key, id, merger -> merger.add(own)));
                });
        store.update(changes);
    }

    /**
     * Stores final records durably, whatever they hold. A copy of a stored one changes nothing. A record about a malformed
     * signal or message does not end the run that it names, unless that message was the run's own.
     */
    public void store(List<BrokerMessage> messages) {
        Map<Boolean, List<ReceivedRecord>> records = messages.stream()
                .map(message -> ReceivedRecord.of(message, clock.millis()))
                .collect(Collectors.partitioningBy(ReceivedRecord::refusesProgress));
        storeByKey(requireNonNull(records.get(false)));
        requireNonNull(records.get(true)).forEach(this::storeRefusal);
    }

    /** The refusal ends a run that has no other record. Otherwise it ends the replay, and is listed by itself. */
    private void storeRefusal(ReceivedRecord refusal) {
        AtomicBoolean isTheEnd = new AtomicBoolean();
        update(refusal.state().workflowId(), false, merger -> isTheEnd.set(merger.refused(refusal)));
        if (!isTheEnd.get()) {
            storeByKey(List.of(refusal));
        }
    }

    private void storeByKey(List<ReceivedRecord> records) {
        Map<String, RunStore.Change> changes = new LinkedHashMap<>();
        records.stream()
                .collect(Collectors.groupingBy(ReceivedRecord::key, LinkedHashMap::new, Collectors.toList()))
                .forEach((key, own) -> changes.put(
                        key, change(key, own.get(0).state().workflowId(), merger -> own.forEach(merger::store))));
        store.update(changes);
    }

    public Optional<RunDetail> find(String workflowId) {
        return store.find(StoredRun.keyOf(workflowId)).map(RunHistory::detail);
    }

    /** Newest first. */
    public RunPage list(RunFilter filter, @Nullable String cursor, int limit) {
        if (limit < 1 || limit > MAX_PAGE) {
            throw ErrorCode.INVALID_INPUT.exception("limit must be from 1 to " + MAX_PAGE);
        }
        return RunPage.of(store.list(filter, RunListPosition.ofCursor(cursor), limit + 1, false), limit);
    }

    /** Answers the body of {@code POST /workflows/search} with the body of its reply. */
    public JsonNode search(JsonNode request) {
        return new RunSearch(store, request, searchTimeout).reply();
    }

    public List<RunStore.ErrorGroup> errorGroups() {
        return store.errorGroups();
    }

    public List<RunStore.Minute> throughput(Instant since) {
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

    /** Changes one run. If it is not in the store, it is added only with {@code create}. */
    private void update(String workflowId, boolean create, Consumer<RunStateMerger> merge) {
        String key = StoredRun.keyOf(workflowId);
        RunStore.Change change = change(key, workflowId, merge);
        store.update(Map.of(key, stored -> stored != null || create ? change.apply(stored) : null));
    }

    private RunStore.Change change(String key, String workflowId, Consumer<RunStateMerger> merge) {
        return stored -> {
            RunStateMerger merger = new RunStateMerger(key, workflowId, stored, clock.millis());
            merge.accept(merger);
            return merger.result();
        };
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
                        .map(event -> StoredStepEvent.of(event).event(summary.workflowId(), summary.tenantId()))
                        .toList());
    }
}
