package io.servicewrapper.internal.run;

import tools.jackson.databind.JsonNode;

/**
 * Keeps the parts of a run that are too large to carry. A value is named by its hash, so a name always gives the same
 * value, and the interpreter stays deterministic. Both methods may throw {@code StorageException}.
 */
public interface ClaimCheckStore {

    /** Stores a value of the run with this workflow id, and gives its name. */
    String put(String workflowId, JsonNode value);

    /** The value of that name. One that is gone gives {@code STATE_EXPIRED}. */
    JsonNode get(String workflowId, String name);
}
