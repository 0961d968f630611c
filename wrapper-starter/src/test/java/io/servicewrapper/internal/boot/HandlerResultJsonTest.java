package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.servicewrapper.OperationHandler;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** What the application's Jackson settings and annotations do to a result. */
class HandlerResultJsonTest {

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
    @JsonSubTypes(@JsonSubTypes.Type(value = Card.class, name = "card"))
    interface Payment {}

    record Card(int cents) implements Payment {}

    record Declined(
            @JsonTypeInfo(use = JsonTypeInfo.Id.NONE) Payment paid) {}

    record Page<T>(List<T> items) {}

    record Basket(List<String> orderLines, String note, int count, Map<String, Object> extras, String coupon) {}

    record Terse(@JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> lines) {}

    static class Results {
        private final Card card = new Card(5);

        @OperationHandler("base")
        Payment base() {
            return card;
        }

        @OperationHandler("subtype")
        Card subtype() {
            return card;
        }

        @OperationHandler("optional")
        Optional<Payment> optional() {
            return Optional.of(card);
        }

        @OperationHandler("list")
        List<? extends Payment> list() {
            return List.of(card);
        }

        @OperationHandler("map")
        CompletableFuture<Map<String, List<Payment>>> map() {
            return CompletableFuture.completedFuture(Map.of("paid", List.of(card)));
        }

        @OperationHandler("page")
        Page<Payment> page() {
            return new Page<>(List.of(card));
        }

        @OperationHandler("untyped")
        Map<String, Object> untyped() {
            return Map.of("paid", card);
        }

        @OperationHandler("declined")
        Declined declined() {
            return new Declined(card);
        }

        @OperationHandler("basket")
        Basket basket() {
            return new Basket(List.of(), "", 0, Map.of("tags", List.of()), null);
        }

        @OperationHandler("terse")
        Terse terse() {
            return new Terse(List.of());
        }
    }

    private ServiceFixture service;

    @BeforeEach
    void create(@TempDir Path folder) {
        service = new ServiceFixture(folder);
    }

    @AfterEach
    void close() {
        service.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            base     | CARD
            subtype  | CARD
            optional | CARD
            list     | [CARD]
            map      | {'paid':[CARD]}
            untyped  | {'paid':CARD}
            declined | {'paid':{'cents':5}}
            page     | {'items':[CARD]}
            """)
    void aResultKeepsItsTypeIds(String operation, String expected) throws IOException {
        service.start("{}", Results.class);

        assertThat(service.call(operation, "{}")).isEqualTo(expected.replace("CARD", "{'kind':'card','cents':5}"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            NON_EMPTY   | {'order_lines':[],'note':'','count':0,'extras':{'tags':[]},'coupon':null}
            NON_DEFAULT | {'order_lines':[],'note':'','count':0,'extras':{'tags':[]},'coupon':null}
            NON_NULL    | {'order_lines':[],'note':'','count':0,'extras':{'tags':[]}}
            """)
    void theDefaultInclusionDropsNoEmptyValue(JsonInclude.Include inclusion, String expected) throws IOException {
        service.mapper = JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .changeDefaultPropertyInclusion(any -> JsonInclude.Value.construct(inclusion, inclusion))
                .build();
        service.start("{}", Results.class);

        assertThat(service.call("basket", "{}")).isEqualTo(expected);
        assertThat(service.call("terse", "{}")).isEqualTo("{}");
    }
}
