package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.failure.RunLimits;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** The data that references can reach from one place in a run. */
public interface ReferenceLookup {

    /** The value at a path, or a missing node. What is offloaded in it stays so, until someone needs it. */
    JsonNode find(Reference reference);

    /** The value with all that is offloaded in it read back. */
    JsonNode expand(JsonNode value);

    RunLimits limits();

    /** Whether a path that starts with this name reads something of its own here, and no field of the input. */
    default boolean isRoot(String name) {
        return Reference.ROOTS.contains(name);
    }

    /** What a call gives. Only a run has a store, so elsewhere a call that needs one stays as it was written. */
    default JsonNode call(JsonTemplate.Call call) {
        return StringNode.valueOf(
                call.helper().usesStore()
                        ? "{{" + call.text() + "}}"
                        : call.helper().text(expand(call.argument().fill(this))));
    }
}
