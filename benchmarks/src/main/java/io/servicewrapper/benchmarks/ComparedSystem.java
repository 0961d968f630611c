package io.servicewrapper.benchmarks;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One side of a comparison: where its runs are sent, and what they are.
 *
 * @param steps the cookbook's steps, as JSON
 * @param greetings how many times the final record must have greeted the run's own name
 */
record ComparedSystem(String name, String queue, String steps, int greetings) {

    private static final String STEP = """
            {"step_id":"s%d","service":"%s","operation":"good-day","input":{"name":"{{%s}}"}}""";

    /** Steps that take turns on the services. Each greets the greeting of the one before. */
    static ComparedSystem of(String name, String queue, int count, String... services) {
        String steps = IntStream.range(0, count)
                .mapToObj(i -> STEP.formatted(
                        i,
                        services[i % services.length],
                        i == 0 ? "api_input.user_name" : "steps.s" + (i - 1) + ".output.message"))
                .collect(Collectors.joining(",", "[", "]"));
        return new ComparedSystem(name, queue, steps, count);
    }

    /** Four steps that alternate between two services, sent straight to the first. */
    static ComparedSystem alternating(String name) {
        return of(name, queue(name + "-a"), 4, name + "-a", name + "-b");
    }

    /** The two services of {@link #alternating}. */
    List<String> pair() {
        return List.of(name + "-a", name + "-b");
    }

    static String queue(String service) {
        return service + ".workflow";
    }

    ComparedSystem sentTo(String otherQueue) {
        return new ComparedSystem(name, otherQueue, steps, greetings);
    }

    /** The same steps, each of which says {@code "mutates": true}. */
    ComparedSystem writing() {
        return new ComparedSystem(
                name, queue, steps.replace("\"operation\":", "\"mutates\":true,\"operation\":"), greetings);
    }

    ComparedSystem unread() {
        return new ComparedSystem(name, queue, steps, 0);
    }

    /** Each run has an id and an input of its own. */
    String cookbook(String id) {
        return "{\"workflow_id\":\"" + id + "\",\"api_input\":{\"user_name\":\"" + id + "\"},\"steps\":" + steps + "}";
    }

    String answer(String id) {
        return '"' + "Good day, ".repeat(greetings) + id + "!".repeat(greetings) + '"';
    }
}
