package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.util.List;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.NullNode;

/** Reads {@code wait} and {@code signal} steps. A value with references in it is checked when the step begins. */
final class WaitStepParser {
    private WaitStepParser() {}

    static Step waitStep(Step.Header header, JsonNode step, List<DocumentFault> faults) {
        boolean until = !Json.absent(step.path("until"));
        if (until != Json.absent(step.path("duration"))) {
            faults.add(new DocumentFault(header.path() + ".duration", "give either \"duration\" or \"until\""));
            return new Step.Wait(header, JsonTemplate.of(NullNode.getInstance()), false);
        }
        JsonTemplate time = until
                ? checked(
                        header,
                        step,
                        "until",
                        value -> Timestamps.parse(value).isPresent(),
                        WaitTimeParser.DATETIME_FORM,
                        faults)
                : duration(header, step, "duration", faults);
        return new Step.Wait(header, time, until);
    }

    static Step signal(Step.Header header, JsonNode step, List<DocumentFault> faults) {
        return new Step.Signal(
                header,
                checked(header, step, "name", Step.Signal::isName, Step.Signal.NAME_FORM, faults),
                Json.absent(step.path("timeout"))
                        ? JsonTemplate.of(NullNode.getInstance())
                        : duration(header, step, "timeout", faults));
    }

    private static JsonTemplate duration(Step.Header header, JsonNode step, String key, List<DocumentFault> faults) {
        return checked(
                header,
                step,
                key,
                value -> WaitTimeParser.after(0, value).isPresent(),
                WaitTimeParser.DURATION_FORM,
                faults);
    }

    private static JsonTemplate checked(
            Step.Header header,
            JsonNode step,
            String key,
            Predicate<JsonNode> valid,
            String form,
            List<DocumentFault> faults) {
        JsonTemplate template = JsonTemplate.of(step.path(key));
        boolean right = template instanceof JsonTemplate.Literal literal
                ? valid.test(literal.value())
                : step.path(key).isString();
        if (!right) {
            faults.add(new DocumentFault(header.path() + "." + key, form));
        }
        return template;
    }
}
