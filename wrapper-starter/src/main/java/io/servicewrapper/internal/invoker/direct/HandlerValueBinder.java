package io.servicewrapper.internal.invoker.direct;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.ApplicationMapperCopier;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.ValuePath;
import io.servicewrapper.spi.StorageException;
import java.time.ZoneOffset;
import java.util.List;
import java.util.TimeZone;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.InputCoercionException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.exc.ValueInstantiationException;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

/** Carries values between JSON and a handler's types, with a copy of the application's mapper. */
final class HandlerValueBinder {
    private final JsonMapper mapper;
    private final InputFileBinder files;

    HandlerValueBinder(JsonMapper application, InputFileBinder files) {
        this.files = files;
        this.mapper = ApplicationMapperCopier.copy(application)
                // The contract decides which fields may be extra or missing, so the mapper does not check that.
                .disable(
                        DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES,
                        DeserializationFeature.FAIL_ON_IGNORED_PROPERTIES,
                        DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
                        DeserializationFeature.UNWRAP_ROOT_VALUE)
                .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
                .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                .enable(EnumFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
                .disable(DateTimeFeature.WRITE_DATES_AS_TIMESTAMPS, DateTimeFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
                .defaultTimeZone(TimeZone.getTimeZone(ZoneOffset.UTC))
                .addModule(new SimpleModule(WholeNumberModifier.class.getName())
                        .setDeserializerModifier(new WholeNumberModifier()))
                .addModules(files.module(), ResultFileCollector.module())
                .addHandler(new LenientInstantDeserializer())
                .build();
    }

    JsonMapper mapper() {
        return mapper;
    }

    JavaType javaType(ResolvableType type) {
        Class<?> raw = type.toClass();
        if (type.isArray()) {
            return mapper.getTypeFactory().constructArrayType(javaType(type.getComponentType()));
        }
        return type.hasResolvableGenerics()
                ? mapper.getTypeFactory()
                        .constructParametricType(
                                raw,
                                Stream.of(type.getGenerics())
                                        .map(this::javaType)
                                        .toArray(JavaType[]::new))
                : mapper.constructType(raw);
    }

    /** Gives each call a value of its own, since the input's tree is shared. */
    BiFunction<JsonNode, String, @Nullable Object> reader(ResolvableType type) {
        ObjectReader reader = mapper.readerFor(javaType(type));
        StrictScalarModifier scalars =
                new StrictScalarModifier(new JavaTypeDescriber(mapper, true).describe(javaType(type)));
        Class<?> raw = type.toClass();
        return (input, operation) -> {
            if (JsonNode.class.isAssignableFrom(raw) && raw.isInstance(input)) {
                return files.described(input).deepCopy();
            }
            List<DocumentFault> faults = scalars.faults(input);
            if (!faults.isEmpty()) {
                throw ErrorCode.INVALID_INPUT.exception("Invalid input of " + operation, faults);
            }
            try {
                return reader.readValue(input);
            } catch (InvalidDefinitionException e) {
                throw e;
            } catch (JacksonException e) {
                throw refusal(e, ErrorCode.INVALID_INPUT, "Invalid input of " + operation, expectation(e));
            }
        };
    }

    JsonNode write(@Nullable Object result, String operation) {
        try {
            JsonNode output = ResultFileCollector.write(mapper, result);
            return output.isNull() ? Json.object() : output;
        } catch (JacksonException e) {
            Throwable cause = requireNonNullElse(e.getCause(), e);
            throw refusal(
                    e,
                    ErrorCode.INVALID_OUTPUT,
                    "Invalid output of " + operation,
                    "cannot be written as JSON (" + cause.getClass().getSimpleName() + ")");
        }
    }

    static RuntimeException refusal(JacksonException e, ErrorCode code, String summary, String message) {
        if (e.getCause() instanceof RuntimeException own
                && (own instanceof OperationException
                        || own instanceof FailureException
                        || own instanceof StorageException)) {
            return own;
        }
        ValuePath place = ValuePath.ROOT;
        for (JacksonException.Reference step : e.getPath()) {
            place = step.getPropertyName() != null
                    ? place.field(step.getPropertyName())
                    : place.item(Math.max(0, step.getIndex()));
        }
        return code.exception(summary, List.of(place.fault(message)));
    }

    /** Jackson's own messages quote the value, so none of them is passed on. */
    private String expectation(JacksonException e) {
        if (e instanceof ValueInstantiationException refused && e.getCause() != null) {
            return "was refused by " + refused.getType().getRawClass().getSimpleName() + " ("
                    + e.getCause().getClass().getSimpleName() + ")";
        }
        Class<?> target = e instanceof MismatchedInputException mismatch
                ? mismatch.getTargetType()
                : e instanceof InputCoercionException overflow ? overflow.getTargetType() : null;
        if (target == null) {
            return "does not fit the handler's type";
        }
        return target.isEnum()
                ? "must be one of " + mapper.valueToTree(target.getEnumConstants())
                : "does not fit the handler's type, " + target.getSimpleName();
    }
}
