package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A write that a compensation has left as it was. Either it has an output, which a replay takes in place of a call, or
 * it has the key under which a replay calls it again.
 *
 * @param input the one to send again, if it need not equal the one that the replay has resolved
 */
public record StandingWrite(
        @JsonProperty("output") @Nullable JsonNode output,
        @JsonProperty("key") @Nullable String key,
        @JsonProperty("input") @Nullable JsonNode input) {}
