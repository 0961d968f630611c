package io.servicewrapper.internal.gateway.history;

import static io.servicewrapper.internal.gateway.history.SampleRuns.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

class RunSearchTest {
    private final RunStore store = memory();
    private final RunHistory history = over(store);

    @BeforeEach
    void storeOrders() {
        history.store(messages(
                order(completed("a", 1), "{'total': 19.90, 'country': 'DE'}"),
                order(completed("b", 2), "{'total': 0.20, 'country': 'DE'}"),
                order(failed("c", 3, 0), "{'total': 100, 'country': 'FR'}"),
                order(completed("d", 4), "{'total': 'n/a', 'country': 'FR'}"),
                order(completed("e", 5), "{}")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "input.total",
                "api_input.total",
                "total",
                "{{context.total}}",
                "output.total",
                "api_output.total"
            })
    void conditionSkipsValuesOfAnotherType(String path) {
        assertThat(found("{'where': {'field': '" + path + "', 'operator': 'gt', 'value': 1}}"))
                .containsExactly("c", "a");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'country', 'operator': 'ilike', 'value': 'd_'                         | b a
            'error_code', 'operator': 'is_not_null'                               | c
            'total', 'operator': 'isNotNull'                                      | d c b a
            'paid', 'operator': 'is_true'                                         | f
            'sent', 'operator': 'isFalse'                                         | f
            'tags', 'operator': 'overlaps', 'value': ['x', 'y']                   | f
            'due', 'operator': 'lt', 'value': '2030-01-01 09:00:00+0000'          | f
            """)
    void bothStoresTakeEveryOperator(String comparison, String expected) {
        JsonNode[] records = {
            order(completed("a", 1), "{'total': 1, 'country': 'DE', 'paid': 'true', 'sent': 0}"),
            order(completed("b", 2), "{'total': 2, 'country': 'de', 'due': '2030-01-01T08:00:00-02:00'}"),
            order(failed("c", 3, 0), "{'total': 3, 'country': 'FR', 'tags': ['z']}"),
            order(completed("d", 4), "{'total': false}"),
            order(
                    completed("f", 5),
                    "{'total': null, 'paid': true, 'sent': false, 'tags': ['y'], 'due': '2030-01-01T10:00:00+02:00'}")
        };
        try (RunHistory inPostgres = over(postgres(newDatabase()))) {
            for (RunHistory each : List.of(over(memory()), inPostgres)) {
                each.store(messages(records));

                assertThat(each.search(json("{'where': {'field': " + comparison + "}}"))
                                .findValuesAsString("workflow_id"))
                        .containsExactly(expected.split(" "));
            }
        }
    }

    @Test
    void orderPutsRunsWithoutAValueLast() {
        assertThat(found("{'order_by': [{'field': 'total'}]}")).containsExactly("b", "a", "c", "d", "e");
        assertThat(found("{'order_by': [{'field': 'total', 'direction': 'desc'}]}"))
                .containsExactly("d", "c", "a", "b", "e");
    }

    @Test
    void aggregatesAreExactForEachGroup() {
        JsonNode reply = history.search(json("""
                {'group_by': ['country'], 'order_by': [{'field': 'sum', 'direction': 'desc'}], 'aggregates': [
                  {'function': 'count'}, {'function': 'sum', 'field': 'total', 'as': 'sum'},
                  {'function': 'avg', 'field': 'total'}, {'function': 'min', 'field': 'total', 'as': 'min'},
                  {'function': 'max', 'field': 'total', 'as': 'max'}]}"""));

        assertThat(Json.text(reply.path("groups"))).isEqualTo(Json.text(json("""
                [{'country': 'FR', 'count': 2, 'sum': 100, 'avg(total)': 100, 'min': 100, 'max': 100},
                 {'country': 'DE', 'count': 2, 'sum': 20.10, 'avg(total)': 10.05, 'min': 0.20, 'max': 19.90},
                 {'country': null, 'count': 1, 'sum': 0, 'avg(total)': null, 'min': null, 'max': null}]""")));
    }

    @Test
    void vastNumberIsSummedWithoutWritingItOut() {
        history.store(messages(order(completed("f", 6), "{'total': 1e999999999}")));

        assertThat(history.search(json("{'aggregates': [{'function': 'sum', 'field': 'total', 'as': 's'}]}"))
                        .at("/groups/0/s")
                        .decimalValue())
                .isEqualByComparingTo("1e999999999");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            []                                                                    | JSON object
            {'wher': {}}                                                          | Did you mean "where"
            {'where': {'field': 'status', 'operator': 'equal', 'value': 1}}       | Did you mean "equals"
            {'where': {'field': 'stauts', 'operator': 'eq', 'value': 1}}          | Did you mean "status"
            {'where': {'field': 'status', 'operator': 'gt', 'value': 1}}          | cannot order
            {'where': {'field': 'due', 'operator': 'before', 'value': 'Monday'}}  | needs datetimes
            {'order_by': [{'field': 'total', 'direction': 'up'}]}                 | order_by[0].direction
            {'group_by': ['status'], 'order_by': ['total']}                       | column of the groups
            {'aggregates': [{'function': 'sum'}]}                                 | aggregates[0].field
            {'aggregates': [{'function': 'median'}]}                              | aggregates[0].function
            {'where': {'field': '{{file2string(doc)}}', 'operator': 'exists'}}    | cannot call file2string
            {'limit': 0}                                                          | from 1 to 1000
            {'cursor': 'junk'}                                                    | next_cursor
            """)
    void wrongSearchNamesItsFault(String request, String message) {
        assertThatThrownBy(() -> history.search(json(request)))
                .hasMessageContaining(message)
                .isInstanceOfSatisfying(
                        FailureException.class,
                        e -> assertThat(e.failure().status()).isEqualTo(400));
    }

    @Test
    void searchEndsAtItsTimeLimit() {
        assertThatThrownBy(() -> new RunHistory(store, Clock.systemUTC(), Duration.ZERO).search(json("{}")))
                .hasMessageContaining("search-timeout");
    }

    @Test
    void randomSearchesGiveWhatAFullScanInMemoryGives() {
        Random random = new Random(8);
        RunHistory inMemory = over(memory());
        try (RunHistory inPostgres = over(postgres(newDatabase()))) {
            JsonNode[] records = IntStream.range(0, 300)
                    .mapToObj(i -> randomRecord(random, i))
                    .toArray(JsonNode[]::new);
            inMemory.store(messages(records));
            inPostgres.store(messages(records));
            int rows = 0;
            for (int i = 0; i < 80; i++) {
                JsonNode where = json(condition(random, 2));
                ObjectNode request = (ObjectNode) json(oneOf(
                        random,
                        "{}",
                        "{'order_by': [{'field': 'total', 'direction': 'desc'}, 'service']}",
                        "{'order_by': ['tenant_id']}",
                        "{'group_by': ['tenant_id', 'total'], 'aggregates': [{'function': 'avg', 'field': 'total'}]}"));
                // Under two negations, no part of the condition reaches an index.
                JsonNode hidden = Json.object().set("not", Json.object().set("not", where));
                List<JsonNode> expected =
                        allPages(inMemory, request.deepCopy().put("limit", 1000).set("where", hidden));
                request.put("limit", 20 + random.nextInt(100)).set("where", where);

                assertThat(allPages(inMemory, request)).as("%s", request).isEqualTo(expected);
                assertThat(allPages(inPostgres, request)).as("%s", request).isEqualTo(expected);
                rows += expected.size();
            }
            assertThat(rows).isGreaterThan(1000);
        }
    }

    private static List<JsonNode> allPages(RunHistory history, ObjectNode request) {
        List<JsonNode> rows = new ArrayList<>();
        JsonNode cursor = NullNode.getInstance();
        do {
            JsonNode reply = history.search(request.deepCopy().set("cursor", cursor));
            reply.path(reply.has("items") ? "items" : "groups").forEach(rows::add);
            cursor = reply.path("next_cursor");
        } while (!cursor.isNull());
        return rows;
    }

    private static JsonNode randomRecord(Random random, int i) {
        int at = random.nextInt(50);
        return order(
                        random.nextBoolean() ? completed("r" + i, at) : failed("r" + i, at, 0),
                        "{'total': " + value(random) + "}")
                .set("tenant_id", json(value(random)))
                .set("service", json(value(random)));
    }

    private static String condition(Random random, int depth) {
        return switch (random.nextInt(depth == 0 ? 4 : 8)) {
            case 0 -> comparison(oneOf(random, "tenant_id", "service"), oneOf(random, "eq", "neq"), value(random));
            case 1 -> comparison(oneOf(random, "status", "error_code"), "eq", oneOf(random, "'failed'", "'DECLINED'"));
            case 2 ->
                comparison(
                        "started_at",
                        oneOf(random, "before", "after"),
                        "'" + START.plusNanos(500_000L * random.nextInt(100)) + "'");
            case 3 -> comparison("input.total", oneOf(random, "gt", "lte", "eq"), value(random));
            case 4 -> "{'not': " + condition(random, depth - 1) + "}";
            default ->
                "{'%s': [%s, %s]}"
                        .formatted(
                                oneOf(random, "and", "and", "or"),
                                condition(random, depth - 1),
                                condition(random, depth - 1));
        };
    }

    private static String comparison(String field, String operator, String value) {
        return "{'field': '%s', 'operator': '%s', 'value': %s}".formatted(field, operator, value);
    }

    private static String value(Random random) {
        return oneOf(random, "7", "7.0", "'7'", "19.90", "null", "''", "'é'", "'a\\u0000'");
    }

    private static String oneOf(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private static ObjectNode order(ObjectNode record, String data) {
        record.withObjectProperty("cookbook").set("api_input", json(data));
        return record.set("api_output", json(data));
    }

    private List<String> found(String request) {
        return history.search(json(request))
                .path("items")
                .valueStream()
                .map(item -> item.path("workflow_id").stringValue())
                .toList();
    }
}
