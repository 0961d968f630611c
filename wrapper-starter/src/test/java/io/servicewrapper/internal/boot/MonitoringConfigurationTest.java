package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.discovery.ServiceAnnouncer;
import io.servicewrapper.internal.engine.EngineObserver;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.state.StoreIdentity;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

class MonitoringConfigurationTest {

    private final HttpClient client = HttpClient.newHttpClient();
    private final AtomicReference<BrokerStatus> status =
            new AtomicReference<>(new BrokerStatus("embedded", true, "Keeps nothing."));
    private final AtomicReference<Health> ledger =
            new AtomicReference<>(Health.up().withDetail("password", "hunter2").build());
    private ConfigurableApplicationContext context;

    @EnableAutoConfiguration(excludeName = "io.servicewrapper.internal.boot.WrapperAutoConfiguration")
    @Import({SettingsConfiguration.class, MonitoringConfiguration.class, TimeoutWatchdog.class})
    static class Service {}

    @RestController
    static class OwnHealth {
        @GetMapping("/health")
        String health() {
            return "mine";
        }
    }

    @AfterEach
    void stop() {
        context.close();
    }

    @Test
    void healthAndReadinessFollowTheBrokerButLivenessDoesNot() throws Exception {
        start(List.of());
        HttpResponse<String> healthy = send("GET", "/health");
        assertThat(healthy.statusCode()).isEqualTo(200);
        assertThat(healthy.body())
                .startsWith("{\"status\":\"healthy\",\"service\":\"orders\"")
                .contains(
                        "\"broker\":{\"status\":\"healthy\",\"kind\":\"embedded\",\"note\":\"Keeps nothing.\"}",
                        "\"storage\":",
                        "\"handlers\":",
                        "\"ledger\":")
                .doesNotContain("hunter2", "\"rabbit\"");
        assertThat(send("GET", "/actuator/health/readiness").statusCode()).isEqualTo(200);

        ledger.set(Health.down().build());
        assertThat(send("GET", "/health").statusCode()).isEqualTo(503);

        ledger.set(Health.up().build());
        status.set(new BrokerStatus("rabbitmq", false, "Connecting."));
        assertThat(send("GET", "/health").statusCode()).isEqualTo(503);
        assertThat(send("GET", "/actuator/health/readiness").statusCode()).isEqualTo(503);
        assertThat(send("GET", "/actuator/health/liveness").statusCode()).isEqualTo(200);
    }

    @Test
    void whatTheEngineDoesShowsInMetricsAndInStatisticsThatCannotBeReset() throws Exception {
        start(List.of());
        EngineObserver observer = context.getBean(EngineObserver.class);
        observer.stepEnded("pay", null, 1);
        observer.stepEnded("pay", null, 1);
        observer.stepEnded("pay", ErrorType.TIMEOUT, 1);
        observer.stepRetried();
        observer.runEnded(false);
        observer.messageProcessed();

        assertThat(send("GET", "/actuator/prometheus").body())
                .contains(
                        "wrapper_step_seconds_count{operation=\"pay\",outcome=\"success\"} 2",
                        "wrapper_step_seconds_count{operation=\"pay\",outcome=\"timeout\"} 1",
                        "wrapper_workflows_total{status=\"failed\"} 1",
                        "wrapper_retries_total 1",
                        "wrapper_queue_depth{queue=\"orders.workflow\"} 7",
                        "wrapper_handlers_overdue 0");
        assertThat(send("DELETE", "/actuator/wrapper").statusCode()).isEqualTo(405);
        assertThat(send("GET", "/actuator/wrapper").body())
                .contains("{\"processed\":1,\"completed\":0,\"failed\":1,\"retried\":1}");
    }

    @Test
    void anApplicationMayKeepItsOwnHealthRouteTurnMetricsOffAndAllowResets() throws Exception {
        start(
                List.of(OwnHealth.class),
                "--management.endpoint.wrapper.access=unrestricted",
                "--wrapper.monitoring.enabled=no");
        context.getBean(EngineObserver.class).messageProcessed();

        assertThat(send("GET", "/health").body()).isEqualTo("mine");
        assertThat(send("GET", "/actuator/prometheus").body()).contains("jvm_").doesNotContain("wrapper_");
        assertThat(send("DELETE", "/actuator/wrapper").statusCode()).isEqualTo(204);
        assertThat(send("GET", "/actuator/wrapper").body()).contains("\"processed\":0");
    }

    @Test
    void withNoWebServerHandlersAreDownWhileAllAreStuck() {
        start(List.of(), "--spring.main.web-application-type=none", "--wrapper.concurrency=1");
        HealthIndicator handlers = context.getBean("wrapperHandlersHealthIndicator", HealthIndicator.class);
        CompletableFuture<Void> timedOut = new CompletableFuture<>();
        TimeoutWatchdog.Watch watch = context.getBean(TimeoutWatchdog.class).watch(1, () -> timedOut.complete(null));
        timedOut.join();
        String stuck = handlers.health().getStatus().getCode();
        watch.finish();

        assertThat(stuck).isEqualTo("DOWN");
        assertThat(handlers.health().getStatus().getCode()).isEqualTo("UP");
    }

    private void start(List<Class<?>> sources, String... arguments) {
        Broker broker = mock(Broker.class);
        when(broker.status()).thenAnswer(call -> status.get());
        when(broker.depth("orders.workflow")).thenReturn(OptionalLong.of(7));
        context = new SpringApplicationBuilder(Service.class)
                .sources(sources.toArray(Class<?>[]::new))
                .properties("server.port=0", "server.address=127.0.0.1", "wrapper.service.name=orders")
                .initializers(application -> {
                    application.getBeanFactory().registerSingleton("broker", broker);
                    application.getBeanFactory().registerSingleton("store", mock(SharedStore.class));
                    application.getBeanFactory().registerSingleton("storeIdentity", mock(StoreIdentity.class));
                    application.getBeanFactory().registerSingleton("announcer", mock(ServiceAnnouncer.class));
                    application.getBeanFactory().registerSingleton("ledger", (HealthIndicator) ledger::get);
                })
                .run(arguments);
    }

    private HttpResponse<String> send(String method, String path) throws Exception {
        URI address =
                URI.create("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port") + path);
        return client.send(
                HttpRequest.newBuilder(address)
                        .method(method, HttpRequest.BodyPublishers.noBody())
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }
}
