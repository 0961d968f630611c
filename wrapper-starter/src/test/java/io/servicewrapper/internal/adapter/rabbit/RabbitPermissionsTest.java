package io.servicewrapper.internal.adapter.rabbit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.RabbitNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RabbitPermissionsTest {

    private static final Duration PATIENCE = Duration.ofSeconds(40);
    private static final BrokerMessage ORDER = new BrokerMessage("order".getBytes(UTF_8), null, null, null);

    /** A user who has every permission but one, on the resources whose names start so. */
    private record Gap(String user, String vhost, String right, String resource, String note) {
        String pattern(String wanted) {
            return wanted.equals(right) ? "^(?!" + resource + ")" : ".*";
        }

        String grant() {
            return permit(user, vhost, pattern("configure"), pattern("write"), pattern("read"));
        }
    }

    private final RabbitNode node = RabbitNode.shared();
    private final List<RabbitBroker> brokers = new ArrayList<>();

    @AfterEach
    void close() {
        brokers.forEach(RabbitBroker::close);
    }

    @Test
    void healthNamesEachMissingPermissionUntilItIsGranted() throws Exception {
        List<Gap> gaps = List.of(
                gap("write", "amq.default", "write permission on the exchange amq.default"),
                gap("write", "workflow.cancel$", "write permission on the exchange workflow.cancel"),
                gap("write", "workflow.events$", "write permission on the exchange workflow.events"),
                gap("write", "workflow.results", "write permission on the exchange workflow.results"),
                gap("write", "workflow.cancel.", "write permission on the queue workflow.cancel.<uuid>"),
                gap("read", "workflow.registry$", "read permission on the exchange workflow.registry"),
                gap("read", "workflow.completed", "read permission on the queue workflow.completed"),
                gap("configure", "workflow.results", "configure permission on the exchange workflow.results"),
                gap("configure", "workflow.cancel.", "configure permission on the queue workflow.cancel.<uuid>"),
                gap("configure", "workflow.reply", "configure permission on the queue workflow.reply.<uuid>"),
                gap("read", "workflow.reply", "read permission on the queue workflow.reply.<uuid>"),
                new Gap("tierless", "fresh", "read", "workflow.delay", "read permission on the queue workflow.delay."));
        eval(
                List.of(addVhost("gaps"), addVhost("fresh"), addUser("stranger")),
                gaps.stream()
                        .map(gap -> addUser(gap.user()) + ", " + gap.grant())
                        .toList());

        for (Gap gap : gaps) {
            RabbitBroker broker = connect(gap.user(), gap.vhost());
            broker.listen(ExchangeNames.CANCEL, () -> {}, message -> {});
            broker.listen(ExchangeNames.REGISTRY, () -> {}, message -> {});
            broker.consume(QueueNames.COMPLETED, Delivery::acknowledge);
            var unused = broker.openReplyQueue(message -> {});
            awaitNote(broker, gap.note());
            assertThat(broker.status().publicNote()).doesNotContain("127.0.0.1", gap.user(), gap.vhost());
        }
        awaitNote(connect("stranger", "gaps"), "no permissions in the virtual host");

        eval(
                List.of(permitAll("stranger", "gaps")),
                gaps.stream().map(gap -> permitAll(gap.user(), gap.vhost())).toList());
        await().atMost(PATIENCE)
                .until(() -> brokers.stream().allMatch(broker -> broker.status().up()));
    }

    @Test
    void aPermissionThatIsTakenAwayLosesNoMessageAndCountsNoCrash() throws Exception {
        eval(List.of(addVhost("revoked"), addUser("clerk")), List.of(permitAll("clerk", "revoked")));
        RabbitBroker broker = connect("clerk", "revoked");
        BlockingQueue<Delivery> deliveries = new LinkedBlockingQueue<>();
        broker.consume("clerk.workflow", delivery -> {
            if (delivery.begin()) {
                deliveries.add(delivery);
            }
        });
        broker.publish("clerk.workflow", ORDER).get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        assertThat(deliveries.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isNotNull();

        eval(List.of(), List.of(permit("clerk", "revoked", ".*", "^(?!workflow.results)", ".*")));
        assertThat(broker.broadcast(ExchangeNames.RESULTS, ORDER)).failsWithin(PATIENCE);
        awaitNote(broker, "write permission on the exchange workflow.results");
        assertThat(node.rabbitmqctl("list_queues", "-p", "revoked", "name", "messages_ready", "consumers"))
                .contains("clerk.workflow\t1\t0");
        assertThat(deliveries).isEmpty();

        eval(List.of(), List.of(permitAll("clerk", "revoked")));
        Delivery again = deliveries.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        assertThat(again).isNotNull();
        assertThat(again.message().body()).isEqualTo(ORDER.body());
        assertThat(again.crashes()).isZero();
    }

    private static Gap gap(String right, String resource, String note) {
        return new Gap("user" + Integer.toHexString(note.hashCode()), "gaps", right, resource, note);
    }

    private RabbitBroker connect(String user, String vhost) {
        var broker = new RabbitBroker(
                RabbitEndpoint.fromUrl("amqp://%s:pw@127.0.0.1:%d/%s".formatted(user, node.port(), vhost)),
                new RabbitOptions(user, false, false, 10, PATIENCE, 1 << 20));
        brokers.add(broker);
        return broker;
    }

    private static void awaitNote(RabbitBroker broker, String note) {
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(broker.status().publicNote()).contains(note));
        assertThat(broker.status().up()).isFalse();
    }

    /** One call for all, since each start of rabbitmqctl takes a second. */
    private void eval(List<String> first, List<String> then) throws Exception {
        node.rabbitmqctl(
                "eval", Stream.concat(first.stream(), then.stream()).collect(Collectors.joining(", ", "", ".")));
    }

    private static String addVhost(String vhost) {
        return "rabbit_vhost:add(<<\"%s\">>, <<\"test\">>)".formatted(vhost);
    }

    private static String addUser(String user) {
        return "rabbit_auth_backend_internal:add_user(<<\"%s\">>, <<\"pw\">>, <<\"test\">>)".formatted(user);
    }

    private static String permitAll(String user, String vhost) {
        return permit(user, vhost, ".*", ".*", ".*");
    }

    private static String permit(String... userVhostAndPatterns) {
        return "rabbit_auth_backend_internal:set_permissions(<<\"" + String.join("\">>, <<\"", userVhostAndPatterns)
                + "\">>, <<\"test\">>)";
    }
}
