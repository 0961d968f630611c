package io.servicewrapper.internal.discovery;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Announces this instance, and keeps track of whether any gateway is announced. All its state is on one thread. */
public final class ServiceAnnouncer {

    private static final int MAX_GATEWAYS = 1000;

    private final Broker broker;
    private final Consumer<Boolean> onGateways;
    private final Duration heartbeat;
    private final String id = UUID.randomUUID().toString();
    private final String service;
    private final String version;
    private final long startedAt;
    private final List<OperationInfo> operations;
    private final List<String> sensitiveOperations;
    private final List<String> cookbooks;
    private final String hash;
    private final Cache<String, Boolean> gateways;
    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, DaemonThreads.named("wrapper-registry"), new ThreadPoolExecutor.DiscardPolicy());

    private final AnnouncedInstances others;
    private volatile Supplier<@Nullable String> store = () -> null;
    private volatile Supplier<List<ScheduleInfo>> schedules = List::of;
    private volatile int messageLimit;
    private volatile boolean sharedWithPeers;
    private volatile boolean gateway;
    private volatile boolean running;

    /** One announcement is unconfirmed at a time, so that none pile up while the broker is blocked. */
    private boolean sending;

    private ServiceAnnouncement.@Nullable Kind due;

    /** Creates an announcer that tells {@code onGateways}, again and again, whether there is a gateway. */
    public ServiceAnnouncer(
            Broker broker, OperationRegistry operations, String version, Clock clock, Consumer<Boolean> onGateways) {
        this(broker, operations, version, clock, onGateways, ServiceAnnouncement.HEARTBEAT);
    }

    ServiceAnnouncer(
            Broker broker,
            OperationRegistry operations,
            String version,
            Clock clock,
            Consumer<Boolean> onGateways,
            Duration heartbeat) {
        this.broker = broker;
        this.onGateways = onGateways;
        this.heartbeat = heartbeat;
        this.service = operations.service();
        this.version = version.substring(0, Math.min(version.length(), ServiceAnnouncement.MAX_NAME_LENGTH));
        this.startedAt = clock.millis();
        this.operations = PublishedContracts.of(operations);
        this.cookbooks = this.operations.stream()
                .filter(OperationInfo::cookbook)
                .map(OperationInfo::name)
                .toList();
        this.sensitiveOperations = operations.all().stream()
                .filter(each -> !each.contract().sensitiveInputFields().isEmpty())
                .map(Operation::name)
                .toList();
        this.hash = StableHash.of(StoredJson.bytes(this.operations));
        this.others = new AnnouncedInstances(service, clock);
        this.gateways = BoundedMaps.expiring(ServiceAnnouncement.EXPIRY, clock, MAX_GATEWAYS);
    }

    public void start() {
        running = true;
        if (gateway) {
            // At once, so that the very first steps of a service that is its own gateway are seen.
            onGateways.accept(true);
        }
        broker.listen(
                ExchangeNames.REGISTRY,
                () -> thread.execute(this::greet),
                message ->
                        thread.execute(() -> ServiceAnnouncement.read(message).ifPresent(this::hear)));
        var unused = thread.scheduleWithFixedDelay(
                DaemonThreads.surviving(this::beat), heartbeat.toMillis(), heartbeat.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** The other instances that have been heard. */
    public AnnouncedInstances others() {
        return others;
    }

    /** From now on each announcement names the store that this gives, which must not block. */
    public void announceStore(Supplier<@Nullable String> id) {
        store = id;
    }

    /** From now on each announcement lists the schedules that this gives, which must not block. */
    public void announceSchedules(Supplier<List<ScheduleInfo>> current) {
        schedules = current;
    }

    /** Before the start, gives the size of the largest message that this instance sends. */
    public void announceMessageLimit(int bytes) {
        messageLimit = bytes;
    }

    /** Before the start, says that Node.js peers take from this service's queue too, so that all treat it as a peer's. */
    public void announceSharedQueue() {
        sharedWithPeers = true;
    }

    /** From now on this instance asks all services for their step events. */
    public void becomeGateway() {
        gateway = true;
        if (running) {
            thread.execute(this::beat);
        }
    }

    /** Hands the goodbye to the broker, whose own shutdown waits for the confirm. */
    public void stop() {
        running = false;
        thread.execute(() -> {
            var unused = broadcast(ServiceAnnouncement.Kind.GOODBYE);
        });
        thread.shutdown();
        try {
            var unused = thread.awaitTermination(1, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Asks the others too, so that this instance knows them before their next heartbeat. */
    private void greet() {
        send(ServiceAnnouncement.Kind.HELLO);
        ask("");
    }

    private void ask(String instance) {
        var unused = broker.broadcast(
                ExchangeNames.REGISTRY,
                ServiceAnnouncement.ask(instance, service).toMessage());
    }

    private void beat() {
        send(ServiceAnnouncement.Kind.HEARTBEAT);
        reportGateways();
    }

    private void hear(ServiceAnnouncement heard) {
        if (heard.kind() == ServiceAnnouncement.Kind.ASK) {
            if (heard.instance().isEmpty() || heard.instance().equals(id)) {
                // Another service only needs to know that this instance is there.
                boolean wantsContracts =
                        heard.service().isEmpty() || heard.service().equals(service);
                send(wantsContracts ? ServiceAnnouncement.Kind.HELLO : ServiceAnnouncement.Kind.HEARTBEAT);
            }
        } else if (!heard.instance().equals(id)) {
            if (others.note(heard)) {
                ask(heard.instance());
            }
            if (heard.gateway() && heard.kind() != ServiceAnnouncement.Kind.GOODBYE) {
                gateways.put(heard.instance(), true);
            } else {
                gateways.invalidate(heard.instance());
            }
            reportGateways();
            // An instance that has just connected learns of this gateway now, and not at the next heartbeat.
            if (gateway && heard.kind() == ServiceAnnouncement.Kind.HELLO) {
                send(ServiceAnnouncement.Kind.HEARTBEAT);
            }
        }
    }

    private void reportGateways() {
        onGateways.accept(gateway || gateways.asMap().keySet().iterator().hasNext());
    }

    private void send(ServiceAnnouncement.Kind kind) {
        if (!running) {
            return;
        }
        if (sending) {
            due = due == ServiceAnnouncement.Kind.HELLO ? due : kind;
            return;
        }
        sending = true;
        // A lost announcement needs no retry: a reconnection sends a new hello, and a heartbeat makes listeners ask for
        // one.
        var unused = broadcast(kind).whenCompleteAsync((confirmed, failure) -> sendDue(), thread);
    }

    private void sendDue() {
        ServiceAnnouncement.Kind next = due;
        due = null;
        sending = false;
        if (next != null) {
            send(next);
        }
    }

    private CompletableFuture<Void> broadcast(ServiceAnnouncement.Kind kind) {
        ServiceAnnouncement announcement = announcement(kind);
        others.noteOwn(announcement);
        return broker.broadcast(ExchangeNames.REGISTRY, announcement.toMessage());
    }

    private ServiceAnnouncement announcement(ServiceAnnouncement.Kind kind) {
        OptionalLong depth = broker.depth(QueueNames.of(service));
        return new ServiceAnnouncement(
                ServiceAnnouncement.VERSION,
                kind,
                id,
                service,
                version,
                startedAt,
                hash,
                kind == ServiceAnnouncement.Kind.HELLO ? operations : List.of(),
                depth.isPresent() ? depth.getAsLong() : null,
                gateway,
                !sharedWithPeers,
                store.get(),
                sensitiveOperations,
                messageLimit,
                schedules.get(),
                cookbooks);
    }
}
