package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.Content;
import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.support.Json;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringApplicationRunListener;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.bootstrap.DefaultBootstrapContext;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.Ordered;
import tools.jackson.databind.JsonNode;

/** A command from its arguments to its exit code, in this JVM. */
record CommandFixture(int code, String out, String err) {

    @EnableAutoConfiguration
    static class Shop {

        record Order(
                String name,
                @Nullable List<Integer> sizes,
                @Nullable Boolean debug,
                @Nullable String input) {}

        record Echo(Order order, String property) {}

        record Upload(Content file) {}

        private final ConfigurableApplicationContext context;

        Shop(ConfigurableApplicationContext context) {
            this.context = context;
        }

        @OperationHandler("echo")
        Echo echo(Order order) {
            return new Echo(order, context.getEnvironment().getProperty("name", "unset"));
        }

        @OperationHandler("read")
        Map<String, String> read(Upload upload) {
            return Map.of(upload.file().filename().orElseThrow(), upload.file().text());
        }

        /** As the shutdown hook does at Ctrl-C. */
        @OperationHandler("interrupt")
        void interrupt() {
            new Thread(context::close).start();
        }

        @OperationHandler("refuse")
        void refuse() {
            throw new OperationException(409, "SOLD_OUT", "None left");
        }
    }

    /** Calls the launcher ahead of Boot's listeners, as spring.factories has it called. */
    private record Relay(CommandLauncher launcher) implements ApplicationListener<SpringApplicationEvent>, Ordered {

        @Override
        public int getOrder() {
            return launcher.getOrder();
        }

        @Override
        public void onApplicationEvent(SpringApplicationEvent event) {
            if (event instanceof ApplicationEnvironmentPreparedEvent prepared) {
                launcher.environmentPrepared(prepared.getBootstrapContext(), prepared.getEnvironment());
            } else if (event instanceof ApplicationPreparedEvent loaded) {
                launcher.contextLoaded(loaded.getApplicationContext());
            }
        }
    }

    static CommandFixture of(String... arguments) {
        return of(new ByteArrayOutputStream(), arguments);
    }

    static CommandFixture of(ByteArrayOutputStream out, String... arguments) {
        return of(Shop.class, out, arguments);
    }

    static CommandFixture of(Class<?> source, ByteArrayOutputStream out, String... arguments) {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        AtomicInteger exit = new AtomicInteger(-1);
        CommandOutput terminal = CommandOutput.of(out, err);
        CommandLauncher.Host host = new CommandLauncher.Host() {
            @Override
            public CommandOutput terminal() {
                return terminal;
            }

            @Override
            public void divertPrints() {}

            @Override
            public void exit(int code) {
                exit.set(code);
                throw new SpringApplication.AbandonedRunException();
            }
        };
        SpringApplication application = new SpringApplication(source);
        application.setWebApplicationType(WebApplicationType.NONE);
        application.setDefaultProperties(
                Map.of("spring.application.name", "shop", "spring.main.lazy-initialization", "true"));
        // The first word keeps the launcher of spring.factories, which would end this JVM, from seeing a command.
        String[] forSpring =
                Stream.concat(Stream.of("in-process"), Stream.of(arguments)).toArray(String[]::new);
        CommandLauncher launcher = new CommandLauncher(application, CommandLineArguments.of(arguments), host);
        try {
            launcher.starting(new DefaultBootstrapContext());
            application.addListeners(new Relay(launcher));
            SpringApplication.withHook(
                    any -> new SpringApplicationRunListener() {
                        @Override
                        public void failed(@Nullable ConfigurableApplicationContext context, Throwable failure) {
                            launcher.failed(context, failure);
                        }
                    },
                    () -> application.run(forSpring));
        } catch (RuntimeException e) {
            // Boot throws its own failure in place of an exit that follows one.
            if (exit.get() < 0) {
                throw e;
            }
            LoggingSystem.get(CommandFixture.class.getClassLoader()).cleanUp();
        }
        return new CommandFixture(exit.get(), out.toString(UTF_8), err.toString(UTF_8));
    }

    JsonNode json() {
        return Json.read(out);
    }

    CommandFixture ends(int expected) {
        assertThat(code).as(out + err).isEqualTo(expected);
        return this;
    }
}
