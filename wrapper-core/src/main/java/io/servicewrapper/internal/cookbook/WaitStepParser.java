package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.Timestamps;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;

/** Reads {@code wait} and {@code signal} steps. A value with references in it is checked when the step begins. */
final class WaitStepParser {
    private WaitStepParser() {}

    static Step waitStep(Step.Header header, JsonObjectReader step) {
        boolean until = step.has("until");
        if (until == step.has("duration")) {
            step.fault("duration", "give either \"duration\" or \"until\"");
            return new Step.Wait(header, JsonTemplate.of(NullNode.getInstance()), false);
        }
        JsonTemplate time = until
                ? checked(step, "until", value -> Timestamps.parse(value).isPresent(), WaitTimeParser.DATETIME_FORM)
                : duration(step, "duration");
        return new Step.Wait(header, time, until);
    }

    static Step signal(Step.Header header, JsonObjectReader step) {
        return new Step.Signal(
                header,
                checked(step, "name", Step.Signal::isName, Step.Signal.NAME_FORM),
                step.has("timeout") ? duration(step, "timeout") : JsonTemplate.of(NullNode.getInstance()));
    }

    private static JsonTemplate duration(JsonObjectReader step, String key) {
        return checked(step, key, value -> WaitTimeParser.after(0, value).isPresent(), WaitTimeParser.DURATION_FORM);
    }

    private static JsonTemplate checked(JsonObjectReader step, String key, Predicate<JsonNode> valid, String form) {
        JsonTemplate template = JsonTemplate.of(step.get(key));
        boolean right = template instanceof JsonTemplate.Literal literal
                ? valid.test(literal.value())
                : step.get(key).isString();
        if (!right) {
            step.fault(key, form);
        }
        return template;
    }
}
