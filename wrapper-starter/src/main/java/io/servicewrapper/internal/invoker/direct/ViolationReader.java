package io.servicewrapper.internal.invoker.direct;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.ValuePath;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.ElementKind;
import jakarta.validation.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.validation.method.MethodValidationException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.introspect.BeanPropertyDefinition;
import tools.jackson.databind.json.JsonMapper;

/** Turns the violations of Bean Validation into faults. It is loaded only where that API is there. */
final class ViolationReader {

    private final JsonMapper mapper;

    ViolationReader(JsonMapper mapper) {
        this.mapper = mapper;
    }

    /** The failure for violations that a handler has thrown, also as the cause of another exception, as at a commit. */
    Optional<FailureException> failureIn(Exception thrown, String operation) {
        Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Throwable cause = thrown; cause != null && seen.add(cause); cause = cause.getCause()) {
            if (cause instanceof ConstraintViolationException refusal) {
                return Optional.of(
                        failure(requireNonNullElse(refusal.getConstraintViolations(), Set.of()), refusal, operation));
            }
            if (cause instanceof MethodValidationException refusal) {
                return Optional.of(failure(violationsOf(refusal), refusal, operation));
            }
        }
        return Optional.empty();
    }

    List<DocumentFault> faults(
            Collection<? extends ConstraintViolation<?>> violations,
            Function<ConstraintViolation<?>, JavaType> rootType) {
        return violations.stream()
                .map(violation -> placeOf(violation, rootType.apply(violation)).fault(violation.getMessage()))
                .sorted(Comparator.comparing(DocumentFault::path).thenComparing(DocumentFault::message))
                .toList();
    }

    private FailureException failure(
            Collection<ConstraintViolation<?>> violations, Exception refusal, String operation) {
        List<DocumentFault> faults = violations.isEmpty()
                ? List.of(ValuePath.ROOT.fault(requireNonNullElse(refusal.getMessage(), "violates a constraint")))
                : faults(violations, violation -> typeOf(violation.getRootBean()));
        return violations.stream().anyMatch(ViolationReader::isOfResult)
                ? ErrorCode.INVALID_OUTPUT.exception("Invalid output of " + operation, faults)
                : ErrorCode.INVALID_INPUT.exception("Invalid input of " + operation, faults);
    }

    private static List<ConstraintViolation<?>> violationsOf(MethodValidationException refusal) {
        List<ConstraintViolation<?>> violations = new ArrayList<>();
        refusal.getParameterValidationResults()
                .forEach(result -> result.getResolvableErrors()
                        .forEach(error -> violations.add(result.unwrap(error, ConstraintViolation.class))));
        return violations;
    }

    private static boolean isOfResult(ConstraintViolation<?> violation) {
        return StreamSupport.stream(violation.getPropertyPath().spliterator(), false)
                .anyMatch(node -> node.getKind() == ElementKind.RETURN_VALUE);
    }

    /** A violation's path has the names of Java's fields, and the caller knows only those of the JSON. */
    private ValuePath placeOf(ConstraintViolation<?> violation, JavaType root) {
        ValuePath place = ValuePath.ROOT;
        JavaType at = root;
        for (Iterator<Path.Node> nodes = violation.getPropertyPath().iterator(); nodes.hasNext(); ) {
            Path.Node node = nodes.next();
            if (node.isInIterable()) {
                if (node.getIndex() != null) {
                    place = place.item(node.getIndex());
                } else if (node.getKey() != null) {
                    place = place.field(node.getKey().toString());
                }
                at = at.isContainerType() ? at.getContentType() : at;
            }
            if (node.getKind() == ElementKind.PROPERTY) {
                Optional<BeanPropertyDefinition> property = property(at, node.getName());
                place = place.field(
                        property.map(BeanPropertyDefinition::getName).orElse(node.getName()));
                at = property.map(BeanPropertyDefinition::getPrimaryType).orElse(mapper.constructType(Object.class));
                at = at.isReferenceType() ? at.getContentType() : at;
            } else if (node.getKind() == ElementKind.PARAMETER) {
                // An object's fields are named from that object, as those of the handler's own input are.
                place = nodes.hasNext() ? place : place.field(node.getName());
                at = typeOf(violation
                        .getExecutableParameters()[
                        node.as(Path.ParameterNode.class).getParameterIndex()]);
            } else if (node.getKind() == ElementKind.RETURN_VALUE) {
                at = typeOf(violation.getExecutableReturnValue());
            }
        }
        return place;
    }

    private JavaType typeOf(@Nullable Object value) {
        return mapper.constructType(value == null ? Object.class : value.getClass());
    }

    private Optional<BeanPropertyDefinition> property(JavaType owner, String field) {
        try {
            return mapper._deserializationContext().introspectBeanDescription(owner).findProperties().stream()
                    .filter(each -> each.getInternalName().equals(field))
                    .findFirst();
        } catch (JacksonException | IllegalArgumentException e) {
            // An entity need not be a type that Jackson can map.
            return Optional.empty();
        }
    }
}
