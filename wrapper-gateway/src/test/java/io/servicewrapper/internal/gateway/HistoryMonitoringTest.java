package io.servicewrapper.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.TcpProxy;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;

class HistoryMonitoringTest {
    private final HttpClient http = HttpClient.newHttpClient();

    @TempDir
    Path folder;

    @AutoClose
    private ConfigurableApplicationContext context;

    @EnableAutoConfiguration
    static class GatewayAlone {}

    @EnableAutoConfiguration
    static class WithSteps {
        @OperationHandler("read")
        void read() {}
    }

    private void start(Class<?> application, String url) {
        context = SpringApplication.run(
                application,
                "--server.address=127.0.0.1",
                "--server.port=0",
                "--wrapper.service.name=watched",
                "--wrapper.mq.url=",
                "--wrapper.storage.url=" + folder.toUri(),
                "--wrapper.gateway.enabled=true",
                "--wrapper.gateway.token=a-token-that-is-long-enough",
                "--wrapper.gateway.history.url=" + url,
                "--wrapper.gateway.history.username=" + PostgresServer.USER);
    }

    private HttpResponse<String> get(String path) throws Exception {
        URI uri = URI.create("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + path);
        return http.send(HttpRequest.newBuilder(uri).build(), HttpResponse.BodyHandlers.ofString());
    }

    private void awaitHistory(String status, int httpStatus, String gauge) {
        await().atMost(Duration.ofSeconds(60)).untilAsserted(() -> {
            HttpResponse<String> health = get("/health");
            assertThat(Json.read(health.body())
                            .at("/dependencies/history/status")
                            .asString(""))
                    .isEqualTo(status);
            assertThat(health.statusCode()).isEqualTo(httpStatus);
            assertThat(get("/actuator/health").statusCode()).isEqualTo(httpStatus);
            assertThat(get("/actuator/prometheus").body()).contains("wrapper_history_up " + gauge);
        });
    }

    @Test
    void anIdleServiceWithStepsShowsAnOutageAndStaysInService() throws Exception {
        int port = PostgresServer.shared().port();
        try (TcpProxy proxy = new TcpProxy(port)) {
            start(WithSteps.class, PostgresServer.shared().newDatabase().replace(":" + port, ":" + proxy.port()));
            awaitHistory("healthy", 200, "1");
            proxy.refuse();

            awaitHistory("unhealthy", 200, "0");
            assertThat(get("/health").body()).doesNotContain("127.0.0.1", String.valueOf(proxy.port()));
            assertThat(get("/actuator/health/readiness").statusCode()).isEqualTo(200);

            proxy.resume();
            awaitHistory("healthy", 200, "1");
        }
    }

    @Test
    void aGatewayAloneIsUnhealthyWhileItsDatabaseAnswersButStoresNothing() throws Exception {
        String url = PostgresServer.shared().newDatabase();
        start(GatewayAlone.class, url);
        awaitHistory("healthy", 200, "1");
        try (Connection connection = DriverManager.getConnection(url, PostgresServer.USER, "");
                Statement statement = connection.createStatement()) {
            statement.execute("alter table wrapper_history.runs add check (false)");
        }
        List<BrokerMessage> records = List.of(new BrokerMessage(
                "{\"workflow_id\": \"a\", \"status\": \"failed\"}".getBytes(UTF_8), null, null, null));

        await().atMost(Duration.ofSeconds(60)).untilAsserted(() -> {
            assertThatThrownBy(() -> context.getBean(RunHistory.class).store(records))
                    .isInstanceOf(FailureException.class);
            assertThat(get("/health").statusCode()).isEqualTo(503);
        });
        assertThat(get("/actuator/health/readiness").statusCode()).isEqualTo(200);
    }
}
