package io.servicewrapper.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.Workflows;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

/** The settings name a broker and a store, at a socket that never answers. */
@WorkflowTest
@SpringBootTest(properties = "wrapper.service.name=shop")
class WorkflowTestTest {

    private static final String MAIL = "steps: [{step_id: send, service: mail, operation: send}]";

    private static ServerSocketChannel socket;

    @Autowired
    Scenario scenario;

    @Autowired
    Workflows workflows;

    @DynamicPropertySource
    static void servers(DynamicPropertyRegistry settings) throws IOException {
        socket = ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        socket.configureBlocking(false);
        int port = socket.socket().getLocalPort();
        settings.add("wrapper.mq.url", () -> "amqp://127.0.0.1:" + port);
        settings.add("wrapper.storage.url", () -> "http://127.0.0.1:" + port);
        settings.add("wrapper.state.url", () -> "jdbc:postgresql://127.0.0.1:" + port + "/state");
    }

    @AfterAll
    static void nothingHasConnected() throws IOException {
        try (ServerSocketChannel listening = socket) {
            assertThat(listening.accept()).isNull();
        }
    }

    @Test
    void theConfiguredBrokerAndStoreAreNeverMade(@Autowired ApplicationContext context) {
        assertThat(context.getBeansOfType(Broker.class).values())
                .singleElement()
                .matches(broker -> broker.status().kind().equals("embedded"));
        assertThat(context.getBeansOfType(ObjectStore.class).values())
                .singleElement()
                .isInstanceOf(DirectoryStore.class);
    }

    @Test
    void nothingIsAnnounced(@Autowired ApplicationContext context) {
        assertThat(context.getBean("wrapperRegistry", SmartLifecycle.class).isRunning())
                .isFalse();
    }

    @Test
    void theApplicationsClockIsNeitherUsedNorReplaced(@Autowired Clock own) {
        scenario.stub("mail", "send", null);
        scenario.advance(Duration.ofDays(1));

        Instant completed =
                Instant.parse(scenario.start(MAIL).record().path("completed_at").asString());

        assertThat(own).isSameAs(Shop.OWN_CLOCK);
        assertThat(completed)
                .isEqualTo(scenario.clock().instant())
                .isAfter(Instant.now().plus(Duration.ofHours(23)));
    }

    @RepeatedTest(2)
    void aTestSeesNothingOfAnEarlierOne() {
        assertThat(scenario.runs()).isEmpty();
        assertThat(scenario.clock().instant()).isBeforeOrEqualTo(Instant.now());
        ScenarioRun unstubbed = scenario.start("workflow_id: unstubbed\n" + MAIL);
        assertThat(unstubbed.calls()).isEmpty();
        assertThatThrownBy(unstubbed::record).hasMessageContaining("UNKNOWN_SERVICE");
        ScenarioRun run = scenario.start(
                "{\"workflow_id\": \"same\", \"steps\": [{\"type\": \"signal\", \"name\": \"a\"}, {\"type\": \"signal\", \"name\": \"b\"}]}");
        assertThatThrownBy(run::record).hasMessageContaining("signal \"a\"");

        scenario.stub("mail", "send", null);
        run.signal("a", null);
        run.cancel();
        scenario.advance(Duration.ofMinutes(1));
        scenario.start("steps: [{type: wait, duration: 30s}]");

        assertThat(run.record().path("error_code").asString()).isEqualTo("CANCELLED");
        assertThat(unstubbed.calls()).hasSize(1);
    }

    @RepeatedTest(2)
    void aHandlerMayWaitForARunThatItStarts() {
        scenario.stub("mail", "send", Map.of("id", 7));

        ScenarioRun run = scenario.start("steps: [{service: shop, operation: delegate}]");

        assertThat(run.output().path("id").asInt()).isEqualTo(7);
        assertThat(scenario.runs()).hasSize(2).startsWith(run);
    }

    @Test
    void runsThatTheApplicationStartsAreInTheScenario() {
        String id = workflows
                .submit("{\"steps\": [{\"type\": \"signal\", \"name\": \"go\"}]}")
                .join();

        ScenarioRun run = scenario.runs().get(0);
        run.signal("go", "now");

        assertThat(run.id()).isEqualTo(id);
        assertThat(run.output().asString()).isEqualTo("now");
    }

    @Nested
    class InANestedClass {

        @BeforeEach
        void stub() {
            scenario.stub("mail", "send", Map.of("id", 1));
        }

        @Test
        void stubsFromBeforeEachHold() {
            assertThat(scenario.start(MAIL).output().path("id").asInt()).isEqualTo(1);
        }
    }
}
