package io.servicewrapper.test;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stubs operations, starts runs and moves the clock in a {@link WorkflowTest}. Each test method begins with no stubs,
 * runs, signals or cancellations. Later releases may add methods, so do not implement this interface.
 *
 * <p>The methods here and in {@link ScenarioRun} return once the system is <em>idle</em>: every run has ended, or waits
 * for a time or a signal. So they are for the test itself. A stub that must send a signal or a cancellation uses the
 * {@link io.servicewrapper.Workflows} bean.
 */
public interface Scenario {

    /**
     * Has an operation give this output from now on. It may be another service's, or one of the application's own, whose
     * contract still applies. A later stub replaces an earlier one. The stub of a shipped cookbook stands for all its steps, and
     * those of the operations that it calls leave it running.
     *
     * @param output any value that the application's Jackson can write. Text stays text, and null gives {@code {}}
     * @throws IllegalArgumentException if the service is the application, and has no such operation
     */
    void stub(String service, String operation, @Nullable Object output);

    /**
     * As {@link #stub}, with the output worked out for each call. An exception counts as if a handler had thrown it. An
     * {@link AssertionError} fails the test.
     */
    void stubAnswer(String service, String operation, Function<OperationCall, ? extends @Nullable Object> answer);

    /**
     * As {@link #stub}, with a failure for each call.
     *
     * @param status an HTTP status from 300 to 599, which decides whether the step is retried
     * @param code the record's {@code error_code}
     */
    void stubFailure(String service, String operation, int status, String code);

    /**
     * Starts a run, and lets it go as far as it can without the clock moving.
     *
     * @param cookbook JSON or YAML, as a {@code Path}, a Spring {@code Resource}, a location that starts with
     *     {@code classpath:}, or the text itself. Or a {@code JsonNode}, a {@code Map} or a
     *     {@link io.servicewrapper.CookbookBuilder}. A failed record is replayed
     * @throws io.servicewrapper.OperationException with the faults of a cookbook that cannot run
     * @throws IllegalArgumentException if the cookbook cannot be read
     */
    ScenarioRun start(Object cookbook);

    /** As {@link #start(Object)}, with the fields of {@code input} laid over the cookbook's {@code api_input}. */
    ScenarioRun start(Object cookbook, Object input);

    /**
     * Starts the schedules of the application's shipped cookbooks for this test, whatever {@code wrapper.schedules.enabled}
     * says. From now on each firing that the clock passes starts its run, which {@link #runs} then lists.
     *
     * @throws IllegalStateException if the application has no schedule
     */
    default void startSchedules() {
        throw new UnsupportedOperationException(getClass().getName() + " cannot start schedules");
    }

    /** This test's runs, oldest first, with those that the application has started through its {@code Workflows} bean. */
    List<ScenarioRun> runs();

    /**
     * Moves the clock on. It stops at each wait, interval, retry and timeout of a signal or a key that falls due on the way, so that what follows
     * from one happens at its proper time.
     *
     * @throws IllegalArgumentException if the duration is negative
     */
    void advance(Duration duration);

    /**
     * The clock that runs go by, in UTC. Each test finds it at the real time, and it stands still until it is moved. It is
     * no bean, so an application's own clock stays as it is.
     */
    Clock clock();
}
