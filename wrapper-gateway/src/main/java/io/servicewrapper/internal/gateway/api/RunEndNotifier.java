package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.gateway.history.RunSummary;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/**
 * Tells callers when runs end, without a thread for each caller. A record on {@code workflow.results}, from any
 * gateway, only prompts a look-up: the history decides whether the run has ended.
 */
public final class RunEndNotifier implements AutoCloseable {
    private static final Duration RETRY = Duration.ofSeconds(1);

    private record Waiter(Predicate<RunSummary> wanted, CompletableFuture<Optional<RunDetail>> ending) {}

    private final Broker broker;
    private final RunHistory history;
    private final Map<String, Set<Waiter>> waiting = new ConcurrentHashMap<>();
    private final Set<String> toLookUp = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean listening = new AtomicBoolean();
    private final AtomicLong heard = new AtomicLong();
    private final ScheduledExecutorService lookUps;
    private volatile boolean closed;

    public RunEndNotifier(Broker broker, RunHistory history) {
        this.broker = broker;
        this.history = history;
        lookUps = new ScheduledThreadPoolExecutor(
                2, DaemonThreads.numbered("wrapper-endings-"), new ThreadPoolExecutor.DiscardPolicy());
    }

    /** Completes with the run once it has a wanted end, or with nothing at shutdown. Complete it to stop waiting. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback only forgets the future.
    public CompletableFuture<Optional<RunDetail>> of(String workflowId, Predicate<RunSummary> wanted) {
        var ending = new CompletableFuture<Optional<RunDetail>>();
        var waiter = new Waiter(wanted, ending);
        waiting.compute(workflowId, (id, others) -> {
            Set<Waiter> all = others == null ? ConcurrentHashMap.newKeySet() : others;
            all.add(waiter);
            return all;
        });
        ending.whenComplete((run, error) -> waiting.computeIfPresent(workflowId, (id, all) -> {
            all.remove(waiter);
            return all.isEmpty() ? null : all;
        }));
        listen();
        lookUp(workflowId, Duration.ZERO);
        if (closed) {
            ending.complete(Optional.empty());
        }
        return ending;
    }

    /** A number that grows with each record. */
    long heard() {
        listen();
        return heard.get();
    }

    @Override
    public void close() {
        closed = true;
        waiting.values().forEach(all -> all.forEach(waiter -> waiter.ending().complete(Optional.empty())));
        lookUps.shutdownNow();
    }

    /** Subscribes on first use, so that a gateway with no waiting client receives no copies of records. */
    private void listen() {
        if (listening.compareAndSet(false, true)) {
            broker.listen(
                    ExchangeNames.RESULTS, () -> waiting.keySet().forEach(id -> lookUp(id, Duration.ZERO)), record -> {
                        heard.incrementAndGet();
                        workflowId(record).ifPresent(id -> lookUp(id, Duration.ZERO));
                    });
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task catches what it may throw.
    private void lookUp(String workflowId, Duration delay) {
        if (waiting.containsKey(workflowId) && toLookUp.add(workflowId)) {
            lookUps.schedule(() -> tellIfEnded(workflowId), delay.toMillis(), TimeUnit.MILLISECONDS);
        }
    }

    private void tellIfEnded(String workflowId) {
        toLookUp.remove(workflowId);
        try {
            Optional<RunDetail> run = waiting.containsKey(workflowId) ? history.find(workflowId) : Optional.empty();
            if (run.isPresent() && run.get().summary().status().isFinal()) {
                waiting.getOrDefault(workflowId, Set.of()).stream()
                        .filter(waiter -> waiter.wanted().test(run.get().summary()))
                        .forEach(waiter -> waiter.ending().complete(run));
            }
        } catch (RuntimeException historyIsDown) {
            lookUp(workflowId, RETRY);
        }
    }

    /** Reads no further than the id, which comes first in our own records. */
    private static Optional<String> workflowId(BrokerMessage record) {
        try (JsonParser parser = Json.MAPPER.createParser(record.body())) {
            if (parser.nextToken() == JsonToken.START_OBJECT) {
                for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                    parser.nextToken();
                    if (name.equals("workflow_id")) {
                        return Optional.ofNullable(parser.getValueAsString());
                    }
                    parser.skipChildren();
                }
            }
            return Optional.empty();
        } catch (JacksonException notARecord) {
            return Optional.empty();
        }
    }
}
