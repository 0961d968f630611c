package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A list that only grows, and takes bounded room in a message: its older entries are a chain of chunks in the claim-check store.
 *
 * @param earlier the name of the latest chunk, which is itself a list
 */
public record ChunkedList(
        @JsonProperty("earlier") @Nullable String earlier,
        @JsonProperty("recent") List<JsonNode> recent) {

    static final ChunkedList EMPTY = new ChunkedList(null, List.of());

    public boolean isEmpty() {
        return earlier == null && recent.isEmpty();
    }
}
