package io.servicewrapper.internal.cli;

import java.util.List;
import java.util.Set;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.amqp.rabbit.config.RabbitListenerConfigUtils;
import org.springframework.amqp.rabbit.listener.RabbitListenerContainerFactory;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpoint;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ApplicationContextEvent;
import org.springframework.scheduling.annotation.ScheduledAnnotationBeanPostProcessor;
import org.springframework.scheduling.config.TaskManagementConfigUtils;

/**
 * Keeps a command from starting the application's listeners, schedules and batch jobs. It works on the beans, since
 * Boot's properties reach neither those that the application defines itself nor those that Spring AOT has fixed.
 */
final class BackgroundWorkSuppressor implements BeanPostProcessor {

    /** The beans that start work by themselves, and that nothing else needs. */
    private static final List<String> REMOVED = List.of(
            "org.springframework.kafka.config.internalKafkaListenerAnnotationProcessor",
            "org.springframework.jms.config.internalJmsListenerAnnotationProcessor",
            "jobLauncherApplicationRunner");

    /** Each has the property {@code autoStartup}. */
    private static final Set<String> NOT_STARTED = Set.of(
            "org.springframework.amqp.rabbit.listener.AbstractMessageListenerContainer",
            "org.springframework.amqp.rabbit.config.AbstractRabbitListenerContainerFactory",
            "org.springframework.amqp.rabbit.config.ListenerContainerFactoryBean",
            "org.springframework.kafka.listener.AbstractMessageListenerContainer",
            "org.springframework.kafka.config.StreamsBuilderFactoryBean",
            "org.springframework.jms.listener.AbstractJmsListeningContainer",
            "org.springframework.integration.endpoint.MessageProducerSupport",
            "org.springframework.integration.endpoint.SourcePollingChannelAdapter",
            "org.springframework.scheduling.quartz.SchedulerFactoryBean");

    private BackgroundWorkSuppressor() {}

    static void install(ConfigurableApplicationContext context) {
        context.getBeanFactory().addBeanPostProcessor(new BackgroundWorkSuppressor());
        context.addBeanFactoryPostProcessor(factory -> {
            BeanDefinitionRegistry beans = (BeanDefinitionRegistry) factory;
            REMOVED.stream().filter(beans::containsBeanDefinition).forEach(beans::removeBeanDefinition);
            replace(beans, TaskManagementConfigUtils.SCHEDULED_ANNOTATION_PROCESSOR_BEAN_NAME, IdleScheduling.class);
            replace(beans, RabbitListenerConfigUtils.RABBIT_LISTENER_ENDPOINT_REGISTRY_BEAN_NAME, IdleListeners.class);
        });
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (ClassNames.extendsAny(bean.getClass(), NOT_STARTED)) {
            PropertyAccessorFactory.forBeanPropertyAccess(bean).setPropertyValue("autoStartup", false);
        }
        return bean;
    }

    private static void replace(BeanDefinitionRegistry beans, String name, Class<?> idle) {
        if (beans.containsBeanDefinition(name)) {
            beans.removeBeanDefinition(name);
            beans.registerBeanDefinition(name, new RootBeanDefinition(idle));
        }
    }

    /** Finds no {@code @Scheduled} method, and calls no {@code SchedulingConfigurer}. */
    static final class IdleScheduling extends ScheduledAnnotationBeanPostProcessor {
        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
            return bean;
        }

        @Override
        public void afterSingletonsInstantiated() {}

        @Override
        public void onApplicationEvent(ApplicationContextEvent event) {}
    }

    /** Has the application's containers, for code that looks one up, but none of them starts. */
    static final class IdleListeners extends RabbitListenerEndpointRegistry {
        /** The container's interface has another package in Spring Boot 4.0, so no code here may name it. */
        @Override
        public void registerListenerContainer(
                RabbitListenerEndpoint endpoint, RabbitListenerContainerFactory<?> factory, boolean startImmediately) {
            Object idleFactory = proxy(factory, call -> {
                Object result = call.proceed();
                return result != null && call.getMethod().getName().equals("createListenerContainer")
                        ? proxy(result, use -> use.getMethod().getName().equals("start") ? null : use.proceed())
                        : result;
            });
            super.registerListenerContainer(endpoint, (RabbitListenerContainerFactory<?>) idleFactory, false);
        }

        private static Object proxy(Object target, MethodInterceptor advice) {
            ProxyFactory proxy = new ProxyFactory(target);
            proxy.addAdvice(advice);
            return proxy.getProxy();
        }
    }
}
