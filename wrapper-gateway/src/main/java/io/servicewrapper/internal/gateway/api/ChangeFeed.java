package io.servicewrapper.internal.gateway.api;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.discovery.ServiceInfo;
import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.discovery.StepEventSource;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.error.GatewayErrors;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;
import org.springframework.web.servlet.function.ServerResponse;

/**
 * Adds step events to the history, and streams changes to clients as server-sent events. A slow client blocks no thread,
 * and is dropped once it falls too far behind.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for a timer or for a stream's end.
public final class ChangeFeed implements SmartLifecycle {
    private static final Logger log = LoggerFactory.getLogger(ChangeFeed.class);

    private static final int TICKS_PER_PING = 15;

    /** Events travel in batches, so a record can overtake the last ones of its run. */
    private static final Duration LATE_EVENTS = Duration.ofMillis(600);

    private final RunHistory history;
    private final StepEventSource events;
    private final ServiceCatalogue catalogue;
    private final RunEndNotifier endings;
    private final Set<SseConnection> streams = ConcurrentHashMap.newKeySet();
    private final Set<SseConnection> ofAll = ConcurrentHashMap.newKeySet();
    private final Map<String, List<RunEventStream>> byRun = new ConcurrentHashMap<>();
    private final StepEventBuffer backlog = new StepEventBuffer();
    private final AtomicLong batchesTaken = new AtomicLong();
    private final ScheduledExecutorService threads;
    private volatile boolean running;
    private List<Object> lastSeen = List.of();
    private long ticks;

    public ChangeFeed(RunHistory history, StepEventSource events, ServiceCatalogue catalogue, RunEndNotifier endings) {
        this.history = history;
        this.events = events;
        this.catalogue = catalogue;
        this.endings = endings;
        // One thread takes events, and the other keeps time.
        threads = new ScheduledThreadPoolExecutor(
                2, DaemonThreads.numbered("wrapper-changes-"), new ThreadPoolExecutor.DiscardPolicy());
    }

    /** A stream with a {@code step} event for each step event of the run, and then {@code end} with its status. */
    public ServerResponse ofRun(String workflowId) {
        if (history.find(workflowId).isEmpty()) {
            throw GatewayErrors.unknownRun();
        }
        return SseConnection.response(stream -> follow(workflowId, opened(stream)));
    }

    /** A stream with a {@code change} event, at most once a second, while any run or service changes. */
    public ServerResponse ofAll() {
        return SseConnection.response(stream -> {
            ofAll.add(opened(stream));
            stream.onClose(() -> ofAll.remove(stream));
        });
    }

    @Override
    public void start() {
        running = true;
        threads.execute(this::takeEvents);
        threads.scheduleWithFixedDelay(DaemonThreads.surviving(this::tick), 1, 1, TimeUnit.SECONDS);
        events.subscribe(backlog::offer);
    }

    /** Comes before the web server's graceful shutdown, which would wait for every stream and every wait. */
    @Override
    public void stop() {
        running = false;
        endings.close();
        streams.forEach(SseConnection::close);
        threads.shutdownNow();
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    private SseConnection opened(SseConnection stream) {
        streams.add(stream);
        stream.onClose(() -> streams.remove(stream));
        if (!running) {
            stream.close();
        }
        return stream;
    }

    /** Subscribes before it reads the history. Events are stored before they are passed on, so none is missed. */
    private void follow(String workflowId, SseConnection stream) {
        RunEventStream run = new RunEventStream(stream);
        byRun.merge(
                workflowId,
                List.of(run),
                (a, b) -> Stream.concat(a.stream(), b.stream()).toList());
        CompletableFuture<Optional<RunDetail>> ending = endings.of(workflowId, any -> true);
        stream.onClose(() -> {
            ending.complete(Optional.empty());
            byRun.computeIfPresent(
                    workflowId,
                    (id, all) -> all.size() == 1
                            ? null
                            : all.stream().filter(other -> !other.equals(run)).toList());
        });
        try {
            run.begin(history.find(workflowId).map(RunDetail::events).orElse(List.of()));
        } catch (FailureException historyIsDown) {
            stream.close();
        }
        ending.thenAccept(ended -> ended.ifPresent(detail ->
                threads.schedule(() -> run.end(detail.summary()), LATE_EVENTS.toMillis(), TimeUnit.MILLISECONDS)));
    }

    private void takeEvents() {
        try {
            while (running) {
                List<StepEvent> batch = backlog.take();
                DaemonThreads.surviving(() -> take(batch)).run();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void take(List<StepEvent> batch) {
        try {
            history.add(batch);
        } catch (RuntimeException e) {
            log.debug("{} step events are not in the history: {}", batch.size(), e.toString());
        }
        batchesTaken.incrementAndGet();
        batch.forEach(event -> byRun.getOrDefault(event.workflowId(), List.of()).forEach(run -> run.add(event)));
    }

    private void tick() {
        if (++ticks % TICKS_PER_PING == 0) {
            streams.forEach(SseConnection::ping);
        }
        if (ofAll.isEmpty()) {
            return;
        }
        List<Object> seen = List.of(
                batchesTaken.get(),
                endings.heard(),
                catalogue.services().stream().map(ChangeFeed::withoutHeartbeats).toList());
        if (!seen.equals(lastSeen)) {
            lastSeen = seen;
            ofAll.forEach(stream -> stream.send("change", Json.object()));
        }
    }

    private static List<Object> withoutHeartbeats(ServiceInfo service) {
        return List.of(
                service.name(),
                service.instances().stream().map(ServiceInfo.Instance::id).toList(),
                service.operations(),
                requireNonNullElse(service.queueDepth(), -1L));
    }
}
