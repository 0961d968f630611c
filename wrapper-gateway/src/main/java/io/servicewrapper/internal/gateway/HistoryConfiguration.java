package io.servicewrapper.internal.gateway;

import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.storage.RetentionSweep;
import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.boot.settings.HistorySettings;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.gateway.history.DeadLetterStore;
import io.servicewrapper.internal.gateway.history.MemoryRunStore;
import io.servicewrapper.internal.gateway.history.PostgresRunStore;
import io.servicewrapper.internal.gateway.history.PostgresRunStoreFactory;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.gateway.history.RunStore;
import io.servicewrapper.internal.port.Broker;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;

/** Wires the history: in PostgreSQL if there is one, and else in memory. */
@Configuration(proxyBeanMethods = false)
class HistoryConfiguration {
    private static final Logger log = LoggerFactory.getLogger(HistoryConfiguration.class);
    private static final String BOOT = "spring.datasource.";

    @Bean
    RunHistory wrapperHistory(
            WrapperProperties properties,
            Environment environment,
            ObjectProvider<DataSource> sources,
            ObjectProvider<DeadLetterStore> deadLetters) {
        HistorySettings settings = properties.gateway().history();
        RunStore store = database(settings, environment, sources)
                .orElseGet(() -> memory(settings, deadLetters.getIfAvailable()));
        return new RunHistory(store, Clock.systemUTC(), settings.searchTimeout());
    }

    /** The embedded broker forgets its runs at a restart, so its dead letters need not outlive one. */
    @Bean
    @Nullable
    DeadLetterStore wrapperDeadLetters(Broker broker, SharedStore store, WrapperProperties properties) {
        return broker instanceof RabbitBroker
                ? new DeadLetterStore(store.objects(), properties.state().bucket())
                : null;
    }

    @Bean
    RetentionSweep wrapperHistorySweep(RunHistory history, WrapperProperties properties) {
        Duration retention = properties.gateway().history().retention();
        return RetentionSweep.of("history", retention, () -> history.expire(retention));
    }

    private static Optional<RunStore> database(
            HistorySettings settings, Environment environment, ObjectProvider<DataSource> sources) {
        if (settings.url() != null && !settings.url().isBlank()) {
            return Optional.of(PostgresRunStoreFactory.open(
                    "wrapper.gateway.history.url", settings.url(), settings.username(), settings.password()));
        }
        DataSource own = sources.getIfUnique();
        if (own != null && PostgresRunStoreFactory.isPostgres(own)) {
            return Optional.of(new PostgresRunStore(own, () -> {}));
        }
        // Without Boot's JDBC starter, as in the sidecar, these settings make no DataSource.
        return Optional.ofNullable(environment.getProperty(BOOT + "url"))
                .filter(url -> PostgresRunStoreFactory.isPostgres(url))
                .map(url -> PostgresRunStoreFactory.open(
                        BOOT + "url",
                        url,
                        environment.getProperty(BOOT + "username"),
                        environment.getProperty(BOOT + "password")));
    }

    private static RunStore memory(HistorySettings settings, @Nullable DeadLetterStore deadLetters) {
        if (deadLetters != null) {
            log.warn(
                    "The gateway has no database, so it keeps the history of the last {} runs in memory, and only"
                            + " failed records outlive a restart. Set wrapper.gateway.history.url to a PostgreSQL database",
                    settings.memoryRuns());
        }
        return new MemoryRunStore(settings.memoryRuns(), settings.memorySize().toBytes(), deadLetters);
    }
}
