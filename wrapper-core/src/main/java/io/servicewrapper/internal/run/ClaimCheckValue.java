package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A value that the message either holds, or names in the {@link ClaimCheckStore}. */
public record ClaimCheckValue(
        @JsonProperty("value") @Nullable JsonNode value,
        @JsonProperty("name") @Nullable String name) {

    static final ClaimCheckValue NOTHING = new ClaimCheckValue(null, null);
}
