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

    /** The step whose iterations {@code previous} reads, if there is one. */
    private Step.@Nullable Repeat innermostRepeat;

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
        templates(step, step.header().templates());
        if (!(step instanceof Step.Repeat)) {
            templates(step, step.templates());
        }
        if (step instanceof Step.Group) {
            reachable.addAll(inOrder(step.children()));
        } else if (step instanceof Step.If choice) {
            choice.condition().visit(this::template);
            reachable.addAll(apart(step.children()));
        } else if (step instanceof Step.Switch) {
            reachable.addAll(apart(step.children()));
        } else if (step instanceof Step.Loop loop) {
            Step.Repeat outer = innermostRepeat;
            innermostRepeat = Step.Repeat.PREVIOUS.equals(loop.as()) ? null : outer;
            for (String id : inOrder(step.children())) {
                finished.remove(id);
                endedLoopOf.put(id, loop.id());
            }
            innermostRepeat = outer;
        } else if (step instanceof Step.Repeat repeat) {
            reachable.addAll(repeat(repeat));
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
            templates(task.compensate(), task.compensate().header().templates());
        }
        reachable.add(step.id());
        return reachable;
    }

    /** Its condition and its interval see the steps of the latest iteration, and so does what follows. */
    private List<String> repeat(Step.Repeat repeat) {
        Step.Repeat outer = innermostRepeat;
        innermostRepeat = repeat;
        List<String> reachable = inOrder(repeat.children());
        repeat.condition().visit(this::template);
        templates(repeat, repeat.templates());
        innermostRepeat = outer;
        return reachable;
    }

    private void templates(Step step, List<Map.Entry<String, JsonTemplate>> templates) {
        templates.forEach(each -> template(step.header().path() + "." + each.getKey(), each.getValue()));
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
        String problem = afterContext || reference.root().equals("steps")
                ? problem(reference, afterContext ? 1 : 0)
                : problemOfPrevious(reference);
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

    private @Nullable String problemOfPrevious(Reference reference) {
        List<String> path = reference.segments();
        if (innermostRepeat == null || !reference.root().equals(Step.Repeat.PREVIOUS) || path.size() == 1) {
            return null;
        }
        List<String> ids = innermostRepeat.readable().map(Step::id).toList();
        if (!ids.contains(path.get(1))) {
            return "refers to the step \"" + path.get(1) + "\", which is not in the body of \"" + innermostRepeat.id()
                    + "\"." + SpellingSuggester.hint(path.get(1), ids);
        }
        return path.size() > 2 && path.get(2).equals("output") ? null : "must have the form previous.<id>.output";
    }
}
