package io.servicewrapper.internal.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** What the registry and step events do on every broker. */
abstract class RegistryContract {

    private static final Duration PATIENCE = Duration.ofSeconds(30);

    final String service = "service-" + UUID.randomUUID();
    private final Deque<Runnable> cleanUp = new ArrayDeque<>();
    private final SettableClock clock = new SettableClock();
    Broker broker;

    abstract Broker newBroker();

    @BeforeEach
    void connect() {
        broker = newBroker();
        cleanUp.push(broker::close);
        await().atMost(PATIENCE).until(() -> broker.status().up());
    }

    @AfterEach
    void close() {
        cleanUp.forEach(Runnable::run);
    }

    @Test
    void aLateListenerAsksAndThenSeesInstancesComeAndGo() {
        ServiceAnnouncer first = announcer("1.0", ServiceAnnouncement.HEARTBEAT, any -> {});
        ServiceCatalogue early = LiveServiceCatalogue.listening(broker, clock);
        awaitVersions(early, "1.0");

        ServiceCatalogue late = LiveServiceCatalogue.listening(broker, clock);
        awaitVersions(late, "1.0");
        assertThat(check(late, service, "gret").faults())
                .extracting(DocumentFault::path)
                .containsExactly("steps[0].operation");
        assertThat(info(late).operations()).extracting(OperationInfo::name).containsExactly("greet");

        ServiceAnnouncer second = announcer("2.0", ServiceAnnouncement.HEARTBEAT, any -> {});
        awaitVersions(late, "1.0", "2.0");
        first.stop();
        second.stop();
        awaitVersions(late);
        assertThat(check(late, service, "greet").faults()).isEmpty();
        assertThat(check(late, service, "greet").warnings().toString()).contains("is down");
    }

    @Test
    void aSilentInstanceExpiresAndHeartbeatsKeepAnother() {
        ServiceCatalogue catalogue = LiveServiceCatalogue.listening(broker, clock);
        announcer("silent", Duration.ofDays(1), any -> {});
        announcer("alive", Duration.ofMillis(50), any -> {});
        awaitVersions(catalogue, "silent", "alive");

        await().atMost(PATIENCE).untilAsserted(() -> {
            clock.millis.addAndGet(ServiceAnnouncement.EXPIRY.toMillis() / 2);
            assertThat(info(catalogue).instances())
                    .extracting(ServiceInfo.Instance::version)
                    .containsExactly("alive");
            assertThat(info(catalogue).queueDepth()).isZero();
        });
    }

    @Test
    void anUnknownHashIsAskedForAndWhatIsUnreadableIsIgnored() {
        ServiceCatalogue catalogue = LiveServiceCatalogue.listening(broker, clock);
        List<String> asked = new CopyOnWriteArrayList<>();
        AtomicBoolean listening = new AtomicBoolean();
        broker.listen(
                ExchangeNames.REGISTRY,
                () -> listening.set(true),
                message -> ServiceAnnouncement.read(message)
                        .filter(heard -> heard.kind() == ServiceAnnouncement.Kind.ASK)
                        .ifPresent(heard -> asked.add(heard.instance())));
        await().atMost(PATIENCE).untilTrue(listening);

        String beat =
                "{'version':%d,'kind':'HEARTBEAT','instance':'i%1$d','service':'%s','service_version':'v%1$d','contracts':'h'}";
        for (String body :
                List.of("", "[", "null", "{'version':1}", beat.formatted(2, service), beat.formatted(1, service))) {
            broker.broadcast(
                            ExchangeNames.REGISTRY,
                            new BrokerMessage(body.replace('\'', '"').getBytes(UTF_8), null, null, null))
                    .join();
        }

        await().atMost(PATIENCE).until(() -> asked.contains("i1"));
        awaitVersions(catalogue, "v1");
        assertThat(check(catalogue, service, "anything").faults()).isEmpty();
    }

    @Test
    void aServiceThatWasNeverHeardIsUnknownOnlyIfItHasNoQueue() {
        ServiceCatalogue catalogue = LiveServiceCatalogue.listening(broker, clock);

        assertThat(check(catalogue, service, "greet").faults()).isEmpty();
        assertThat(check(catalogue, service, "greet").warnings().toString()).contains("has a queue");
        assertThat(check(catalogue, "nobody", "greet").faults())
                .extracting(DocumentFault::path)
                .containsExactly("steps[0].service");
        assertThat(broker.status().up()).isTrue();
    }

    @Test
    void othersLearnOfASharedQueueAMessageLimitAndSensitiveInput() {
        ServiceDirectory directory =
                announcer("1.0", ServiceAnnouncement.HEARTBEAT, any -> {}).others();
        Contract login = Contract.named("login").withHandling(null, List.of("password"));
        ServiceAnnouncer moved = new ServiceAnnouncer(
                broker,
                new OperationRegistry("moved", List.of(new Operation(login, (input, call) -> input, true))),
                "1.0",
                clock,
                any -> {});
        moved.announceMessageLimit(1234);
        moved.announceSharedQueue();
        cleanUp.push(moved::stop);
        moved.start();

        await().atMost(PATIENCE)
                .until(() -> directory.hasSensitiveInput("moved", "login") && directory.takesRunsDirectly(service));
        assertThat(directory.largestMessageLimit()).isEqualTo(1234);
        assertThat(directory.keepsLedger("moved")).isFalse();
        assertThat(directory.takesRunsDirectly("moved")).isFalse();
    }

    @Test
    void eventsFlowOnlyWhileAGatewayIsAnnounced() {
        ServiceAnnouncer gateway = announcer("gateway", ServiceAnnouncement.HEARTBEAT, any -> {});
        List<StepEvent> heard = new CopyOnWriteArrayList<>();
        new StepEventReceiver(broker, gateway::becomeGateway).subscribe(heard::addAll);
        StepEventSender sender = new StepEventSender(broker);
        cleanUp.push(sender::close);
        announcer("worker", ServiceAnnouncement.HEARTBEAT, sender::setWanted);
        await().atMost(ServiceAnnouncement.HEARTBEAT.dividedBy(2)).until(sender::wanted);

        StepEvent event = new StepEvent(
                "wf", NullNode.getInstance(), 0, "a", "", StepEvent.Kind.STARTED, service, null, 1, 5, 0, null);
        sender.offer(event);
        await().atMost(PATIENCE).untilAsserted(() -> assertThat(heard).containsExactly(event));

        gateway.stop();
        await().atMost(PATIENCE).until(() -> !sender.wanted());
    }

    ServiceAnnouncer announcer(String version, Duration heartbeat, Consumer<Boolean> onGateways) {
        return announcer(broker, version, heartbeat, onGateways);
    }

    ServiceAnnouncer announcer(Broker through, String version, Duration heartbeat, Consumer<Boolean> onGateways) {
        OperationRegistry operations = new OperationRegistry(
                service, List.of(new Operation(Contract.named("greet"), (input, call) -> input, true)));
        ServiceAnnouncer announcer = new ServiceAnnouncer(through, operations, version, clock, onGateways, heartbeat);
        cleanUp.push(announcer::stop);
        announcer.start();
        return announcer;
    }

    void awaitVersions(ServiceCatalogue catalogue, String... versions) {
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(info(catalogue).instances())
                        .extracting(ServiceInfo.Instance::version)
                        .containsExactlyInAnyOrder(versions));
    }

    private ServiceInfo info(ServiceCatalogue catalogue) {
        return catalogue.services().stream()
                .filter(each -> each.name().equals(service))
                .findFirst()
                .orElseThrow(() -> new AssertionError("The service is not known"));
    }

    private static CheckResult check(ServiceCatalogue catalogue, String service, String operation) {
        ObjectNode cookbook = Json.object();
        cookbook.putArray("steps").addObject().put("service", service).put("operation", operation);
        return catalogue.check(Cookbook.checked(cookbook, RunLimits.DEFAULTS));
    }

    private static final class SettableClock extends Clock {
        final AtomicLong millis = new AtomicLong(1_000_000);

        @Override
        public Instant instant() {
            return Instant.ofEpochMilli(millis.get());
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            return this;
        }
    }
}
