package io.servicewrapper.internal.testkit;

import io.servicewrapper.test.WorkflowTest;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotatedBeanDefinitionReader;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.MergedContextConfiguration;
import org.springframework.test.context.TestContextAnnotationUtils;

/** Adds the kit to the context of each {@link WorkflowTest}. */
final class TestKitCustomizerFactory implements ContextCustomizerFactory {

    @Override
    public @Nullable ContextCustomizer createContextCustomizer(
            Class<?> testClass, List<ContextConfigurationAttributes> attributes) {
        return TestContextAnnotationUtils.hasAnnotation(testClass, WorkflowTest.class) ? new Customizer() : null;
    }

    /** All are equal, so that test classes share a cached context. */
    private record Customizer() implements ContextCustomizer {

        @Override
        public void customizeContext(ConfigurableApplicationContext context, MergedContextConfiguration configuration) {
            // An application may turn the wrapper off for all its other tests.
            TestPropertyValues.of("wrapper.enabled=true").applyTo(context);
            // A test starts the schedules itself, on its own clock.
            TestPropertyValues.of("wrapper.schedules.enabled=false").applyTo(context);
            new AnnotatedBeanDefinitionReader(
                            (BeanDefinitionRegistry) context.getBeanFactory(), context.getEnvironment())
                    .register(TestKitConfiguration.class);
        }
    }
}
