package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds steps that share an id, and references to steps that cannot have run by then. */
final class ReferenceCheck {

    static final String STEP_FORM = "must have the form steps.<id>.output";

    private static final int MAX_HINTS = 100;

    private final List<DocumentFault> faults;
    private final List<DocumentFault> warnings;
    private final Set<String> all = new HashSet<>();
    private final Set<String> finished = new HashSet<>();
    private final Map<String, String> endedLoopOf = new HashMap<>();

    private ReferenceCheck(List<DocumentFault> faults, List<DocumentFault> warnings) {
        this.faults = faults;
        this.warnings = warnings;
    }

    static void check(List<Step> steps, JsonTemplate output, List<DocumentFault> faults, List<DocumentFault> warnings) {
        ReferenceCheck check = new ReferenceCheck(faults, warnings);
        steps.forEach(check::declare);
        check.inOrder(steps);
        check.template("output", output);
    }

    private void declare(Step step) {
        if (!all.add(step.id())) {
            faults.add(new DocumentFault(
                    step.header().path() + ".step_id",
                    "another step has the id \"" + step.id() + "\". Give each its own"));
        }
        step.children().forEach(this::declare);
        step.attached().forEach(this::declare);
    }

    /** Checks a step, and gives the ids that it has made reachable. */
    private List<String> step(Step step) {
        String path = step.header().path();
        List<String> reachable = new ArrayList<>();
        laterKeys(step);
        step.templates().forEach(each -> template(path + "." + each.getKey(), each.getValue()));
        if (step instanceof Step.Group) {
            reachable.addAll(inOrder(step.children()));
        } else if (step instanceof Step.If choice) {
            choice.condition().visit(this::template);
            reachable.addAll(apart(step.children()));
        } else if (step instanceof Step.Switch) {
            reachable.addAll(apart(step.children()));
        } else if (step instanceof Step.Loop loop) {
            for (String id : inOrder(step.children())) {
                finished.remove(id);
                endedLoopOf.put(id, loop.id());
            }
        } else if (step instanceof Step.Fork fork) {
            reachable.addAll(apart(fork.branches()));
            reachable.addAll(fork.join() == null ? List.of() : step(fork.join()));
        }
        Step fallback = step.header().fallback();
        reachable.addAll(fallback == null ? List.of() : step(fallback));
        finished.add(step.id());
        if (step instanceof Step.Task task && task.compensate() != null) {
            template(path + ".compensate.input", task.compensate().input());
            laterKeys(task.compensate());
        }
        reachable.add(step.id());
        return reachable;
    }

    /** Release 0.1.0 accepted any condition by which a step is skipped, and any workspace, so their faults only warn. */
    private void laterKeys(Step step) {
        Condition condition = step.header().condition();
        if (condition != null) {
            onlyWarning("The condition finds no value there", () -> condition.visit(this::template));
        }
        JsonTemplate workspace = step instanceof Step.Task task ? task.workspace() : null;
        if (workspace != null) {
            onlyWarning("The task will fail", () -> template(step.header().path() + "." + WorkspaceId.KEY, workspace));
        }
    }

    private void onlyWarning(String consequence, Runnable check) {
        int before = faults.size();
        check.run();
        List<DocumentFault> found = faults.subList(before, faults.size());
        found.forEach(fault -> warnings.add(OtherSpellings.followedBy(fault, consequence)));
        found.clear();
    }

    private List<String> inOrder(List<Step> steps) {
        List<String> reachable = new ArrayList<>();
        steps.forEach(step -> reachable.addAll(step(step)));
        return reachable;
    }

    /** Arms and branches cannot see each other, and what follows sees them all. */
    private List<String> apart(List<Step> steps) {
        List<String> reachable = new ArrayList<>();
        for (Step step : steps) {
            List<String> own = step(step);
            own.forEach(finished::remove);
            reachable.addAll(own);
        }
        finished.addAll(reachable);
        return reachable;
    }

    private void template(String path, JsonTemplate template) {
        // A path that stays text when it finds nothing is warned of by the run, which knows whether it did.
        Set<Reference> tentative = new HashSet<>();
        template.walk(path, (place, part) -> {
            String warning = part.warning();
            if (warning != null) {
                warnings.add(new DocumentFault(place, warning));
            }
            if (part instanceof JsonTemplate.Tentative loose) {
                tentative.add(loose.reference());
            } else if (part instanceof JsonTemplate.Whole whole && !tentative.contains(whole.reference())) {
                reference(place, whole.reference());
            }
        });
    }

    private void reference(String place, Reference reference) {
        // The input may have a field "steps", which "context.steps" then reads.
        boolean afterContext = reference.root().equals("context") && reference.namesOutputAt(1);
        String problem =
                afterContext || reference.root().equals("steps") ? problem(reference, afterContext ? 1 : 0) : null;
        if (problem != null) {
            (reference.strict() && !afterContext ? faults : warnings)
                    .add(new DocumentFault(place, "{{" + reference.text() + "}} " + problem));
        }
    }

    private @Nullable String problem(Reference reference, int at) {
        if (!reference.namesOutputAt(at)) {
            return STEP_FORM;
        }
        String id = reference.segments().get(at + 1);
        if (finished.contains(id)) {
            return null;
        }
        String start = "refers to the step \"" + id + "\", which ";
        if (!all.contains(id)) {
            return start + "does not exist."
                    + (faults.size() + warnings.size() < MAX_HINTS ? SpellingSuggester.hint(id, all) : "");
        }
        return endedLoopOf.containsKey(id)
                ? start + "is inside a loop. From outside, read steps." + endedLoopOf.get(id) + ".output.iterations"
                : start + "cannot have run yet";
    }
}
