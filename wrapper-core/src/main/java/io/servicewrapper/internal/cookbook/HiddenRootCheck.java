package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * Finds, before any step runs, the references whose root is hidden by the input that a cookbook carries. A run looks
 * again at each step, since its input may have been stored or mended.
 */
final class HiddenRootCheck extends ScopedReferenceLookup implements JsonReferenceLookup {

    private final JsonNode input;
    private final @Nullable StepNode node;

    /** @param node null for the cookbook's {@code output} */
    private HiddenRootCheck(JsonNode input, @Nullable StepNode node) {
        this.input = input;
        this.node = node;
    }

    /** False for most inputs, and then no step need be looked at. */
    static boolean mayHide(JsonNode input) {
        for (String root : Reference.ROOTS) {
            if (input.has(root)) {
                return true;
            }
        }
        return false;
    }

    static List<DocumentFault> warnings(Cookbook cookbook, Stream<StepNode> nodes) {
        JsonNode input = cookbook.input();
        Stream<DocumentFault> inSteps = nodes.flatMap(node -> new HiddenRootCheck(input, node)
                .warnings(Stream.concat(node.doubtsInCondition().stream(), node.doubtsInValues().stream())));
        Stream<DocumentFault> inOutput = new HiddenRootCheck(input, null)
                .warnings(cookbook.outputTemplate().stream()
                        .flatMap(output -> DoubtfulReference.in("output", output).stream()));
        return Stream.concat(inSteps, inOutput)
                .distinct()
                .sorted(Comparator.comparing(DocumentFault::path))
                .toList();
    }

    private Stream<DocumentFault> warnings(Stream<DoubtfulReference> doubts) {
        return doubts.filter(doubt -> !doubt.tentative())
                .flatMap(
                        doubt -> doubt.warning(this).map(message -> new DocumentFault(doubt.path(), message)).stream());
    }

    @Override
    protected JsonNode apiInput() {
        return input;
    }

    @Override
    protected JsonNode output(String stepId) {
        return MissingNode.getInstance();
    }

    @Override
    protected JsonNode runValue(String root) {
        return MissingNode.getInstance();
    }

    /** Only the items' own names matter here, since they win over the input. */
    @Override
    protected @Nullable JsonNode local(String name) {
        for (StepNode inner = node; inner != null; inner = inner.parent()) {
            StepNode outer = inner.parent();
            if (outer != null
                    && inner.position() >= 0
                    && outer.step() instanceof Step.Loop loop
                    && name.equals(loop.as())) {
                return MissingNode.getInstance();
            }
        }
        return null;
    }

    @Override
    protected JsonNode open(JsonNode value) {
        return value;
    }
}
