package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads normalised steps, and collects every fault that it meets on the way. */
final class StepParser {

    private static final Set<String> RESERVED_NAMES = Set.of(
            "api_input",
            "context",
            "steps",
            "index",
            "error",
            "workflow_id",
            "correlation_id",
            "tenant_id",
            "workspace_id",
            "person_id");

    private static final List<String> OTHER_TIMEOUTS = List.of("timeoutMs", "timeout");

    private static final long DEFAULT_MAX_ITERATIONS = 1000;

    private final JsonObjectReader step;
    private final String path;

    private StepParser(JsonObjectReader step) {
        this.step = step;
        this.path = step.place().toString();
    }

    /** If this adds a fault, the step that it returns must not run, and serves only to find further faults. */
    static Step parse(JsonObjectReader step, StepKeyCheck.Place place) {
        return new StepParser(step).parse(place);
    }

    private static Step parse(JsonObjectReader step) {
        return parse(step, StepKeyCheck.Place.NESTED);
    }

    private Step parse(StepKeyCheck.Place place) {
        StepType type = StepType.of(step.object()).orElse(null);
        Step.Header header =
                header(type != null && type.keys().contains("condition") ? null : StepConditionParser.parse(step));
        if (!step.object().isObject()) {
            step.fault("must be a step or a list of steps, but is " + Json.kind(step.object()));
            return new Step.Group(header, List.of());
        }
        if (type == null) {
            String name = step.get("type").asString("");
            step.fault(
                    "type",
                    "unknown step type \"" + name + "\"." + SpellingSuggester.hint(name, StepType.SPELLINGS)
                            + " Use one of " + StepType.SPELLINGS);
            return new Step.Group(header, List.of());
        }
        StepKeyCheck.check(step, type, place);
        type.aliases().forEach((alias, key) -> {
            if (step.object().has(alias)) {
                step.fault(alias, "means the same as \"" + key + "\". Keep one of them");
            }
        });
        if (type != StepType.TASK && step.has("compensate")) {
            step.fault("compensate", "is for tasks only. Give each task that needs undoing its own");
        }
        return switch (type) {
            case TASK -> task(header);
            case GROUP -> new Step.Group(header, list("steps"));
            case IF -> ifStep(header);
            case SWITCH -> switchStep(header);
            case LOOP -> loop(header);
            case WHILE, UNTIL -> repeat(header, type == StepType.WHILE);
            case FORK -> fork(header);
            case WAIT -> WaitStepParser.waitStep(header, step);
            case SIGNAL -> WaitStepParser.signal(header, step);
        };
    }

    private Step.Header header(@Nullable Condition condition) {
        String service = text("service");
        if (service != null && JsonSizeEstimator.utf8(service) > QueueNames.MAX_SERVICE_NAME_BYTES) {
            step.fault("service", "is longer than " + QueueNames.MAX_SERVICE_NAME_BYTES + " bytes");
        }
        JsonNode onError = step.get("on_error");
        if (!Json.absent(onError)
                && !onError.isContainer()
                && !onError.stringValue("").equals("continue")) {
            step.fault("on_error", "must be \"continue\" or a step");
        }
        return new Step.Header(
                requireNonNullElse(text("step_id"), path),
                path,
                service,
                !Json.absent(onError),
                onError.isContainer() ? parse(step.child("on_error")) : null,
                condition,
                ExclusiveParser.parse(step),
                step.object());
    }

    private Step task(Step.Header header) {
        step.required("service", "Name the service that runs this task");
        boolean mutates = step.flag("mutates");
        boolean compensateInDoubt = OtherSpellings.flag(step, "compensate_in_doubt");
        if (compensateInDoubt && !step.has("compensate")) {
            step.warn("compensate_in_doubt", "is ignored, since it needs a \"compensate\" task on the same step");
        }
        return new Step.Task(
                header,
                text("operation"),
                JsonTemplate.of(step.get("input")),
                RetryRule.read(step),
                OtherSpellings.either(
                        step,
                        "timeout_ms",
                        step.wholeNumber("timeout_ms", 1),
                        OTHER_TIMEOUTS,
                        (keys, key) -> OtherSpellings.millis(keys, key, 1)),
                mutates,
                compensate(),
                compensateInDoubt,
                WorkspaceId.read(step));
    }

    private Step.@Nullable Task compensate() {
        Step undo = child("compensate").orElse(null);
        if (undo instanceof Step.Task task) {
            if (!task.attached().isEmpty()) {
                step.fault(
                        "compensate",
                        "cannot have an on_error step or a compensate of its own. If it fails, the record says so and the others go on");
            }
            return task;
        }
        if (undo != null) {
            step.fault("compensate", "must be one task, with a \"service\" and an \"operation\"");
        }
        return null;
    }

    private Step ifStep(Step.Header header) {
        Map<String, Step> arms = new LinkedHashMap<>();
        List.of("then", "else").forEach(arm -> child(arm).ifPresent(each -> arms.put(arm, each)));
        if (arms.isEmpty()) {
            step.fault("then", "is missing. Give the step to run when the condition holds");
        }
        return new Step.If(header, ConditionParser.parse(step.child("condition")), arms);
    }

    private Step switchStep(Step.Header header) {
        Map<String, Step> arms = !step.has("cases") && step.object().has("default")
                ? new LinkedHashMap<>()
                : named("cases", CookbookNormaliser::isEmptyCase);
        Set<String> keys = new LinkedHashSet<>(step.get("cases").propertyNames());
        if (step.has("default") && !keys.add("default")) {
            step.fault("cases.default", "cannot be told from the step's own \"default\". Keep one of them");
        }
        if (!CookbookNormaliser.isEmptyCase(step.get("default"))) {
            child("default").ifPresent(fallback -> arms.put("default", fallback));
        }
        if (step.get("cases").has("default") && !step.has("default")) {
            step.child("cases")
                    .warn(
                            "default",
                            "is taken only for the text \"default\". For all other values, write \"default\" beside \"cases\"");
        }
        JsonNode expression = step.required("expression", "Give the path of the value that picks a case");
        JsonTemplate template = TemplateParser.switchExpression(expression);
        if (expression.isString() && template instanceof JsonTemplate.Literal && template.warning() == null) {
            step.warn(
                    "expression",
                    "is no path, so the step always picks the same case. Write a path, such as order.kind or ['any key']");
        }
        return new Step.Switch(
                header, template, expression, arms, keys, !step.get("cases").has("default"));
    }

    private Step loop(Step.Header header) {
        String name = text("as");
        boolean plain = name == null
                || Reference.parse(name)
                        .filter(each -> each.segments().equals(List.of(name)))
                        .isPresent();
        if (!plain || (name != null && RESERVED_NAMES.contains(name))) {
            step.fault("as", "must be a name of letters, digits, _ and - that has no other meaning in a reference");
        }
        if (name != null && Reference.YIELDING_ROOTS.contains(name)) {
            step.warn("as", "hides the root \"" + name + "\" from the steps of this loop. Give the item another name");
        }
        Long concurrency = step.wholeNumber("concurrency", 1);
        JsonTemplate items = JsonTemplate.ofPathOrValue(step.required("iterator", "Give an array, or the path of one"));
        return new Step.Loop(
                header,
                items,
                list("body"),
                name,
                concurrency == null ? 1 : (int) Math.min(concurrency, Integer.MAX_VALUE),
                OtherSpellings.flag(step, "fail_fast"));
    }

    private Step repeat(Step.Header header, boolean testsFirst) {
        return new Step.Repeat(
                header,
                testsFirst,
                ConditionParser.parse(step.child("condition")),
                list("body"),
                WaitStepParser.optionalDuration(step, "interval"),
                requireNonNullElse(step.wholeNumber("max_iterations", 1), DEFAULT_MAX_ITERATIONS));
    }

    private Step fork(Step.Header header) {
        Map<String, Step> branches = named("branches", branch -> false);
        if (step.get("branches").isObject() && branches.isEmpty()) {
            step.fault("branches", "must have at least one branch");
        }
        JsonNode join = step.get("join");
        Step task = join.has("service") || join.has("operation")
                ? parse(step.child("join"), StepKeyCheck.Place.JOIN)
                : null;
        if ((!Json.absent(join) && !join.isObject()) || (task != null && !(task instanceof Step.Task))) {
            step.fault("join", "must be a task, or an object such as {\"strategy\": \"merge\"}");
        }
        if (task == null) {
            step.child("join").refuseNearMisses(Set.of("strategy", "service"));
        } else {
            // The task has warned of its own keys.
            new JsonObjectReader(join, path + ".join", step.faults()).refuseNearMisses(Set.of("strategy"));
        }
        return new Step.Fork(
                header,
                List.copyOf(branches.keySet()),
                List.copyOf(branches.values()),
                strategy(join.path("strategy")),
                task instanceof Step.Task joining ? joining : null,
                OtherSpellings.flag(step, "fail_fast"));
    }

    private Step.Strategy strategy(JsonNode name) {
        for (Step.Strategy strategy : Step.Strategy.values()) {
            if (Json.absent(name) || strategy.spelling().equals(name.asString(""))) {
                return strategy;
            }
        }
        step.fault("join.strategy", "must be all, merge, first or last");
        return Step.Strategy.ALL;
    }

    private List<Step> list(String key) {
        JsonNode steps = step.get(key);
        if (!steps.isArray() || steps.isEmpty()) {
            step.fault(key, "must be a list with at least one step");
            return List.of();
        }
        return IntStream.range(0, steps.size())
                .mapToObj(i ->
                        parse(step.at(steps.path(i), step.place().field(key).item(i))))
                .toList();
    }

    private Map<String, Step> named(String key, Predicate<JsonNode> noStep) {
        if (!step.get(key).isObject()) {
            step.fault(key, "must be an object with a step under each name");
        }
        Map<String, Step> steps = new LinkedHashMap<>();
        JsonObjectReader named = step.child(key);
        named.object().forEachEntry((name, each) -> {
            if (!noStep.test(each)) {
                steps.put(name, parse(named.child(name)));
            }
        });
        return steps;
    }

    private Optional<Step> child(String key) {
        return !step.has(key) ? Optional.empty() : Optional.of(parse(step.child(key)));
    }

    private @Nullable String text(String key) {
        return step.value(key, value -> !value.stringValue("").isEmpty(), "text that is not empty")
                .stringValue(null);
    }
}
