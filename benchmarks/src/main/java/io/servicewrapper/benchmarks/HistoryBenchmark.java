package io.servicewrapper.benchmarks;

import io.servicewrapper.internal.gateway.history.PostgresRunStoreFactory;
import io.servicewrapper.internal.gateway.history.RunFilter;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.gateway.history.RunStatus;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.PostgresServer;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** What a page of runs costs in PostgreSQL. The baseline is the product itself, with a tenth of the runs. */
final class HistoryBenchmark implements Benchmark {
    private static final int SMALL = 100_000;
    private static final int LARGE = 1_000_000;
    private static final int PAGE = 50;
    private static final int CALLS = 200;
    private static final long START = Instant.parse("2026-01-01T00:00:00Z").toEpochMilli();

    /** A run a second, of which one in 53 has failed. */
    private static final String LOAD = """
            insert into wrapper_history.runs
              (key, status, service, tenant, error_code, started_at, ended_at, active_at, state, document)
            select md5(id), status, service, tenant, code, at, at, at,
              convert_to(format('{"version":1,"workflowId":"%s","status":"%s","service":"%s","stepId":"bill",'
                '"tenant":"%s","startedAt":%s,"ending":{"recordId":"r","failed":%s,"at":%5$s,"generation":0,'
                '"errorCode":%s},"recordIds":["r"],"activeAt":%5$s}',
                id, upper(status), service, tenant, at, failed::text, coalesce('"' || code || '"', 'null')), 'UTF8'),
              convert_to(format('{"workflow_id":"%s","cookbook":{"api_input":{"total":%s}}}', id, i % 10), 'UTF8')
            from (select i, 'order-' || i as id, i % 53 = 0 as failed, 'service-' || i % 7 as service,
                    case when i % 53 = 0 then 'failed' else 'completed' end as status, (i % 101)::text as tenant,
                    case when i % 53 = 0 then 'CODE_' || i % 5 end as code, ? + i * 1000::bigint as at
                  from generate_series(1, ?) as i) as runs""";

    private static final JsonNode SEARCH = Json.read("""
            {"limit": 50, "where": {"and": [{"field": "status", "operator": "equals", "value": "failed"},
                                            {"field": "input.total", "operator": "gt", "value": 4}]}}""");

    private record Filled(
            RunHistory history,
            RunFilter olderHalf,
            @Nullable String middle) {
        int page(RunFilter filter, @Nullable String cursor) {
            return history.list(filter, cursor, PAGE).items().size();
        }

        int page(@Nullable RunStatus status, @Nullable String service, @Nullable String tenant) {
            return page(new RunFilter(status, service, tenant, null, null, null), null);
        }
    }

    @Override
    public List<BenchmarkResult> run(BenchmarkEnvironment environment) throws Exception {
        Map<String, ToIntFunction<Filled>> pages = new LinkedHashMap<>();
        pages.put("newest", side -> side.page(RunFilter.ALL, null));
        pages.put("cursor in the middle", side -> side.page(RunFilter.ALL, side.middle()));
        pages.put("by time", side -> side.page(side.olderHalf(), null));
        pages.put("failed", side -> side.page(RunStatus.FAILED, null, null));
        pages.put("failed at one service", side -> side.page(RunStatus.FAILED, "service-3", null));
        pages.put("one tenant", side -> side.page(null, null, "42"));
        pages.put(
                "search of failed runs by input",
                side -> side.history().search(SEARCH).path("items").size());
        try (PostgresServer server = PostgresServer.launch()) {
            Filled small = fill(server.newDatabase(), SMALL);
            Filled large = fill(server.newDatabase(), LARGE);
            for (ToIntFunction<Filled> page : pages.values()) {
                micros(small, page);
                micros(large, page);
            }
            List<BenchmarkResult> results = new ArrayList<>();
            for (Map.Entry<String, ToIntFunction<Filled>> page : pages.entrySet()) {
                results.add(AlternatingRounds.compare(
                        "history: " + page.getKey(),
                        "µs",
                        () -> micros(large, page.getValue()),
                        () -> micros(small, page.getValue())));
            }
            small.history().close();
            large.history().close();
            return results;
        }
    }

    private static Filled fill(String url, int runs) throws SQLException {
        RunHistory history = new RunHistory(
                PostgresRunStoreFactory.open("url", url, PostgresServer.USER, ""),
                Clock.systemUTC(),
                Duration.ofSeconds(10));
        // The first call waits for the tables.
        history.list(RunFilter.ALL, null, 1);
        try (Connection connection = DriverManager.getConnection(url, PostgresServer.USER, "");
                PreparedStatement load = connection.prepareStatement(LOAD);
                Statement statement = connection.createStatement()) {
            load.setLong(1, START);
            load.setInt(2, runs);
            load.execute();
            statement.execute("vacuum analyze wrapper_history.runs");
        }
        RunFilter olderHalf = new RunFilter(null, null, null, null, null, Instant.ofEpochMilli(START + runs * 500L));
        return new Filled(history, olderHalf, history.list(olderHalf, null, 1).nextCursor());
    }

    private static double micros(Filled side, ToIntFunction<Filled> page) {
        List<Double> calls = new ArrayList<>();
        for (int i = 0; i < CALLS; i++) {
            long start = System.nanoTime();
            int size = page.applyAsInt(side);
            calls.add((System.nanoTime() - start) / 1e3);
            if (size != PAGE) {
                throw new IllegalStateException("Expected a page of " + PAGE + " runs, but got " + size);
            }
        }
        return BenchmarkResult.median(calls);
    }
}
