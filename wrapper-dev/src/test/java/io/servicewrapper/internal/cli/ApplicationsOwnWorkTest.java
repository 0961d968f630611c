package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.testservers.RabbitNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.connection.ConnectionFactory;
import org.springframework.amqp.rabbit.listener.RabbitListenerEndpointRegistry;
import org.springframework.amqp.rabbit.listener.SimpleMessageListenerContainer;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.scheduling.config.ScheduledTaskHolder;

/** A command starts the application, but not the work that it does when it serves. */
class ApplicationsOwnWorkTest {

    private static final Set<String> STARTED = ConcurrentHashMap.newKeySet();

    @EnableAutoConfiguration
    @EnableScheduling
    @Lazy(false)
    static class Busy {
        @Bean
        org.springframework.amqp.core.Queue inbox() {
            return new org.springframework.amqp.core.Queue("busy.inbox");
        }

        @RabbitListener(id = "eager", queues = "busy.inbox", autoStartup = "true")
        void listen(String message) {}

        @RabbitListener(id = "by-hand", queues = "busy.inbox", autoStartup = "false")
        void listenLater(String message) {}

        @Bean
        SimpleMessageListenerContainer container(ConnectionFactory connections) {
            var container = new SimpleMessageListenerContainer(connections);
            container.setQueueNames("busy.inbox");
            container.setMessageListener(message -> {});
            return container;
        }

        @Scheduled(fixedRate = 60_000)
        void job() {}

        @Bean
        ApplicationRunner runner(RabbitListenerEndpointRegistry listeners) {
            return arguments -> {
                STARTED.add("runner");
                listeners.getListenerContainer("by-hand").start();
            };
        }

        @EventListener
        void closing(ContextClosedEvent event) {
            ApplicationContext context = event.getApplicationContext();
            RabbitListenerEndpointRegistry listeners = context.getBean(RabbitListenerEndpointRegistry.class);
            Stream.of("eager", "by-hand")
                    .filter(id -> listeners.getListenerContainer(id).isRunning())
                    .forEach(STARTED::add);
            if (context.getBean(SimpleMessageListenerContainer.class).isRunning()) {
                STARTED.add("container");
            }
        }

        @OperationHandler("schedules")
        Map<String, Integer> schedules() {
            return Map.of("count", holder.getObject().getScheduledTasks().size());
        }

        @Autowired
        ObjectProvider<ScheduledTaskHolder> holder;
    }

    @BeforeEach
    void forget() {
        STARTED.clear();
    }

    @ParameterizedTest
    @ValueSource(strings = {"check", "operations", "call schedules --help"})
    void aCommandThatOnlyLooksStartsNoListenerAndNoRunner(String command, @TempDir Path store) {
        run(command, store).ends(0);

        assertThat(STARTED).isEmpty();
    }

    @Test
    void aCallStartsRunnersButNoListenerAndNoSchedule(@TempDir Path store) {
        assertThat(run("call schedules", store).ends(0).json()).hasToString("{\"count\":0}");
        assertThat(STARTED).containsExactly("runner");
    }

    @Test
    void aCommandSaysWhenTheApplicationsOwnFilesTurnTheWrapperOff(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("config.json"), "{\"wrapper\": {\"enabled\": false}}");

        assertThat(CommandFixture.of("operations", "--wrapper.config-dir=" + folder)
                        .ends(2)
                        .err())
                .contains("wrapper.enabled");
    }

    private static CommandFixture run(String command, Path store) {
        Stream<String> settings = Stream.of(
                "--spring.application.name=busy",
                "--spring.rabbitmq.addresses=" + RabbitNode.shared().url(),
                "--wrapper.storage.url=" + store.toUri());
        return CommandFixture.of(
                Busy.class,
                new ByteArrayOutputStream(),
                Stream.concat(Stream.of(command.split(" ")), settings).toArray(String[]::new));
    }
}
