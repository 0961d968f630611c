package io.servicewrapper.internal.cookbook;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A reference of which only a run can tell whether it reads what its author meant.
 *
 * @param tentative whether it stays text if it finds nothing. Any other has a root that the input may hide
 */
public record DoubtfulReference(String path, Reference reference, boolean tentative) {

    /** Those in a step's own values, and in the condition of an {@code if}. */
    static List<DoubtfulReference> in(Step step) {
        List<DoubtfulReference> found = step instanceof Step.If choice ? in(choice.condition()) : List.of();
        for (var templates : List.of(step.templates(), step.header().templates())) {
            for (var each : templates) {
                if (hasAny(each.getValue())) {
                    found = new ArrayList<>(found);
                    found.addAll(in(step.header().path() + "." + each.getKey(), each.getValue()));
                }
            }
        }
        if (step instanceof Step.Task task && task.workspace() != null) {
            found = new ArrayList<>(found);
            found.addAll(in(step.header().path() + "." + WorkspaceId.KEY, task.workspace()));
        }
        return found;
    }

    public static List<DoubtfulReference> in(@Nullable Condition condition) {
        if (condition == null) {
            return List.of();
        }
        List<DoubtfulReference> found = new ArrayList<>();
        condition.visit((path, template) -> found.addAll(in(path, template)));
        return found;
    }

    public static List<DoubtfulReference> in(String path, JsonTemplate template) {
        if (!hasAny(template)) {
            return List.of();
        }
        List<DoubtfulReference> found = new ArrayList<>();
        template.walk(path, (place, part) -> {
            if (part instanceof JsonTemplate.Tentative tentative) {
                found.add(new DoubtfulReference(place, tentative.reference(), true));
            } else if (part instanceof JsonTemplate.Whole whole && mayBeHidden(whole.reference())) {
                found.add(new DoubtfulReference(place, whole.reference(), false));
            }
        });
        return found;
    }

    /** Most templates have none, and this tells so without building their paths. */
    private static boolean hasAny(JsonTemplate template) {
        if (template instanceof JsonTemplate.Whole whole) {
            return mayBeHidden(whole.reference());
        }
        for (JsonTemplate part : template.parts()) {
            if (hasAny(part)) {
                return true;
            }
        }
        return template instanceof JsonTemplate.Tentative;
    }

    private static boolean mayBeHidden(Reference reference) {
        return reference.root().equals("context") || Reference.YIELDING_ROOTS.contains(reference.root());
    }

    /** What to tell the author, if the doubt proves right with this data. */
    public Optional<String> warning(ScopedReferenceLookup lookup) {
        if (tentative) {
            return lookup.isRoot(reference.root()) && lookup.find(reference).isMissingNode()
                    ? Optional.of("{{" + reference.text() + "}} finds no value, so it stays text."
                            + " Check its keys, or put the text in {\"$literal\": ...}")
                    : Optional.empty();
        }
        return Optional.ofNullable(lookup.hidingField(reference))
                .map(field -> "{{" + reference.text() + "}} reads the input's field \"" + field
                        + "\", which hides the root of that name, so whoever gives the input decides its value."
                        + " Write api_input." + field + " if that is meant. Otherwise "
                        + (Reference.YIELDING_ROOTS.contains(field)
                                ? "take the field out of the input"
                                : "leave out \"context.\""));
    }
}
