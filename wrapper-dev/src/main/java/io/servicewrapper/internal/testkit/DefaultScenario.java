package io.servicewrapper.internal.testkit;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.document.CookbookLoader;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.test.OperationCall;
import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;
import tools.jackson.databind.JsonNode;

/** The {@link Scenario} bean. It has an environment from the start, for runs that the application starts before any test. */
final class DefaultScenario implements Scenario, SmartLifecycle {

    private final ApplicationUnderTest application;
    private final TestBroker broker;
    private volatile @Nullable TestEnvironment environment;

    DefaultScenario(ApplicationUnderTest application, TestBroker broker) {
        this.application = application;
        this.broker = broker;
    }

    /** Drops all that earlier tests have left. */
    void reset() {
        stop();
        broker.reset();
        start();
    }

    @Override
    public void start() {
        environment = new TestEnvironment(application, broker);
    }

    @Override
    public void stop() {
        TestEnvironment ending = environment;
        environment = null;
        if (ending != null) {
            ending.close();
        }
    }

    @Override
    public boolean isRunning() {
        return environment != null;
    }

    @Override
    public void stub(String service, String operation, @Nullable Object output) {
        // Written now, so that a value that Jackson cannot write fails here and not in a step.
        JsonNode tree = output == null ? Json.object() : application.toTree(output);
        stubAnswer(service, operation, call -> tree);
    }

    @Override
    public void stubAnswer(
            String service, String operation, Function<OperationCall, ? extends @Nullable Object> answer) {
        environment().stub(service, operation, answer);
    }

    @Override
    public void stubFailure(String service, String operation, int status, String code) {
        var failure = new OperationException(status, code, "The stub of " + service + "/" + operation + " has failed");
        stubAnswer(service, operation, call -> {
            throw failure;
        });
    }

    @Override
    public ScenarioRun start(Object cookbook) {
        return start(cookbook, Map.of());
    }

    @Override
    public ScenarioRun start(Object cookbook, Object input) {
        Object document = CookbookLoader.fromTest(cookbook);
        return new DefaultScenarioRun(
                environment().send(workflows -> workflows.submit(document, input)), environment());
    }

    @Override
    public void startSchedules() {
        environment().startSchedules();
    }

    @Override
    public List<ScenarioRun> runs() {
        environment().settle();
        return broker.runs().stream()
                .<ScenarioRun>map(id -> new DefaultScenarioRun(id, environment()))
                .toList();
    }

    @Override
    public void advance(Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException("The clock only moves forward, but the duration is " + duration);
        }
        Instant end = clock().instant().plus(duration);
        boolean more = true;
        while (more) {
            more = environment().step(end);
        }
        broker.moveClock(end);
    }

    @Override
    public Clock clock() {
        return broker.clock();
    }

    private TestEnvironment environment() {
        TestEnvironment current = environment;
        if (current == null) {
            throw new IllegalStateException("The application is not running. Use the scenario in a test method.");
        }
        return current;
    }
}
