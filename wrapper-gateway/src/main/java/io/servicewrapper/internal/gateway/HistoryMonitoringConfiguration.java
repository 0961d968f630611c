package io.servicewrapper.internal.gateway;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.monitoring.HealthReport;
import io.servicewrapper.internal.monitoring.StorageProbe;
import io.servicewrapper.internal.operation.OperationRegistry;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Wires the health check and the metric of the history. */
@Configuration(proxyBeanMethods = false)
class HistoryMonitoringConfiguration {

    /** Steps need no history, so a service that has operations must not be taken out of service for it. */
    @Bean
    HealthIndicator wrapperHistoryHealthIndicator(RunHistory history, ObjectProvider<OperationRegistry> operations) {
        StorageProbe probe = new StorageProbe("history", history::check, Health.up()::build, Duration.ofSeconds(2));
        return () -> {
            Health health = probe.health();
            boolean degraded = !health.getStatus().equals(Status.UP)
                    && operations.stream().anyMatch(each -> !each.all().isEmpty());
            return degraded
                    ? Health.status(HealthReport.DEGRADED)
                            .withDetails(health.getDetails())
                            .build()
                    : health;
        };
    }

    @Bean
    MeterBinder wrapperHistoryMeters(
            WrapperProperties properties, @Qualifier("wrapperHistoryHealthIndicator") HealthIndicator history) {
        return registry -> {
            if (properties.monitoring().enabled()) {
                Gauge.builder("wrapper.history.up", () -> isUp(history.health()) ? 1 : 0)
                        .description("Whether the history can store final records")
                        .register(registry);
            }
        };
    }

    private static boolean isUp(@Nullable Health health) {
        return health != null && health.getStatus().equals(Status.UP);
    }
}
