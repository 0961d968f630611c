package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A step and its place.
 *
 * @param parent the step directly around it, unless it is a top-level one
 * @param position among the parent's children, or among the top-level steps. One that is only attached to its parent
 *     has -1
 * @param doubtsInCondition the references to watch in the condition by which the step is skipped
 * @param doubtsInValues those in all else that the step itself reads
 */
public record StepNode(
        Step step,
        @Nullable StepNode parent,
        int position,
        List<DoubtfulReference> doubtsInCondition,
        List<DoubtfulReference> doubtsInValues) {

    public StepNode(Step step, @Nullable StepNode parent, int position) {
        this(step, parent, position, DoubtfulReference.in(step.header().condition()), DoubtfulReference.in(step));
    }

    /** This step and all inside it, by id. */
    Map<String, StepNode> index() {
        Map<String, StepNode> index = new HashMap<>();
        addTo(index);
        return index;
    }

    private void addTo(Map<String, StepNode> index) {
        index.put(step.id(), this);
        List<Step> children = step.children();
        for (int i = 0; i < children.size(); i++) {
            new StepNode(children.get(i), this, i).addTo(index);
        }
        step.attached().forEach(attached -> new StepNode(attached, this, -1).addTo(index));
    }

    /** The position of the top-level step that this one is, or lies inside. */
    public int top() {
        return parent == null ? position : parent.top();
    }

    /** The step after this one in a group or a loop's body. */
    public Optional<Step> next() {
        List<Step> siblings = requireNonNull(parent).step().children();
        return position + 1 < siblings.size() ? Optional.of(siblings.get(position + 1)) : Optional.empty();
    }
}
