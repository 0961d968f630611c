package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.Timestamps;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;

/** Reads {@code wait} and {@code signal} steps. A value with references in it is checked when the step begins. */
final class WaitStepParser {
    private static final List<String> OTHER_TIMEOUTS = List.of("timeout_ms", "timeoutMs");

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
                header, checked(step, "name", Step.Signal::isName, Step.Signal.NAME_FORM), timeout(step));
    }

    private static JsonTemplate timeout(JsonObjectReader step) {
        OptionalLong own = WaitTimeParser.after(0, step.get("timeout"));
        Long millis = OtherSpellings.either(
                step,
                "timeout",
                own.isPresent() ? own.getAsLong() : null,
                OTHER_TIMEOUTS,
                (keys, key) -> OtherSpellings.millis(keys, key, 0));
        if (step.has("timeout")) {
            return duration(step, "timeout");
        }
        return JsonTemplate.of(millis == null ? NullNode.getInstance() : LongNode.valueOf(millis));
    }

    private static JsonTemplate duration(JsonObjectReader step, String key) {
        return checked(step, key, value -> WaitTimeParser.after(0, value).isPresent(), WaitTimeParser.DURATION_FORM);
    }

    /** A duration, or a missing node if the key is left out. */
    static JsonTemplate optionalDuration(JsonObjectReader step, String key) {
        return step.has(key) ? duration(step, key) : JsonTemplate.of(MissingNode.getInstance());
    }

    static JsonTemplate checked(JsonObjectReader step, String key, Predicate<JsonNode> valid, String form) {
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
