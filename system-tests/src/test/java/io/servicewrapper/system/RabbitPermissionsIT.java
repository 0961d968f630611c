package io.servicewrapper.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.ServiceProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** A service, its command and a gateway, with exactly the permissions that the manual gives them. */
class RabbitPermissionsIT {

    private static final String TOKEN = "secret-of-the-permissions-test";
    private static final String RUN = """
            {"steps": [
              {"type": "wait", "duration": "1s"},
              {"service": "orders", "operation": "good-day", "input": {"name": "Ada"}}]}""";

    private final RabbitNode rabbit = RabbitNode.shared();

    @TempDir
    Path folder;

    @Test
    void theManualsPermissionsAreEnoughAndAMissingOneShowsInHealth() throws Exception {
        rabbit.rabbitmqctl("add_vhost", "shop");
        rabbit.rabbitmqctl("add_user", "orders", "pw");
        rabbit.rabbitmqctl("add_user", "gateway", "pw");
        permitAsInTheManual("gateway");
        rabbit.rabbitmqctl("set_permissions", "-p", "shop", "orders", ".*", "^workflow", ".*");

        try (ServiceProcess gateway = Jars.serve(
                        Jars.SIDECAR,
                        environment("gateway"),
                        "--wrapper.service.name=gateway",
                        "--wrapper.gateway.enabled=true",
                        "--wrapper.gateway.token=" + TOKEN);
                ServiceProcess orders =
                        Jars.serve(Jars.HELLO, environment("orders"), "--wrapper.service.name=orders")) {
            var client = new GatewayClient(gateway.awaitHealthy(), TOKEN);
            orders.awaitHealth(503);
            await().atMost(Duration.ofSeconds(60))
                    .untilAsserted(() -> assertThat(orders.get("/health").body())
                            .contains("lacks the write permission on the exchange amq.default")
                            .doesNotContain("127.0.0.1:" + rabbit.port(), "shop"));

            permitAsInTheManual("orders");
            orders.awaitHealthy();
            int logged = orders.log().length();
            client.awaitService("orders");
            JsonNode record = client.submit(RUN, "first");
            assertThat(record.at("/api_output/message").asString(""))
                    .as(record.toString())
                    .isEqualTo("Good day, Ada!");

            Path cookbook = Files.writeString(folder.resolve("cookbook.json"), RUN);
            Jars.Outcome run = Jars.command(environment("orders"), "run", cookbook.toString());
            assertThat(run.exitCode()).as(run.err()).isZero();
            assertThat(run.err() + gateway.log() + orders.log().substring(logged))
                    .doesNotContain("ACCESS_REFUSED");
        }
    }

    private void permitAsInTheManual(String user) throws Exception {
        Matcher command = Pattern.compile("set_permissions -p shop " + user + "[\\s\\\\]+'(.+)'".repeat(3))
                .matcher(Files.readString(Jars.ROOT.resolve("docs/rabbitmq.md")));
        assertThat(command.find()).as("the manual's command for " + user).isTrue();
        rabbit.rabbitmqctl("set_permissions", "-p", "shop", user, command.group(1), command.group(2), command.group(3));
    }

    private Map<String, String> environment(String user) {
        return Map.of(
                "RABBITMQ_URL",
                "amqp://%s:pw@127.0.0.1:%d/shop".formatted(user, rabbit.port()),
                "STORAGE_URL",
                folder.resolve("store").toUri().toString());
    }
}
