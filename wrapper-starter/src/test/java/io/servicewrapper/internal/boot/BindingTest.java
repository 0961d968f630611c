package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonFormat;
import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.StepContext;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.server.ResponseStatusException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

class BindingTest {
    enum Size {
        SMALL,
        LARGE
    }

    record Line(
            int qty,
            @Nullable Size size,
            @Nullable BigDecimal price,
            @Nullable List<Line> parts) {}

    record Order(@Nullable List<Line> lines, @Nullable Map<String, Long> counts) {}

    record Dated(
            OffsetDateTime dueAt,
            @JsonFormat(pattern = "dd.MM.yyyy") LocalDate day) {}

    record Quoted(
            @JsonFormat(shape = JsonFormat.Shape.STRING) long id,
            @Nullable Instant at) {}

    @ResponseStatus(HttpStatus.CONFLICT)
    static class Taken extends RuntimeException {}

    static class Page<T> {
        public int limit = 20;
        public List<T> items;
        public Map<String, ?> extra;
    }

    static class Shop {
        @OperationHandler("page")
        Page<Size> page(Page<Size> page) {
            return page;
        }

        @OperationHandler("order")
        Order order(Order order) {
            return order;
        }

        @OperationHandler("dated")
        CompletionStage<Dated> dated(Dated dated) {
            return CompletableFuture.supplyAsync(() -> dated);
        }

        @OperationHandler("quoted")
        Quoted quoted(Quoted quoted) {
            return quoted;
        }

        @OperationHandler("counts")
        Map<String, Integer> counts(Map<String, Integer> counts) {
            return counts;
        }

        @OperationHandler("tree")
        JsonNode tree(StepContext step, ObjectNode input) {
            return input.put("run", step.workflowId());
        }

        @OperationHandler("map")
        Map<String, Object> map(Map<String, Object> input) {
            return input;
        }

        @OperationHandler("nothing")
        void nothing() {}

        @OperationHandler("fail")
        CompletionStage<Void> fail(JsonNode input) {
            return switch (input.path("how").stringValue()) {
                case "status" -> throw new ResponseStatusException(HttpStatus.NOT_FOUND, "No such order");
                case "marked" -> throw new Taken();
                case "later" ->
                    CompletableFuture.runAsync(() -> {
                        throw new OperationException(429, "SLOW_DOWN", "Later");
                    });
                default -> throw new IllegalStateException("broken");
            };
        }
    }

    private ServiceFixture service;
    private OperationRegistry operations;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        service = new ServiceFixture(folder);
        service.mapper = JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .enable(DateTimeFeature.WRITE_DATES_AS_TIMESTAMPS)
                .build();
        operations = service.start("{}", Shop.class);
    }

    @AfterEach
    void stop() {
        service.close();
    }

    @Test
    void recordsAreBoundExactlyAndUndeclaredFieldsAreIgnored() {
        assertThat(service.call("order", "{'lines': [{'qty': 3.0, 'size': 'SMALL', 'price': 19.90, 'x': 1}]}"))
                .isEqualTo("{'lines':[{'qty':3,'size':'SMALL','price':19.90,'parts':null}],'counts':null}");
        assertThat(service.call("map", "{'a': 9007199254740993, 'b': 0.00000010}"))
                .isEqualTo("{'a':9007199254740993,'b':0.00000010}");
        assertThat(service.call("nothing", "{}")).isEqualTo("{}");
    }

    @Test
    void aGenericBeanKeepsItsOwnDefaultsAndChecksItsItems() {
        assertThat(service.call("page", "{'items': ['SMALL'], 'extra': {'a': 1.50}}"))
                .isEqualTo("{'extra':{'a':1.50},'items':['SMALL'],'limit':20}");
        assertThat(service.failure("page", "{'items': ['A', 'B']}").details()).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'lines': [{}]}                                          | lines[0].qty
            {'lines': [{'qty': '777'}]}                              | lines[0].qty
            {'lines': [{'qty': 77777777777}]}                        | lines[0].qty
            {'lines': [{'qty': 1, 'size': 'X777'}]}                  | lines[0].size
            {'lines': [{'qty': 1, 'parts': [{'size': 'X777'}]}]}     | lines[0].parts[0].size
            {'lines': [{'qty': 1, 'parts': [{'qty': '777'}]}]}       | lines[0].parts[0].qty
            {'counts': {'a': '777'}}                                 | counts.a
            {'counts': {'a': 777.5}}                                 | counts.a
            {'counts': {'a': 777e999999999}}                         | counts.a
            """)
    void aValueThatDoesNotFitIsInvalidInputAtItsPath(String input, String path) {
        Failure failure = service.failure("order", input);
        assertThat(failure.code()).isEqualTo("INVALID_INPUT");
        assertThat(failure.details())
                .extracting(each -> each.path("path").stringValue())
                .containsExactly(path);
        assertThat(failure.toString()).doesNotContain("777");
    }

    @Test
    void theApplicationsNamingAppliesAndDatesLeaveInUtc() {
        assertThat(service.call("dated", "{'due_at': '2030-01-01T12:00:00+02:00', 'day': '31.01.2030'}"))
                .isEqualTo("{'due_at':'2030-01-01T10:00:00Z','day':'31.01.2030'}");
        Contract contract = operations.find("dated").orElseThrow().contract();
        assertThat(List.of(contract.input(), contract.output()))
                .allMatch(shape -> shape.schema()
                        .at("/properties/due_at/format")
                        .stringValue()
                        .equals("date-time"));
    }

    @Test
    void aHandlerChangesOnlyItsOwnCopyOfTheInput() {
        JsonNode input = Json.object();
        assertThat(service.call("tree", input)).isEqualTo(ServiceFixture.json("{'run': 'wf-1'}"));
        assertThat(input).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"status,404,HTTP_404", "marked,409,HTTP_409", "later,429,SLOW_DOWN", "other,500,HANDLER_ERROR"})
    void anExceptionKeepsItsStatus(String how, int status, String code) {
        assertThat(service.failure("fail", "{'how': '" + how + "'}"))
                .extracting(Failure::status, Failure::code)
                .containsExactly(status, code);
    }

    @Test
    void textBecomesANumberOnlyFromAQueryOrWhereTheTypeAsksForIt() {
        PayloadSchema counts =
                operations.find("counts").orElseThrow().contract().input();
        assertThat(service.call("counts", counts.coerce(Map.of("a", List.of("5"))))
                        .toString())
                .isEqualTo("{\"a\":5}");
        assertThat(service.failure("counts", "{'a': '5'}").message()).endsWith("a: must be a number, but is text");
        assertThat(service.call("quoted", "{'id': '5'}")).isEqualTo("{'id':'5','at':null}");
    }

    @Test
    void anInstantTakesEveryFormOfADatetime() {
        for (String at : List.of("2030-01-31T09:00:00+01", "2030-01-31T08:00Z")) {
            assertThat(service.call("quoted", "{'id': 1, 'at': '" + at + "'}")).contains("'2030-01-31T08:00:00Z'");
        }
    }
}
