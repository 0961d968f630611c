package io.servicewrapper.benchmarks;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Stream;

/** The example service's {@code good-day}, with its contract, so that each step's input and output are validated. */
final class GreetingHandler {

    static final int SLEEP_MILLIS = 100;

    private static final String OPERATIONS = """
            {"operations": {"good-day": {
              "mutates": %b, "endpoint": "/api/good-day", "method": "POST",
              "input": {"name": {"type": "string", "required": true}},
              "output": {"message": "string", "timestamp": "datetime"}}}}""";

    record Person(String name) {}

    record Greeting(String message, Instant timestamp) {}

    static class Direct {
        @OperationHandler("good-day")
        Greeting goodDay(Person person) {
            return greet(person.name());
        }
    }

    static class Sleepy {
        @OperationHandler("good-day")
        Greeting goodDay(Person person) throws InterruptedException {
            Thread.sleep(SLEEP_MILLIS);
            return greet(person.name());
        }
    }

    /** For a service in HTTP mode. */
    static class NoHandler {}

    private GreetingHandler() {}

    static Greeting greet(String name) {
        return new Greeting("Good day, " + name + "!", Instant.now());
    }

    /** Starts a service with one of the classes above, and with default settings but for the options. */
    static ServiceProcess start(BenchmarkEnvironment environment, String name, Class<?> kind, String... options)
            throws IOException, InterruptedException {
        environment.useDirectoryStore();
        Path config = writeContract(environment, false);
        return environment.service(
                name,
                kind,
                Stream.concat(Stream.of("-Dwrapper.config-dir=" + config), Stream.of(options))
                        .toArray(String[]::new));
    }

    /** Gives the config folder. */
    static Path writeContract(BenchmarkEnvironment environment, boolean mutates) throws IOException {
        Path config = Files.createDirectories(environment.folder().resolve("conn-config"));
        Files.writeString(config.resolve("operations.json"), OPERATIONS.formatted(mutates));
        return config;
    }

    /** Starts the two services of {@link ComparedSystem#alternating}. */
    static ComparedSystem startPair(BenchmarkEnvironment environment, String name, Class<?> kind, String... options)
            throws IOException, InterruptedException {
        ComparedSystem side = ComparedSystem.alternating(name);
        for (String service : side.pair()) {
            start(environment, service, kind, options);
        }
        return side;
    }
}
