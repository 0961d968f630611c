package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.Valid;
import jakarta.validation.Validation;
import jakarta.validation.Validator;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotNull;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.validation.annotation.Validated;
import org.springframework.validation.beanvalidation.MethodValidationPostProcessor;

/** Violations that come from within a handler. */
class ConstraintViolationTest {

    private static final Validator VALIDATOR =
            Validation.buildDefaultValidatorFactory().getValidator();

    record Line(
            @JsonProperty("qty") @Min(value = 1, message = "too few")
            int quantity) {}

    record Order(List<@Valid Line> lines) {}

    @Validated
    static class Stock {
        public void reserve(@Valid Order order, @Min(value = 1, message = "no days") int days) {}

        public @NotNull(message = "missing") String find() {
            return null;
        }
    }

    static class Adapting extends MethodValidationPostProcessor {
        Adapting() {
            setAdaptConstraintViolations(true);
        }
    }

    static class Orders {
        @Autowired
        Stock stock;

        @OperationHandler("thrown")
        void thrown(Order order) {
            throw new ConstraintViolationException(VALIDATOR.validate(order));
        }

        @OperationHandler("at-commit")
        void atCommit(Order order) {
            throw new TransactionSystemException(
                    "Could not commit",
                    new IllegalStateException(new ConstraintViolationException(VALIDATOR.validate(order))));
        }

        @OperationHandler("reserve")
        void reserve(Order order) {
            stock.reserve(order, 0);
        }

        @OperationHandler("find")
        String find() {
            return stock.find();
        }

        @OperationHandler("bare")
        void bare() {
            throw new ConstraintViolationException("No such tariff", null);
        }
    }

    private static final String ORDER = "{'lines': [{'qty': 1}, {'qty': 0}]}";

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
    @ValueSource(strings = {"thrown", "at-commit"})
    void violationsAreInvalidInputWithTheirJsonPaths(String operation) throws IOException {
        service.start("{}", Orders.class, Stock.class);

        assertThat(faults(operation, "INVALID_INPUT")).containsExactly("lines[1].qty: too few");
    }

    @ParameterizedTest
    @ValueSource(classes = {MethodValidationPostProcessor.class, Adapting.class})
    void soAreThoseOfAMethodsParameters(Class<?> validation) throws IOException {
        service.start("{}", Orders.class, Stock.class, validation);

        assertThat(faults("reserve", "INVALID_INPUT")).containsExactly("days: no days", "lines[1].qty: too few");
        assertThat(faults("find", "INVALID_OUTPUT")).containsExactly(": missing");
    }

    @Test
    void anExceptionThatListsNoViolationKeepsItsMessage() throws IOException {
        service.start("{}", Orders.class, Stock.class);

        assertThat(faults("bare", "INVALID_INPUT")).containsExactly(": No such tariff");
    }

    private List<String> faults(String operation, String code) {
        Failure failure = service.failure(operation, ORDER);
        assertThat(failure).extracting(Failure::type, Failure::code).containsExactly(ErrorType.VALIDATION, code);
        return failure.details().stream()
                .map(each -> each.path("path").asString() + ": "
                        + each.path("message").asString())
                .toList();
    }
}
