package io.servicewrapper.internal.operation.contract;

import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** The JSON files beside operations.json. */
@FunctionalInterface
public interface SchemaFiles {
    /**
     * The content of the file at a path inside the folder, if there is one.
     *
     * @throws SetupException if it cannot be read
     */
    Optional<JsonNode> read(String name);
}
