package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.StepContext;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.ResponseEntity;
import org.springframework.security.authentication.AuthenticationCredentialsNotFoundException;
import org.springframework.security.authorization.AuthorizationDeniedException;
import org.springframework.validation.annotation.Validated;
import org.springframework.validation.beanvalidation.LocalValidatorFactoryBean;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** Handlers that are written as Spring controllers are. */
class SpringHabitsTest {

    interface Small {}

    record Line(
            @Min(value = 1, message = "too few") @Max(value = 9, groups = Small.class, message = "too many")
            int unitCount) {}

    record Order(
            @JsonProperty("to") @Email(message = "no address")
            String email,

            List<@Valid Line> orderLines,
            Map<String, @NotBlank(message = "blank") String> notes) {}

    interface Port {
        @OperationHandler("inherited")
        void inherited(@Valid Line line);
    }

    static class Orders implements Port {
        @OperationHandler("place")
        void place(StepContext step, @Valid Order order) {}

        @OperationHandler("small")
        void small(@Validated(Small.class) Line line) {}

        @OperationHandler("unchecked")
        void unchecked(Line line) {}

        @Override
        public void inherited(Line line) {}
    }

    static class Secured {
        @OperationHandler("denied")
        void denied() {
            throw new AuthorizationDeniedException("Access Denied");
        }

        @OperationHandler("no-user")
        void noUser() {
            throw new AuthenticationCredentialsNotFoundException("An Authentication object was not found");
        }
    }

    static class Controller {
        @OperationHandler("find")
        ResponseEntity<Line> find() {
            return ResponseEntity.notFound().build();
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

    @Test
    void aValidInputsViolationsAreInvalidInputUnderTheirJsonNames() throws IOException {
        service.mapper = JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .build();
        service.start("{}", Orders.class, LocalValidatorFactoryBean.class);

        Failure failure = service.failure(
                "place", "{'to': 'x', 'order_lines': [{'unit_count': 1}, {'unit_count': 0}], 'notes': {'a b': ' '}}");

        assertThat(failure.code()).isEqualTo("INVALID_INPUT");
        assertThat(failure.details())
                .extracting(each -> each.path("path").asString() + ": "
                        + each.path("message").asString())
                .containsExactly("notes['a b']: blank", "order_lines[1].unit_count: too few", "to: no address");
        assertThat(service.call("place", "{'to': 'a@b.example', 'order_lines': [{'unit_count': 10}], 'notes': {}}"))
                .isEqualTo("{}");
    }

    @Test
    void theParametersAnnotationChoosesTheConstraints() throws IOException {
        service.start("{}", Orders.class, LocalValidatorFactoryBean.class);

        assertThat(service.failure("small", "{'unitCount': 10}").message()).endsWith("unitCount: too many");
        assertThat(service.failure("inherited", "{'unitCount': 0}").message()).endsWith("unitCount: too few");
        assertThat(service.call("small", "{'unitCount': 0}")).isEqualTo("{}");
        assertThat(service.call("unchecked", "{'unitCount': 0}")).isEqualTo("{}");
    }

    @Test
    void validWithNoValidatorStopsStartUp() {
        assertThatThrownBy(() -> service.start("{}", Orders.class))
                .rootCause()
                .hasMessageContainingAll("Orders.place", "Add spring-boot-starter-validation");
    }

    @Test
    void aRefusalBySpringSecurityKeepsItsStatusAndIsNotRetried() throws IOException {
        service.start("{}", Secured.class);

        assertThat(service.failure("denied", "{}"))
                .extracting(Failure::status, Failure::code, Failure::type)
                .containsExactly(403, "HTTP_403", ErrorType.BUSINESS);
        assertThat(service.failure("no-user", "{}"))
                .extracting(Failure::status, Failure::code, Failure::type)
                .containsExactly(401, "HTTP_401", ErrorType.BUSINESS);
    }

    @Test
    void aResponseEntityStopsStartUp() {
        assertThatThrownBy(() -> service.start("{}", Controller.class))
                .rootCause()
                .hasMessageContainingAll("Controller.find", "returns a ResponseEntity", "Return the body");
    }

    @ParameterizedTest
    @ValueSource(strings = {"no-usre", "noUser"})
    void anEntryWithAnEndpointThatNarrowlyMissesItsHandlerStopsStartUp(String name) {
        assertThatThrownBy(() -> service.start("{'" + name + "': {'endpoint': '/users'}}", Secured.class))
                .rootCause()
                .hasMessageContainingAll("no handler", "Did you mean \"no-user\"?");
    }
}
