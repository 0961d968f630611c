package io.servicewrapper.internal.cookbook;

import tools.jackson.databind.JsonNode;

/**
 * Large values that a run's data holds as descriptors. A descriptor names its bytes by their hash, so each of these
 * always gives the same answer, and the interpreter stays deterministic. All may throw {@code StorageException}.
 */
public interface LargeValueSource {

    /** The original of an offloaded value, which may hold further ones. Any other value comes back as it is. */
    JsonNode open(JsonNode value);

    /** The value with every offloaded value in it, at any depth, read back. */
    JsonNode expand(JsonNode value);

    /** A step's output with its large values stored. */
    JsonNode offload(JsonNode output, String workflowId, String stepId);

    /** Stores one value whatever its size, and gives its descriptor. */
    JsonNode store(JsonNode value, String workflowId, String stepId);

    /** Stores text as a plain file, and gives its descriptor. Unlike an offloaded value, it stays a file for its readers. */
    JsonNode storeFile(String text, String workflowId, String stepId);

    /** The text of the file that a descriptor or a reference names, within the limit on an input. */
    String readText(JsonNode file);
}
