package io.servicewrapper.internal.discovery;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import tools.jackson.databind.JsonNode;

/** The catalogue that is built from live announcements. A service counts as unknown only if it also has no queue. */
public final class LiveServiceCatalogue implements ServiceCatalogue {

    private static final int MAX_PROBES_PER_CHECK = 32;
    private static final int MAX_REMEMBERED = 1000;
    private static final long PROBE_PATIENCE_MILLIS = 2000;

    /** How long after an ask a check waits for a service that has a queue and has not answered. */
    private static final long ANSWER_PATIENCE_MILLIS = 1000;

    private final Broker broker;
    private final InstanceRegistry registry;
    private final ScalarConstraints constraints = new ScalarConstraints();

    /** Kept for a moment, so that a burst of submissions asks the broker once. */
    private final Cache<String, CompletableFuture<ServiceContracts.State>> probes;

    private final Cache<String, Boolean> askedFor;

    /** Completes when the instances have had their time to answer the last ask of all. */
    private volatile CompletableFuture<Boolean> answered = CompletableFuture.completedFuture(true);

    private final AtomicReference<CompletableFuture<Boolean>> nextHello =
            new AtomicReference<>(new CompletableFuture<>());

    private LiveServiceCatalogue(Broker broker, Clock clock) {
        this.broker = broker;
        this.registry = new InstanceRegistry(clock);
        this.probes = BoundedMaps.expiring(Duration.ofSeconds(1), clock, MAX_REMEMBERED);
        this.askedFor = BoundedMaps.expiring(ServiceAnnouncement.HEARTBEAT.dividedBy(2), clock, MAX_REMEMBERED);
    }

    public static LiveServiceCatalogue listening(Broker broker, Clock clock) {
        LiveServiceCatalogue catalogue = new LiveServiceCatalogue(broker, clock);
        broker.listen(ExchangeNames.REGISTRY, catalogue::askAll, catalogue::hear);
        return catalogue;
    }

    @Override
    public List<ServiceInfo> services() {
        return registry.services();
    }

    @Override
    public CheckResult check(Cookbook cookbook) {
        return CookbookCheck.of(cookbook, false, view(CookbookCheck.services(cookbook)), constraints);
    }

    @Override
    public void requireStartable(OperationInfo.Call call, JsonNode input) {
        StartCheck.require(call, input, view(List.of(call.service())), constraints);
    }

    /** What is known once the named services have been heard, or have had their time. */
    RegistryView view(List<String> named) {
        Map<String, ServiceContracts> heard = registry.offers();
        Map<String, ServiceContracts.State> unheard = probe(named.stream()
                .filter(name -> !heard.containsKey(name))
                .limit(MAX_PROBES_PER_CHECK)
                .toList());
        Map<String, ServiceContracts> offers = unheard.isEmpty() ? heard : afterAnswers(unheard);
        return new RegistryView(
                name -> offers.getOrDefault(
                        name, ServiceContracts.unheard(unheard.getOrDefault(name, ServiceContracts.State.UNCERTAIN))),
                offers.keySet(),
                registry::outdated);
    }

    /** Returns once all instances have had their time to answer, for a check that must know those that it does not name. */
    void awaitAnswers() {
        answered.join();
    }

    private Map<String, ServiceContracts.State> probe(List<String> services) {
        Map<String, CompletableFuture<ServiceContracts.State>> asked = new HashMap<>();
        services.forEach(name -> asked.put(name, probes.get(name, this::probe)));
        Map<String, ServiceContracts.State> states = new HashMap<>();
        asked.forEach((name, state) -> states.put(name, state.join()));
        return states;
    }

    private CompletableFuture<ServiceContracts.State> probe(String service) {
        return broker.exists(QueueNames.of(service))
                .thenApply(exists -> exists ? ServiceContracts.State.SILENT : ServiceContracts.State.MISSING)
                .exceptionally(failure -> ServiceContracts.State.UNCERTAIN)
                .completeOnTimeout(ServiceContracts.State.UNCERTAIN, PROBE_PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    }

    private Map<String, ServiceContracts> afterAnswers(Map<String, ServiceContracts.State> unheard) {
        CompletableFuture<Boolean> timeUp = answered;
        while (true) {
            CompletableFuture<Boolean> hello = nextHello.get();
            Map<String, ServiceContracts> offers = registry.offers();
            if (timeUp.isDone() || offers.keySet().containsAll(unheard.keySet())) {
                return offers;
            }
            CompletableFuture.anyOf(hello, timeUp).join();
        }
    }

    private void askAll() {
        answered =
                new CompletableFuture<Boolean>().completeOnTimeout(true, ANSWER_PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
        ask("");
    }

    @SuppressWarnings("FutureReturnValueIgnored") // If it is lost, the next heartbeat brings another.
    private void ask(String instance) {
        broker.broadcast(
                ExchangeNames.REGISTRY, ServiceAnnouncement.ask(instance).toMessage());
    }

    private void hear(BrokerMessage message) {
        ServiceAnnouncement.read(message)
                .filter(heard ->
                        heard.kind() != ServiceAnnouncement.Kind.ASK && heard.kind() != ServiceAnnouncement.Kind.WATCH)
                .ifPresent(heard -> note(heard, message.body().length));
    }

    private void note(ServiceAnnouncement heard, int bytes) {
        registry.note(heard, bytes);
        if (heard.kind() == ServiceAnnouncement.Kind.HELLO) {
            nextHello.getAndSet(new CompletableFuture<>()).complete(true);
        } else if (heard.kind() == ServiceAnnouncement.Kind.HEARTBEAT
                && !registry.hasContracts(heard.contracts())
                && askedFor.asMap().putIfAbsent(heard.contracts(), true) == null) {
            ask(heard.instance());
        }
    }
}
