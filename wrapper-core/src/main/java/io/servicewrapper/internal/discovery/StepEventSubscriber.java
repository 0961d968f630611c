package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.ExchangeNames;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Asks all services for their step events while it is open. It is no instance of a service, so no catalogue lists it. */
public final class StepEventSubscriber implements AutoCloseable {

    private static final long LISTEN_PATIENCE_MILLIS = 3000;
    private static final long ANSWER_PATIENCE_MILLIS = 1000;

    private final Broker broker;
    private final Set<String> services;
    private final String id = UUID.randomUUID().toString();
    private final Set<String> answered = ConcurrentHashMap.newKeySet();
    private final CompletableFuture<Boolean> listening = new CompletableFuture<>();
    private final CompletableFuture<Boolean> allAnswered = new CompletableFuture<>();
    private boolean closed;

    private StepEventSubscriber(Broker broker, Set<String> services) {
        this.broker = broker;
        this.services = services;
    }

    /**
     * Returns once each service that the cookbook names has answered, or has had its time. An instance hears the watch
     * before the ask, so one that has answered reports even its very next step.
     */
    public static StepEventSubscriber open(Broker broker, Cookbook cookbook) {
        StepEventSubscriber watcher = new StepEventSubscriber(broker, Set.copyOf(CookbookCheck.services(cookbook)));
        broker.listen(ExchangeNames.REGISTRY, watcher::begin, watcher::hear);
        watcher.beatLater();
        if (watcher.listening
                .completeOnTimeout(false, LISTEN_PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
                .join()) {
            watcher.allAnswered
                    .completeOnTimeout(false, ANSWER_PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
                    .join();
        }
        return watcher;
    }

    /** Whether that service, which the cookbook names, is known to send events. */
    public boolean hears(String service) {
        return answered.contains(service);
    }

    @Override
    public synchronized void close() {
        send(ServiceAnnouncement.watch(id, false));
        closed = true;
    }

    private void begin() {
        send(ServiceAnnouncement.watch(id, true));
        send(ServiceAnnouncement.ask(""));
        listening.complete(true);
    }

    private void hear(BrokerMessage message) {
        ServiceAnnouncement heard = ServiceAnnouncement.read(message).orElse(null);
        if (heard == null || heard.kind() != ServiceAnnouncement.Kind.HELLO) {
            return;
        }
        if (services.isEmpty() || services.contains(heard.service())) {
            answered.add(heard.service());
            if (allAnswered.isDone()) {
                // The service may have just started and missed the first request for events, so repeat it.
                send(ServiceAnnouncement.watch(id, true));
            } else if (answered.containsAll(services)) {
                allAnswered.complete(true);
            }
        }
    }

    private void beatLater() {
        CompletableFuture.delayedExecutor(ServiceAnnouncement.HEARTBEAT.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> {
                    if (send(ServiceAnnouncement.watch(id, true))) {
                        beatLater();
                    }
                });
    }

    private synchronized boolean send(ServiceAnnouncement announcement) {
        if (!closed) {
            // A lost announcement needs no retry: the next heartbeat repeats it, or the services forget this watcher.
            var unused = broker.broadcast(ExchangeNames.REGISTRY, announcement.toMessage());
        }
        return !closed;
    }
}
