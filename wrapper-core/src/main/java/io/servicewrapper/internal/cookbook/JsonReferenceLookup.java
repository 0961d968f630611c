package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.failure.RunLimits;
import tools.jackson.databind.JsonNode;

/** Looks into data outside any run, such as a final record. Nothing is fetched, so what is offloaded stays a descriptor. */
@FunctionalInterface
public interface JsonReferenceLookup extends ReferenceLookup {

    @Override
    default JsonNode expand(JsonNode value) {
        return value;
    }

    @Override
    default RunLimits limits() {
        return RunLimits.DEFAULTS;
    }
}
