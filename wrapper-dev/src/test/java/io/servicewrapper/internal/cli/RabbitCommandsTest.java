package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.discovery.ServiceInfo;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.RabbitNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;

class RabbitCommandsTest {

    @TempDir
    Path dir;

    private final RabbitNode node = RabbitNode.shared();
    private final String service = "shop-" + UUID.randomUUID();

    @Test
    void commandsFollowAndCheckAnotherServiceWithoutJoiningIn() throws Exception {
        String good = write(
                "good.yaml",
                "steps:\n  - {step_id: one, service: %s, operation: echo, input: {name: a}}\n".formatted(service));
        String bad = write(
                "bad.yaml", "steps:\n  - service: %s\n    operation: ehco\n  - service: nowhere\n".formatted(service));
        String own = QueueNames.of("command-" + service);
        try (Connection connection = node.connect();
                Channel channel = connection.createChannel();
                var shop = new SpringApplicationBuilder(CommandFixture.Shop.class)
                        .web(WebApplicationType.NONE)
                        .run(settings(service))) {
            channel.queueDeclare(own, true, false, false, Map.of());
            channel.basicPublish("", own, null, "another run's".getBytes(UTF_8));
            ServiceCatalogue catalogue = shop.getBean(ServiceCatalogue.class);
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> shop.getBean(Broker.class).status().up()
                            && !catalogue.services().isEmpty());

            assertThat(command("run", good, "--timeout=1m").ends(0).err())
                    .containsSubsequence("started    one", "completed  one");
            await().until(() -> !shop.getBean(StepEventSink.class).wanted());
            assertThat(command("check", good, bad).ends(1).out().lines())
                    .satisfiesExactly(
                            line -> assertThat(line).startsWith(bad + ":3: steps[0].operation: "),
                            line -> assertThat(line)
                                    .startsWith(bad + ":4: steps[1].service: ")
                                    .contains("is unknown"));

            assertThat(catalogue.services()).extracting(ServiceInfo::name).containsExactly(service);
            assertThat(channel.basicGet(own, true).getEnvelope().isRedeliver()).isFalse();
        }
    }

    @Test
    void checkKnowsThisServicesContractsBeforeItHasEverRun() throws IOException {
        String steps = "steps:\n  - {service: command-%s, operation: %s}\n";
        String good = write("good.yaml", steps.formatted(service, "refuse"));
        String bad = write("bad.yaml", steps.formatted(service, "ehco"));

        assertThat(command("check", good, bad).ends(1).out().lines())
                .satisfiesExactly(
                        line -> assertThat(line)
                                .startsWith(good + ":1: warning: ")
                                .contains("is not running"),
                        line -> assertThat(line).startsWith(bad + ":2: ").contains("Did you mean \"echo\"?"),
                        line -> assertThat(line).startsWith(bad + ":1: warning: "));
    }

    private CommandFixture command(String... arguments) {
        return CommandFixture.of(Stream.concat(Stream.of(arguments), Stream.of(settings("command-" + service)))
                .toArray(String[]::new));
    }

    private String[] settings(String name) {
        return new String[] {
            "--wrapper.service.name=" + name,
            "--wrapper.mq.url=" + node.url(),
            "--wrapper.storage.url=" + dir.resolve("store").toUri()
        };
    }

    private String write(String name, String text) throws IOException {
        return Files.writeString(dir.resolve(name), text).toString();
    }
}
