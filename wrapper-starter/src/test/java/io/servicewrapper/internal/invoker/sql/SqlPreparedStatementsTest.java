package io.servicewrapper.internal.invoker.sql;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.servicewrapper.internal.boot.settings.DatabaseSettings;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.external.ExternalFixture;
import io.servicewrapper.testservers.PgBouncerServer;
import io.servicewrapper.testservers.PostgresServer;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import tools.jackson.databind.JsonNode;

/** Left to itself, PostgreSQL's driver prepares a statement on the server at its fifth use. */
class SqlPreparedStatementsTest {
    private static final int USES = 8;

    private static String url;

    private final Map<String, DatabaseSettings> settings =
            new HashMap<>(Map.of("own", new DatabaseSettings(url, PostgresServer.USER, "", 1)));
    private final DefaultListableBeanFactory beans = new DefaultListableBeanFactory();

    @AutoClose
    private final HikariDataSource bean = new HikariDataSource();

    @AutoClose
    private final SqlKind kind = new SqlKind(settings, beans, RunLimits.DEFAULTS);

    private final JdbcTemplate application = new JdbcTemplate(bean);
    private final JdbcTemplate migrator = new JdbcTemplate(new DriverManagerDataSource(url, PostgresServer.USER, ""));

    @BeforeAll
    static void createDatabase() throws SQLException {
        url = PostgresServer.shared().newDatabase();
    }

    @BeforeEach
    void declareBean() {
        bean.setJdbcUrl(url);
        bean.setUsername(PostgresServer.USER);
        bean.setMaximumPoolSize(1);
        beans.registerSingleton("bean", bean);
    }

    private ExternalFixture start(String source, String query) {
        return new ExternalFixture(kind)
                .start("{'input': {'skip': {'description': 'any'}}, 'external': {'type': 'sql', 'datasource': '"
                        + source + "', 'query': '" + query + "'}}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"own", "bean"})
    void aValueKeepsItsText(String source) {
        ExternalFixture service = start(
                source,
                "select timetz `09:30+02` a, point(1, 2) b, box `(2,2),(0,0)` c, time `24:00` d, time `01:02:03.456789` e,"
                        + " array[point(1, 2)] f, array[timetz `09:30+02`] g, 1e10::float8 h, array[1e10::float8] i,"
                        + " date `0044-03-15 BC` j, 1.50 k, `[2:3]={1,2}`::int[] l, array[`hi`::bytea] m");
        JsonNode first = service.call("{}");

        assertThat(first.at("/rows/0/a").stringValue()).isEqualTo("09:30:00+02");
        assertThat(first.at("/rows/0/b").stringValue()).isEqualTo("(1,2)");
        for (int i = 0; i < USES; i++) {
            assertThat(service.call("{}")).hasToString(first.toString());
        }
    }

    @Test
    void theApplicationGetsItsConnectionBackAsItWas() throws SQLException {
        start("bean", "select 1").call("{}");
        start("bean", "select 1 / 0").failure("{}");

        try (Connection connection = bean.getConnection()) {
            assertThat(connection.unwrap(PGConnection.class).getPrepareThreshold())
                    .isEqualTo(5);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"own", "bean"})
    void aMigrationFailsNoCall(String source) {
        application.execute("create table migrated_" + source + " as select 1 as a");
        ExternalFixture service = start(source, "select * from migrated_" + source);
        for (int i = 0; i < USES; i++) {
            service.call("{}");
        }
        migrator.execute("alter table migrated_" + source + " add b int default 2");

        assertThat(service.call("{}")).isEqualTo(json("{'rows': [{'a': 1, 'b': 2}]}"));
    }

    @Test
    void aPlanThatTheApplicationHasCachedPassesOnARetry() {
        application.execute("create table shared as select 1 as a");
        for (int i = 0; i < USES; i++) {
            application.query(connection -> connection.prepareStatement("select * from shared"), row -> {});
        }
        ExternalFixture service = start("bean", "select * from shared");
        migrator.execute("alter table shared add b int default 2");

        assertThat(service.failure("{}"))
                .extracting(Failure::code, Failure::type)
                .containsExactly("SQL_ERROR", ErrorType.TRANSIENT);
        assertThat(service.call("{}")).isEqualTo(json("{'rows': [{'a': 1, 'b': 2}]}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            select count(*) from pg_class for update | 0A000 | BUSINESS
            prepare taken as select 2                | 42P05 | TRANSIENT
            execute missing                          | 26000 | TRANSIENT
            """)
    void onlyAFaultOfAPreparedStatementIsTransient(String query, String state, ErrorType type) {
        application.execute("prepare taken as select 1");
        Failure failure = start("bean", query).failure("{}");

        assertThat(failure.message()).contains(state);
        assertThat(failure.type()).isEqualTo(type);
    }

    @Test
    void noCallFailsBehindPgBouncer() throws IOException {
        try (PgBouncerServer pooler = PgBouncerServer.before(PostgresServer.shared())) {
            settings.put("own", new DatabaseSettings(pooler.url(url), PostgresServer.USER, "", 1));
            bean.setJdbcUrl(pooler.url(url));
            String query = "select n, array[point(n, 0)] p from generate_series(1, 150) n where n <> all(:skip)";
            List<ExternalFixture> services = List.of(start("own", query), start("bean", query));

            for (int i = 0; i < USES; i++) {
                for (ExternalFixture service : services) {
                    assertThat(service.call("{'skip': [1]}").path("rows")).hasSize(149);
                }
            }
        }
    }
}
