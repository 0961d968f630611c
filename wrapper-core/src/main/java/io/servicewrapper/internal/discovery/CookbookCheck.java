package io.servicewrapper.internal.discovery;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Condition;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.TemplateHelper;
import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks a cookbook against what services offer. It is a pure function of the two, and never reads the run's input. */
final class CookbookCheck {

    /** Names that a loop's {@code as} cannot take over. */
    private static final Set<String> RUN_ROOTS =
            Set.of("api_input", "context", "workflow_id", "correlation_id", "tenant_id", "workspace_id", "person_id");

    private final CheckResultCollector findings = new CheckResultCollector();
    private final TaskContractCheck calls;
    private final CompositionCheck composition;
    private final Map<String, StaticValue> outputs = new HashMap<>();

    private CookbookCheck(RegistryView registry, ScalarConstraints constraints) {
        calls = new TaskContractCheck(registry.offers(), registry.known(), new InputTypeCheck(constraints), findings);
        composition = new CompositionCheck(registry, findings);
    }

    /** @param shipped whether a service ships the cookbook as an operation */
    static CheckResult of(Cookbook cookbook, boolean shipped, RegistryView registry, ScalarConstraints constraints) {
        CookbookCheck check = new CookbookCheck(registry, constraints);
        topLevel(cookbook).forEach(step -> check.step(step, Map.of()));
        cookbook.outputTemplate().ifPresent(output -> check.value(output, "output", Map.of()));
        check.composition.whole(cookbook, shipped);
        return check.findings.findings();
    }

    /** The services that the cookbook names, at any depth. */
    static List<String> services(Cookbook cookbook) {
        return topLevel(cookbook).flatMap(CookbookCheck::services).distinct().toList();
    }

    private static Stream<String> services(Step step) {
        return Stream.concat(
                Stream.ofNullable(step.header().service()),
                Stream.concat(step.children().stream(), step.attached().stream())
                        .flatMap(CookbookCheck::services));
    }

    private static Stream<Step> topLevel(Cookbook cookbook) {
        return IntStream.range(0, cookbook.size())
                .mapToObj(top -> cookbook.node(top, cookbook.id(top)).step());
    }

    private void step(Step step, Map<String, StaticValue> locals) {
        String service = step.header().service();
        if (service != null) {
            calls.service(service, step.header().path());
        }
        Condition condition = step.header().condition();
        if (condition != null) {
            // Release 0.1.0 accepted any such condition, so it only warns.
            condition.visit((path, template) ->
                    template.visit(path, (place, reference) -> follow(reference, place, locals, false)));
        }
        step.header()
                .templates()
                .forEach(each -> value(each.getValue(), step.header().path() + "." + each.getKey(), locals));
        StaticValue output =
                step instanceof Step.Task task ? calls.task(task, input(task, locals)) : control(step, locals);
        if (step instanceof Step.Task task) {
            composition.task(task);
        }
        Step fallback = step.header().fallback();
        if (fallback != null) {
            step(fallback, with(locals, "error", StaticValue.OPEN));
        }
        if (step instanceof Step.Task task && task.compensate() != null) {
            // A compensation runs only after its task has succeeded, so it never sees the on_error step's output.
            outputs.put(step.id(), output);
            step(task.compensate(), locals);
        }
        outputs.put(step.id(), fallback == null ? output : StaticValue.either(List.of(output, output(fallback.id()))));
    }

    private StaticValue input(Step.Task task, Map<String, StaticValue> locals) {
        StaticValue input = value(task.input(), task.header().path() + ".input", locals);
        boolean wholeItem = task.input() instanceof JsonTemplate.Whole whole
                && whole.reference().segments().equals(List.of("current"));
        if (!wholeItem || input.types().equals(Set.of("object"))) {
            return input;
        }
        // An item that is no object is passed as {"item": X}.
        return input.types().isEmpty() || input.types().contains("object")
                ? StaticValue.OPEN
                : StaticValue.written(Map.of("item", input));
    }

    private StaticValue control(Step step, Map<String, StaticValue> locals) {
        String path = step.header().path();
        Map<String, StaticValue> inner = locals;
        StaticValue item = StaticValue.OPEN;
        if (step instanceof Step.If choice) {
            condition(choice.condition(), locals);
        } else if (step instanceof Step.Repeat) {
            inner = with(with(locals, "index", StaticValue.INTEGER), Step.Repeat.PREVIOUS, StaticValue.OPEN);
        } else if (step instanceof Step.Loop loop) {
            item = item(loop, locals);
            inner = with(with(locals, "current", item), requireNonNullElse(loop.as(), "current"), item);
            inner = with(inner, "index", StaticValue.INTEGER);
        } else {
            step.templates().forEach(each -> value(each.getValue(), path + "." + each.getKey(), locals));
        }
        for (Step child : step.children()) {
            step(child, inner);
        }
        if (step instanceof Step.Repeat repeat) {
            condition(repeat.condition(), inner);
            value(repeat.interval(), path + ".interval", inner);
        }
        return ControlStepOutputTypes.of(step, child -> output(child.id()), item);
    }

    private StaticValue item(Step.Loop loop, Map<String, StaticValue> locals) {
        String path = loop.header().path() + ".iterator";
        StaticValue items = value(loop.items(), path, locals);
        if (!items.types().isEmpty() && !items.types().contains("array")) {
            findings.add(
                    new DocumentFault(path, "must be an array, but is " + SchemaInspector.inWords(items.types())),
                    true);
        }
        return StaticValueNavigator.item(items);
    }

    private void condition(Condition condition, Map<String, StaticValue> locals) {
        if (condition instanceof Condition.Combined combined) {
            combined.parts().forEach(part -> condition(part, locals));
        } else if (condition instanceof Condition.Not not) {
            condition(not.inner(), locals);
        } else if (condition instanceof Condition.Comparison test) {
            // An operator that only tests for presence may name an undeclared field, so that is no fault.
            boolean refuses = test.operator().readsValues();
            test.visit((path, template) ->
                    template.visit(path, (place, reference) -> follow(reference, place, locals, refuses)));
        }
    }

    private StaticValue value(JsonTemplate template, String path, Map<String, StaticValue> locals) {
        if (template instanceof JsonTemplate.Literal literal) {
            return StaticValue.written(literal.value());
        }
        if (template instanceof JsonTemplate.Whole whole) {
            return follow(whole.reference(), path, locals, true);
        }
        if (template instanceof JsonTemplate.Fields object) {
            Map<String, StaticValue> fields = new LinkedHashMap<>();
            object.fields().forEach((name, field) -> fields.put(name, value(field, path + "." + name, locals)));
            return StaticValue.written(fields);
        }
        if (template instanceof JsonTemplate.Items array) {
            List<StaticValue> items = new ArrayList<>();
            array.items().forEach(item -> items.add(value(item, path + "[" + items.size() + "]", locals)));
            return new StaticValue.Items(items, false);
        }
        template.visit(path, (place, reference) -> follow(reference, place, locals, true));
        boolean text = template instanceof JsonTemplate.Text
                || (template instanceof JsonTemplate.Call call && call.helper() != TemplateHelper.STRING_TO_FILE);
        return text ? StaticValue.TEXT : StaticValue.OPEN;
    }

    private StaticValue follow(Reference reference, String path, Map<String, StaticValue> locals, boolean refuses) {
        // The input is not known here, and a field of it wins over the root that follows "context".
        boolean afterContext =
                reference.root().equals("context") && reference.segments().size() > 1;
        boolean certain = reference.strict() && !afterContext;
        int at = afterContext ? 1 : 0;
        List<String> segments =
                reference.segments().subList(at, reference.segments().size());
        boolean ofStep = reference.namesOutputAt(at);
        StaticValue value = ofStep
                ? output(segments.get(1))
                : RUN_ROOTS.contains(segments.get(0)) || reference.isDeliveryResultAt(at)
                        ? StaticValue.OPEN
                        : locals.getOrDefault(segments.get(0), StaticValue.OPEN);
        for (String segment : segments.subList(ofStep ? 3 : 1, segments.size())) {
            Optional<StaticValue> child = StaticValueNavigator.of(value, segment);
            if (child.isEmpty()) {
                findings.add(
                        new DocumentFault(
                                path, "{{" + reference.text() + "}} " + StaticValueNavigator.whyNone(value, segment)),
                        refuses && certain);
                return StaticValue.OPEN;
            }
            StaticValueNavigator.doubt(value, segment)
                    .ifPresent(doubt ->
                            findings.add(new DocumentFault(path, "{{" + reference.text() + "}} " + doubt), false));
            value = child.get();
        }
        return certain ? value : StaticValue.OPEN;
    }

    private StaticValue output(String id) {
        return outputs.getOrDefault(id, StaticValue.OPEN);
    }

    private static Map<String, StaticValue> with(Map<String, StaticValue> locals, String name, StaticValue value) {
        Map<String, StaticValue> more = new HashMap<>(locals);
        more.put(name, value);
        return more;
    }
}
