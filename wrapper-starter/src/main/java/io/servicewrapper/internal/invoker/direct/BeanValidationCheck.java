package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.ValuePath;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ElementKind;
import jakarta.validation.Path;
import jakarta.validation.Validator;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.function.SingletonSupplier;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.introspect.BeanPropertyDefinition;
import tools.jackson.databind.json.JsonMapper;

/** Checks an input against its Bean Validation constraints. It is the only class that needs that API. */
final class BeanValidationCheck implements Function<Object, List<DocumentFault>> {
    private final Supplier<Validator> validator;
    private final JsonMapper mapper;
    private final JavaType type;
    private final Class<?>[] groups;

    BeanValidationCheck(ListableBeanFactory beans, JsonMapper mapper, JavaType type, Class<?>[] groups) {
        // Looked up at the first call, since the validator may need beans that need the operations.
        this.validator = SingletonSupplier.of(() -> beans.getBean(Validator.class))::obtain;
        this.mapper = mapper;
        this.type = type;
        this.groups = groups;
    }

    static boolean hasValidator(ListableBeanFactory beans) {
        return beans.getBeanNamesForType(Validator.class, true, false).length > 0;
    }

    @Override
    public List<DocumentFault> apply(Object input) {
        return validator.get().validate(input, groups).stream()
                .map(violation -> placeOf(violation).fault(violation.getMessage()))
                .sorted(Comparator.comparing(DocumentFault::path).thenComparing(DocumentFault::message))
                .toList();
    }

    /** A violation's path has the names of Java's fields, and the caller knows only those of the JSON. */
    private ValuePath placeOf(ConstraintViolation<?> violation) {
        ValuePath place = ValuePath.ROOT;
        JavaType at = type;
        for (Path.Node node : violation.getPropertyPath()) {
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
            }
        }
        return place;
    }

    private Optional<BeanPropertyDefinition> property(JavaType owner, String field) {
        return mapper._deserializationContext().introspectBeanDescription(owner).findProperties().stream()
                .filter(each -> each.getInternalName().equals(field))
                .findFirst();
    }
}
