package io.servicewrapper.internal.run;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A write that a compensation has left as it was. Either it has an output, which a replay takes in place of a call, or
 * it has the key under which a replay calls it again.
 *
 * @param input the one to send again, if it need not equal the one that the replay has resolved
 */
public record StandingWrite(
        @Nullable JsonNode output,
        @Nullable String key,
        @Nullable JsonNode input) {}
