package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.OperationHandler;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.ResourcePatternResolver;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.MethodMetadata;
import org.springframework.core.type.classreading.CachingMetadataReaderFactory;
import org.springframework.core.type.classreading.MetadataReaderFactory;
import org.springframework.stereotype.Component;
import org.springframework.util.ClassUtils;

/** Finds annotated methods that handle nothing, because their class lacks {@code @Component}. It loads no class. */
public final class StrayHandlerCheck {

    private StrayHandlerCheck() {}

    /**
     * A warning for each such method in the packages. It is no fault, since a {@code @Bean} method may make the bean
     * under another profile.
     *
     * @param context shares the class files that it has read for its own component scan
     * @param handled the operations that have a handler in a bean
     */
    public static List<String> in(List<String> packages, ResourcePatternResolver context, Collection<String> handled) {
        MetadataReaderFactory readers = new CachingMetadataReaderFactory(context);
        List<String> warnings = new ArrayList<>();
        try {
            for (String name : packages) {
                String pattern = "classpath*:" + ClassUtils.convertClassNameToResourcePath(name) + "/**/*.class";
                for (Resource file : name.isEmpty() ? new Resource[0] : context.getResources(pattern)) {
                    addWarnings(readers.getMetadataReader(file).getAnnotationMetadata(), handled, warnings);
                }
            }
        } catch (IOException ignored) {
            // This check only gives warnings, so its failure must not stop the service from starting.
        }
        return warnings.stream().distinct().sorted().toList();
    }

    private static void addWarnings(AnnotationMetadata type, Collection<String> handled, List<String> warnings) {
        // Nested classes are mostly the fixtures of other tests.
        if (!type.isConcrete() || type.hasEnclosingClass() || type.isAnnotated(Component.class.getName())) {
            return;
        }
        String simpleName = ClassUtils.getShortName(type.getClassName());
        for (MethodMetadata method : type.getAnnotatedMethods(OperationHandler.class.getName())) {
            String operation =
                    method.getAnnotations().get(OperationHandler.class).getString("value");
            if (!handled.contains(operation)) {
                warnings.add(simpleName + "." + method.getMethodName() + " does not handle the operation \"" + operation
                        + "\", because " + type.getClassName()
                        + " is no Spring bean. Annotate the class with @Component.");
            }
        }
    }
}
