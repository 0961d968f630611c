package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.internal.support.DocumentFault;
import jakarta.validation.Validator;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.function.SingletonSupplier;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.json.JsonMapper;

/** Checks an input against its Bean Validation constraints. It is loaded only where that API is there. */
final class BeanValidationCheck implements Function<Object, List<DocumentFault>> {
    private final Supplier<Validator> validator;
    private final ViolationReader violations;
    private final JavaType type;
    private final Class<?>[] groups;

    BeanValidationCheck(ListableBeanFactory beans, JsonMapper mapper, JavaType type, Class<?>[] groups) {
        // Looked up at the first call, since the validator may need beans that need the operations.
        this.validator = SingletonSupplier.of(() -> beans.getBean(Validator.class))::obtain;
        this.violations = new ViolationReader(mapper);
        this.type = type;
        this.groups = groups;
    }

    static boolean hasValidator(ListableBeanFactory beans) {
        return beans.getBeanNamesForType(Validator.class, true, false).length > 0;
    }

    @Override
    public List<DocumentFault> apply(Object input) {
        return violations.faults(validator.get().validate(input, groups), violation -> type);
    }
}
