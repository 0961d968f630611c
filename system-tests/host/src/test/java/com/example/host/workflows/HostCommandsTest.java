package com.example.host.workflows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.host.HostApplication;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.GetResponse;
import com.rabbitmq.client.MessageProperties;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.ServiceProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Commands in a process of their own, on a database that outlives them. */
class HostCommandsTest {

    private static final String INBOX = "host.commands";

    @TempDir
    Path folder;

    @Test
    void checkChangesNothingAndCallOnlyMigratesAndCalls() throws Exception {
        var database = new JdbcTemplate(new DriverManagerDataSource(databaseUrl(), "sa", ""));
        try (Connection connection = RabbitNode.shared().connect();
                Channel channel = connection.createChannel()) {
            channel.queueDeclare(INBOX, true, false, false, Map.of());
            channel.basicPublish("", INBOX, MessageProperties.TEXT_PLAIN, "by-message".getBytes(UTF_8));

            command(
                    "check",
                    "--spring.jpa.hibernate.ddl-auto=update",
                    "--spring.sql.init.mode=always",
                    "--spring.sql.init.schema-locations=classpath:db/migration/V1__invoices.sql");
            assertThat(database.queryForList("show tables")).isEmpty();

            command("call", "issue", "--invoice_id", "by-call", "--cents", "5");
            assertThat(database.queryForList("select id from invoice", String.class))
                    .containsExactly("by-call");

            GetResponse waiting = channel.basicGet(INBOX, true);
            assertThat(waiting.getEnvelope().isRedeliver()).isFalse();
        }
    }

    private String databaseUrl() {
        return "jdbc:h2:" + folder.resolve("host");
    }

    private void command(String... words) throws Exception {
        List<String> arguments = new ArrayList<>(List.of(
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                HostApplication.class.getName(),
                "--host.inbox=" + INBOX,
                "--spring.datasource.url=" + databaseUrl(),
                "--spring.datasource.username=sa",
                "--spring.rabbitmq.addresses=" + RabbitNode.shared().url(),
                "--wrapper.storage.url=" + folder.resolve("store").toUri()));
        arguments.addAll(List.of(words));
        Path log = folder.resolve("command.log");
        Process process = ServiceProcess.java(arguments, Map.of())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
            assertThat(process.exitValue()).as(Files.readString(log)).isZero();
        } finally {
            process.destroyForcibly();
        }
    }
}
