package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.SettingsLoader;
import io.servicewrapper.internal.boot.settings.SetupFailureExitHandler;
import io.servicewrapper.internal.boot.settings.WrapperSwitch;
import io.servicewrapper.internal.support.SetupException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringApplicationRunListener;
import org.springframework.boot.bootstrap.ConfigurableBootstrapContext;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.support.EnvironmentPostProcessorApplicationListener;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.core.env.CommandLinePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.SimpleCommandLinePropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.util.PlaceholderResolutionException;

/** Turns a plain {@code SpringApplication.run} into a command when the arguments hold one. */
final class CommandLauncher implements SpringApplicationRunListener, Ordered {

    private static final Map<String, Object> FORCED = Map.of(
            "wrapper.internal.command", "true",
            "spring.main.banner-mode", "off",
            "server.address", "127.0.0.1",
            "management.server.port", "-1");

    /** What a command needs of its process. */
    interface Host {

        CommandOutput terminal();

        /** From now on only the terminal has the real standard output, so logs and prints cannot spoil the result. */
        void divertPrints();

        /** Does not return. */
        void exit(int code);
    }

    private final SpringApplication application;
    private final CommandLineArguments arguments;
    private final Host host;
    private CommandRequest request = new CommandRequest.Serve();
    private @Nullable ConfigurableEnvironment uninspected;

    /** Spring calls the only public constructor. */
    public CommandLauncher(SpringApplication application, String[] arguments) {
        // System.out would hide that a write has failed.
        this(
                application,
                CommandLineArguments.of(Utf8Arguments.restore(arguments)),
                new Jvm(CommandOutput.of(new FileOutputStream(FileDescriptor.out), System.err)));
    }

    CommandLauncher(SpringApplication application, CommandLineArguments arguments, Host host) {
        this.application = application;
        this.arguments = arguments;
        this.host = host;
    }

    /** Before Boot's own listener, which loads the settings and sets logging up. */
    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }

    @Override
    public void starting(ConfigurableBootstrapContext bootstrap) {
        if (isTurnedOffFromOutside()) {
            return;
        }
        request = CommandParser.parse(arguments, host.terminal());
        if (request instanceof CommandRequest.Exit exit) {
            host.exit(exit.code());
        } else if (!(request instanceof CommandRequest.Serve)) {
            host.divertPrints();
        }
        if (request instanceof CommandRequest.Inspect) {
            application.addListeners(new WhenLoaded());
        }
    }

    /** Then the arguments are the application's own. Its files are not loaded yet, so they cannot have a say. */
    private boolean isTurnedOffFromOutside() {
        if (arguments.words().isEmpty()) {
            return false;
        }
        StandardEnvironment early = new StandardEnvironment();
        early.getPropertySources()
                .addFirst(
                        new SimpleCommandLinePropertySource(arguments.settings().toArray(String[]::new)));
        ConfigurationPropertySources.attach(early);
        return !WrapperSwitch.isOn(early);
    }

    @Override
    public void environmentPrepared(ConfigurableBootstrapContext bootstrap, ConfigurableEnvironment environment) {
        if (request instanceof CommandRequest.Serve) {
            return;
        }
        MutablePropertySources sources = environment.getPropertySources();
        String commandLine = CommandLinePropertySource.COMMAND_LINE_PROPERTY_SOURCE_NAME;
        if (sources.contains(commandLine)) {
            // Else a field such as --debug would also be a property, and --name would fill each ${name}.
            sources.replace(
                    commandLine,
                    new SimpleCommandLinePropertySource(arguments.settings().toArray(String[]::new)));
        }
        if (request instanceof CommandRequest.Inspect) {
            uninspected = environment;
        } else {
            sources.addFirst(new MapPropertySource("wrapperCommand", FORCED));
            sources.addLast(new MapPropertySource("wrapperCommandLogging", Map.of("logging.level.root", "warn")));
        }
    }

    @Override
    public void contextLoaded(ConfigurableApplicationContext context) {
        if (request instanceof CommandRequest.Start start) {
            if (!WrapperSwitch.isOn(context.getEnvironment())) {
                host.terminal().note("wrapper.enabled is false, so no command can run. Add --wrapper.enabled=true.");
                host.exit(ServiceCommand.BAD_USAGE);
            }
            BackgroundWorkSuppressor.install(context);
            if (!start.runsHandlers()) {
                SchemaChangeSuppressor.install(context);
            }
            CommandWebPort.choose(context.getEnvironment(), start.broker());
            OfflineBroker.standIn(context, start.broker());
            context.addApplicationListener(new WhenReady(context, start));
        }
    }

    @Override
    public void failed(@Nullable ConfigurableApplicationContext context, Throwable failure) {
        ConfigurableEnvironment environment = uninspected;
        if (environment != null) {
            // The application's own files are broken. The other sources can still be shown and changed.
            host.terminal()
                    .note("The application's own settings cannot be loaded, and are left out: "
                            + String.valueOf(failure.getMessage())
                                    .lines()
                                    .limit(2)
                                    .collect(Collectors.joining()));
            SettingsLoader.load(environment, application.getClassLoader());
            inspect(environment);
        } else if (request instanceof CommandRequest.Start && (context == null || isOfSettings(failure))) {
            SetupFailureExitHandler.ifUncaught(failure);
        }
    }

    private static boolean isOfSettings(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> cause instanceof BindException || cause instanceof PlaceholderResolutionException);
    }

    private void inspect(ConfigurableEnvironment environment) {
        uninspected = null;
        if (request instanceof CommandRequest.Inspect inspect) {
            host.exit(codeOf(() -> inspect.work().applyAsInt(environment, application.getClassLoader())));
        }
    }

    private int codeOf(IntSupplier work) {
        try {
            int code = work.getAsInt();
            if (host.terminal().out().checkError()) {
                host.terminal().note("The result could not be written to standard output.");
                return Math.max(code, ServiceCommand.FAILED);
            }
            return code;
        } catch (SetupException e) {
            e.problems().forEach(host.terminal().err()::println);
            return ServiceCommand.BAD_USAGE;
        }
    }

    /** Right after the sources are loaded, and before anything binds them. */
    private final class WhenLoaded implements ApplicationListener<ApplicationEnvironmentPreparedEvent>, Ordered {

        @Override
        public int getOrder() {
            return EnvironmentPostProcessorApplicationListener.DEFAULT_ORDER + 1;
        }

        @Override
        public void onApplicationEvent(ApplicationEnvironmentPreparedEvent event) {
            inspect(event.getEnvironment());
        }
    }

    /** A command that only looks is done before the application's runners, and its listeners for the start, are called. */
    private final class WhenReady implements ApplicationListener<SpringApplicationEvent>, Ordered {

        private final ConfigurableApplicationContext context;
        private final CommandRequest.Start start;

        WhenReady(ConfigurableApplicationContext context, CommandRequest.Start start) {
            this.context = context;
            this.start = start;
        }

        @Override
        public int getOrder() {
            return start.runsHandlers() ? Ordered.LOWEST_PRECEDENCE : Ordered.HIGHEST_PRECEDENCE;
        }

        @Override
        public void onApplicationEvent(SpringApplicationEvent event) {
            boolean due = start.runsHandlers()
                    ? event instanceof ApplicationReadyEvent ready && context.equals(ready.getApplicationContext())
                    : event instanceof ApplicationStartedEvent started
                            && context.equals(started.getApplicationContext());
            if (due) {
                int code = codeOf(() -> start.work().applyAsInt(context));
                context.close();
                host.exit(code);
            }
        }
    }

    private record Jvm(CommandOutput terminal) implements Host {

        @Override
        public void divertPrints() {
            System.setOut(System.err);
        }

        @Override
        public void exit(int code) {
            System.exit(code);
        }
    }
}
