package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.failure.RunLimits;
import tools.jackson.databind.JsonNode;

/** The data that references can reach from one place in a run. */
public interface ReferenceLookup {

    /** The value at a path, or a missing node. What is offloaded in it stays so, until someone needs it. */
    JsonNode find(Reference reference);

    /** The value with all that is offloaded in it read back. */
    JsonNode expand(JsonNode value);

    RunLimits limits();
}
