package io.servicewrapper.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import com.zaxxer.hikari.HikariDataSource;
import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.testservers.PostgresServer;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class HistoryConfigurationTest {
    private static final List<BrokerMessage> FAILED = List.of(
            new BrokerMessage("{\"workflow_id\": \"a\", \"status\": \"failed\"}".getBytes(UTF_8), null, null, null));

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"wrapper.gateway.history", "spring.datasource"})
    void urlPutsTheHistoryInPostgres(String prefix) throws SQLException {
        String url = PostgresServer.shared().newDatabase();

        assertThat(outlivesARestart(gateway(Broker.class)
                        .withPropertyValues(prefix + ".url=" + url, prefix + ".username=postgres")))
                .isTrue();
    }

    @Test
    void applicationsDataSourceIsUsedAndItsSchemaLeftAlone() throws SQLException {
        try (HikariDataSource source = new HikariDataSource()) {
            source.setJdbcUrl(PostgresServer.shared().newDatabase());
            source.setUsername(PostgresServer.USER);

            assertThat(outlivesARestart(gateway(Broker.class)
                            .withBean(DataSource.class, () -> source, bean -> bean.setDestroyMethodName(""))))
                    .isTrue();
            try (Connection connection = source.getConnection();
                    ResultSet tables = connection.getMetaData().getTables(null, "public", "%", null)) {
                assertThat(tables.next()).isFalse();
                assertThat(connection.getSchema()).isEqualTo("public");
            }
        }
    }

    @Test
    void onlyARealBrokerWithoutADatabaseWarnsAndKeepsDeadLetters(CapturedOutput output) {
        assertThat(outlivesARestart(gateway(Broker.class).withPropertyValues("spring.datasource.url=jdbc:h2:mem:")))
                .isFalse();
        assertThat(output).doesNotContain("no database");

        assertThat(outlivesARestart(gateway(RabbitBroker.class))).isTrue();
        assertThat(output).contains("no database");
    }

    @Test
    void wrongUrlStopsTheStart() {
        gateway(Broker.class)
                .withPropertyValues("wrapper.gateway.history.url=postgres://me:secret@127.0.0.1/runs")
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContaining("wrapper.gateway.history.url")
                        .hasMessageNotContaining("secret"));
    }

    private ApplicationContextRunner gateway(Class<? extends Broker> broker) {

        return new ApplicationContextRunner()
                .withUserConfiguration(HistoryConfiguration.class)
                .withInitializer(context -> {
                    WrapperProperties properties =
                            Binder.get(context.getEnvironment()).bindOrCreate("wrapper", WrapperProperties.class);
                    var beans = context.getBeanFactory();
                    beans.registerSingleton("properties", properties);
                    beans.registerSingleton("broker", mock(broker));
                    beans.registerSingleton(
                            "store",
                            new SharedStore(new DirectoryStore(folder), properties.content(), properties.state()));
                });
    }

    private static boolean outlivesARestart(ApplicationContextRunner gateway) {
        AtomicBoolean found = new AtomicBoolean();
        gateway.run(context -> context.getBean(RunHistory.class).store(FAILED));
        gateway.run(
                context -> found.set(context.getBean(RunHistory.class).find("a").isPresent()));
        return found.get();
    }
}
