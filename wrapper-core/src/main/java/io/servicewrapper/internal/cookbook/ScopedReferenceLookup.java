package io.servicewrapper.internal.cookbook;

import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Decides which root a reference starts from at one step of a cookbook. Subclasses say what each root holds. */
public abstract class ScopedReferenceLookup implements ReferenceLookup {

    protected abstract JsonNode apiInput();

    protected abstract JsonNode output(String stepId);

    /** One of the run's ids, {@code _system}, {@code delivery}, {@code step_id} or {@code scheduled_at}. */
    protected abstract JsonNode runValue(String root);

    /** What a loop or an {@code on_error} around the step means by this name, or null if none has it. */
    protected abstract @Nullable JsonNode local(String name);

    /** The original of an offloaded value. Any other comes back as it is. */
    protected abstract JsonNode open(JsonNode value);

    @Override
    public JsonNode find(Reference reference) {
        return find(reference, rootPosition(reference));
    }

    @Override
    public final boolean isRoot(String name) {
        return Reference.ROOTS.contains(name) || local(name) != null;
    }

    /** The field of the input that this reference reads in the place of a root, or null if there is none. */
    public final @Nullable String hidingField(Reference reference) {
        List<String> path = reference.segments();
        if (namesRootAfterContext(reference)) {
            return rootPosition(reference) == 0 ? path.get(1) : null;
        }
        String root = reference.root();
        return Reference.YIELDING_ROOTS.contains(root)
                        && !reference.isDeliveryResultAt(0)
                        && local(root) == null
                        && inInput(root)
                ? root
                : null;
    }

    /** Whether the reference is {@code current} and no more, in either spelling. */
    public final boolean isWholeItem(Reference reference) {
        int last = reference.segments().size() - 1;
        return reference.segments().get(last).equals("current") && rootPosition(reference) == last;
    }

    /** It is 1 where {@code context} only stands before another root. */
    private int rootPosition(Reference reference) {
        List<String> path = reference.segments();
        return namesRootAfterContext(reference) && (reference.isDeliveryResultAt(1) || !inInput(path.get(1))) ? 1 : 0;
    }

    private boolean namesRootAfterContext(Reference reference) {
        return reference.root().equals("context")
                && reference.segments().size() > 1
                && isRoot(reference.segments().get(1));
    }

    private JsonNode find(Reference reference, int at) {
        List<String> path = reference.segments();
        String root = path.get(at);
        if (root.equals("steps")) {
            return reference.namesOutputAt(at)
                    ? reference.follow(output(path.get(at + 1)), at + 3, this::open)
                    : MissingNode.getInstance();
        }
        JsonNode value = switch (root) {
            case "api_input", "context" -> apiInput();
            case "workflow_id", "correlation_id", "tenant_id", "workspace_id", "person_id" -> runValue(root);
            default -> reference.isDeliveryResultAt(at) ? runValue(root) : named(root);
        };
        return reference.follow(value, at + 1, this::open);
    }

    private JsonNode named(String root) {
        JsonNode local = local(root);
        if (local != null) {
            return local;
        }
        return (Reference.YIELDING_ROOTS.contains(root) || root.equals(ShippedCookbook.SCHEDULED_AT)) && !inInput(root)
                ? runValue(root)
                : Reference.child(open(apiInput()), root);
    }

    private boolean inInput(String field) {
        return open(apiInput()).has(field);
    }
}
