package io.servicewrapper.internal.invoker.sql;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.boot.settings.DatabaseSettings;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.invoker.external.ExternalFixture;
import io.servicewrapper.testservers.PostgresServer;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import tools.jackson.databind.JsonNode;

class SqlKindTest {
    @AutoClose
    private static PostgresServer postgres;

    private static String url;
    private static DriverManagerDataSource source;
    private static JdbcTemplate database;

    private final Map<String, DatabaseSettings> settings =
            new HashMap<>(Map.of("shop", new DatabaseSettings(url, PostgresServer.USER, "", 1)));
    private final DefaultListableBeanFactory beans = new DefaultListableBeanFactory();

    @AutoClose
    private final SqlKind kind = new SqlKind(settings, beans, new RunLimits(1 << 20, 200, 32, 10, 10, 10, 100_000));

    private final ExternalFixture service = new ExternalFixture(kind);

    @BeforeAll
    static void connect() throws SQLException {
        postgres = PostgresServer.launch();
        url = postgres.newDatabase();
        source = new DriverManagerDataSource(url, PostgresServer.USER, "");
        database = new JdbcTemplate(source);
        database.execute("""
                create table people (name text primary key, age int check (age >= 0));
                create table things (id uuid, price numeric, born date, seen timestamptz, doc jsonb, tags text[], ok boolean);
                create function refuse(who text, state text) returns int language plpgsql
                  as $$ begin raise exception 'not %', who using errcode = state; end $$""");
    }

    @BeforeEach
    void fill() {
        database.execute("truncate people; insert into people values ('Ada Private', 36), ('Bo', 5)");
    }

    private static String entry(String query, String keys) {
        return "{'input': {'a': {'description': 'any'}, 'o': 'object'}, 'external': {'type': 'sql', 'query': '" + query
                + "'" + keys + "}}";
    }

    private ExternalFixture start(String query) {
        return service.start(entry(query, ""));
    }

    private static int people() {
        return database.queryForObject("select count(*) from people", Integer.class);
    }

    @Test
    void aQueryGivesRowsAndAChangeGivesItsCount() {
        assertThat(start("update people set age = age + :a where age > :a").call("{'a': 10}"))
                .isEqualTo(json("{'updated': 1}"));
        assertThat(start("select age, `:b` as text from people where age > :a::int -- :c")
                        .call("{'a': 10}"))
                .isEqualTo(json("{'rows': [{'age': 46, 'text': ':b'}]}"));
        assertThat(service.call("{}")).isEqualTo(json("{'rows': []}"));
    }

    @ParameterizedTest
    @CsvSource({
        "select updated_at from t,",
        "CALL pay(),true",
        "/* open orders */ select 1,",
        "/* select */ CALL pay(),true",
        "/* /* */ select */ CALL pay(),true",
        "with x as (delete from t returning *) table x,true"
    })
    void aStatementThatMayWriteIsAMutation(String query, Boolean mutates) {
        assertThat(start(query).operations().all().get(0).contract().mutates()).isEqualTo(mutates);
    }

    @Test
    void aChangeWhoseResultIsRefusedIsRolledBackAndHasNoEffect() {
        assertThat(service.start(entry("delete from people returning *", ", 'max_rows': 1"))
                        .effect("{}"))
                .isEqualTo(WriteEffect.NONE);
        assertThat(start("delete from people returning repeat(`x`, 60000)").effect("{}"))
                .isEqualTo(WriteEffect.NONE);
        assertThat(people()).isEqualTo(2);
    }

    @Test
    void anInputIsOnlyEverAValue() {
        String value = "x`); drop table people; -- :a ? ${HOME} é😀";

        assertThat(start("insert into people values (:a) returning name").call("{'a': '" + value + "'}"))
                .isEqualTo(json("{'rows': [{'name': '" + value + "'}]}"));
        assertThat(people()).isEqualTo(3);
    }

    @Test
    void valuesComeBackAsTheyWentIn() {
        String thing =
                "{'id':'3f2b8c1e-7a54-4c1d-9e0f-2a6b5d4c3e21','price':12345678901234567890.10,'born':'1500-02-28',"
                        + "'seen':'2030-01-02T03:04:05.123456Z','doc':[{'n':1.10}],'tags':['a,\\'b}',null],'ok':true}";
        service.start(entry(
                "insert into things values (:id, :price, :born, :seen, :doc, :tags, :ok) returning *",
                ", 'mapping': {'input': '$.o', 'output': '$.rows[0]'}"));

        // The driver changes to a binary format once a statement has run a few times.
        for (int i = 0; i < 8; i++) {
            assertThat(service.call("{'o': " + thing + "}"))
                    .hasToString(json(thing).toString());
        }
        assertThat(service.call("{'o': {}}")).hasSize(7).allMatch(JsonNode::isNull);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            0.00000001                              | 0.00000001
            9007199254740993                        | 9007199254740993
            0.1::real                               | 0.1
            `NaN`::numeric                          | 'NaN'
            `-Infinity`::float8                     | '-Infinity'
            timestamp `2030-03-31 02:30`            | '2030-03-31T02:30:00'
            timestamptz `2030-01-01 00:00+02`       | '2029-12-31T22:00:00Z'
            date `infinity`                         | 'infinity'
            time `09:30`                            | '09:30:00'
            `hi`::bytea                             | 'aGk='
            B`101`                                  | '101'
            array[[1, 2], [3, null]]                | [[1,2],[3,null]]
            array[timestamptz `2030-01-01 00:00Z`]  | ['2030-01-01T00:00:00Z']
            """)
    void aColumnHasOneJsonForm(String expression, String expected) {
        start("select " + expression + " as v");

        for (int i = 0; i < 8; i++) {
            assertThat(service.call("{}").at("/rows/0/v"))
                    .hasToString(json(expected).toString());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '"', textBlock = """
            (array[5, 6, 7])[1:2]                            ¦ [5,6]
            (array[5, 6, 7])[:2]                             ¦ [5,6]
            (array[5, 6, 7])[n:n + 1]                        ¦ [5,6]
            (array[5, 6, 7])[:a:3]                           ¦ [6,7]
            (array[5, 6, 7])[1 : :a]                         ¦ [5,6]
            (array[5, 6, 7])[:a]                             ¦ 6
            (array[5, 6, 7])[case when true then :a end]     ¦ 6
            array[:a, :a::int]                               ¦ [2,2]
            $$:b ? $$ || :a                                  ¦ ':b ? 2'
            length($x$ $$ ` :b $x$) + :a                     ¦ 11
            length(E`\\\\\\\\\\\\` :b`) + :a                 ¦ 7
            length(E`a``b\\\\` :b`) + :a                     ¦ 9
            /* /* :b */ ` :c ? */ :a                         ¦ 2
            jsonb_build_object(`k`, :a) ?? `k`               ¦ true
            jsonb_build_object(`k`, :a) ?| array[`k`, `l`]   ¦ true
            jsonb_build_object(`k`, :a) ?&array[`k`, `l`]    ¦ false
            jsonb_build_object(`k`, :a) @? `$.k ? (@ > 1)`   ¦ true
            array[3&n]&&array[1]                             ¦ true
            """)
    void aQueryMayUseAllOfPostgresSyntax(String expression, String expected) {
        assertThat(start("select " + expression + " as v from (select 1 as n) one")
                        .call("{'a': 2}")
                        .at("/rows/0/v"))
                .isEqualTo(json(expected));
    }

    @Test
    void anArrayIsAListOnlyWhereTheQueryTakesOne() {
        assertThat(start("select name from people where age = any(:a)").call("{'a': [5, 6]}"))
                .isEqualTo(json("{'rows': [{'name': 'Bo'}]}"));
        assertThat(service.call("{'a': []}").path("rows")).isEmpty();
        assertThat(start("select 1 from people where name in (:a)")
                        .failure("{'a': ['Bo']}")
                        .message())
                .contains("= ANY(:a)");
    }

    @Test
    void aResultOverALimitFailsAndChangesNothing() {
        assertThat(service.start(entry("select * from people", ", 'max_rows': 2"))
                        .call("{}")
                        .path("rows"))
                .hasSize(2);
        assertThat(service.start(entry("delete from people returning *", ", 'max_rows': 1"))
                        .failure("{}")
                        .message())
                .contains("external.max_rows");
        assertThat(start("select repeat(`x`, 60000) from people").failure("{}").message())
                .contains("wrapper.limits.input-size");
        assertThat(people()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"0.6", "600"})
    void aStatementThatOutlastsItsStepIsEndedAndUndone(String seconds) {
        start("insert into people select `late` from pg_sleep(:a)").call("{'a': 0}");
        database.execute("delete from people");
        service.timeout = Duration.ofMillis(300);

        assertThat(service.failure("{'a': " + seconds + "}").code()).isEqualTo("STEP_TIMEOUT");
        assertThat(database.queryForList("select pid from pg_stat_activity where wait_event = 'PgSleep'"))
                .isEmpty();
        assertThat(people()).isZero();
    }

    @Test
    void aStepWaitsForABusyPool() {
        start("select 1 as one from pg_sleep(:a)");
        var slow = CompletableFuture.supplyAsync(() -> service.call("{'a': 1.6}"));
        await().until(() -> !database.queryForList("select pid from pg_stat_activity where wait_event = 'PgSleep'")
                .isEmpty());

        assertThat(service.call("{'a': 0}")).isEqualTo(slow.join());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            insert into people values (:a)       | SQL_DUPLICATE     | BUSINESS   | people_pkey
            insert into people values (:a, -1)   | SQL_CONSTRAINT    | BUSINESS   | people_age_check
            select :a::int                       | SQL_INVALID_DATA  | VALIDATION | 22P02
            select nme from people               | SQL_INVALID_QUERY | BUSINESS   | nme
            select (:a::text)::regclass          | SQL_INVALID_QUERY | BUSINESS   | SQL state 42
            select refuse(:a, `P0001`)           | SQL_REJECTED      | BUSINESS   | P0001
            select refuse(upper(:a), `23505`)    | SQL_DUPLICATE     | BUSINESS   | 23505
            select refuse(:a, `40P01`)           | SQL_CONFLICT      | TRANSIENT  | 40P01
            select 1 as x, 2 as x                | INVALID_OUTPUT    | VALIDATION | Rename one
            """)
    void anErrorGivesACodeAndATypeButNoValue(String query, String code, ErrorType type, String hint) {
        Failure failure = start(query).failure("{'a': 'Ada Private'}");

        assertThat(failure).extracting(Failure::code, Failure::type).containsExactly(code, type);
        assertThat(failure.toJson().toString()).contains(hint).doesNotContainIgnoringCase("private");
    }

    @Test
    void aNumberWithAVastExponentIsRefused() {
        assertThat(start("select :a as v").failure("{'a': 1e999999999}").code()).isEqualTo("INVALID_INPUT");
    }

    @Test
    void anOutageIsTransientAndShowsNoLogin() throws IOException {
        settings.put("shop", new DatabaseSettings(url + "?password=hunter22", PostgresServer.USER, null, 1));
        start("select count(*) from people").call("{}");
        postgres.stop();
        try {
            for (int i = 0; i < 2; i++) {
                Failure failure = service.failure("{}");
                assertThat(failure.code()).isEqualTo("CONNECTION_FAILED");
                assertThat(failure.message()).doesNotContain("hunter22");
            }
        } finally {
            postgres.start();
        }
        await().ignoreExceptions()
                .untilAsserted(() -> assertThat(service.call("{}")).isEqualTo(json("{'rows': [{'count': 2}]}")));
    }

    @Test
    void aRefusedLoginIsNotRetried() {
        settings.put("shop", new DatabaseSettings(url, "nobody", "hunter22", 1));

        assertThat(start("select 1").failure("{}"))
                .extracting(Failure::code, Failure::retryable)
                .containsExactly("SQL_DENIED", false);
    }

    @Test
    void aDataSourceBeanIsFoundByItsName() {
        beans.registerSingleton("reports", source);

        assertThat(service.start(entry("delete from people", ", 'datasource': 'reports'"))
                        .call("{}"))
                .isEqualTo(json("{'updated': 2}"));
        assertThat(people()).isZero();
        assertThat(service.problems(entry("select 1", "")).get(0))
                .contains("datasource: is missing", "[reports, shop]");
    }

    @Test
    void aWrongEntryStopsStartUp() {
        assertThat(service.problems(entry("select :b", ", 'datasource': 'shp'")))
                .satisfiesExactly(
                        problem -> assertThat(problem).contains("\":b\"", "does not declare"),
                        problem -> assertThat(problem).contains("names no database"));
        assertThat(service.problems(entry("select ?", "")).get(0)).contains("no name");
        assertThat(service.problems(entry("select ?, :a", "")).get(0)).contains("no name");
        assertThat(service.problems(entry("select :a", ", 'mapping': {'input': {'b': 1}}"))
                        .get(0))
                .contains("no target");
    }

    @Test
    void aWrongUrlStopsStartUpWithoutBeingShown() {
        for (String wrong : List.of(
                "postgres://u:hunter22@db/x",
                "jdbc:postgresql://u:hunter22@db/x",
                "jdbc:other://db?password=hunter22")) {
            settings.put("shop", new DatabaseSettings(wrong, null, null, 1));
            assertThat(service.problems(entry("select 1", "")).get(0))
                    .startsWith("wrapper.datasources.shop.url")
                    .doesNotContain("hunter22");
        }
    }
}
