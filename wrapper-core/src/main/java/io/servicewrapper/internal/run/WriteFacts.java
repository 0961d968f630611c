package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.failure.WriteEffect;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What the interpreter must know of a write beside its output or its failure.
 *
 * @param inheritedKey the idempotency key, if it is that of a write from before a compensation
 * @param reused whether the result is one that was kept through a compensation, so that nothing was called
 * @param effect of a write that has failed
 * @param refusedOutput what it answered, if that was refused
 */
public record WriteFacts(
        @JsonProperty("inherited_key") @Nullable String inheritedKey,
        @JsonProperty("reused") boolean reused,
        @JsonProperty("effect") @Nullable WriteEffect effect,
        @JsonProperty("refused_output") @Nullable JsonNode refusedOutput) {
    public static final WriteFacts PLAIN = new WriteFacts(null, false, null, null);
    public static final WriteFacts REUSED = new WriteFacts(null, true, null, null);

    public static WriteFacts orPlain(@Nullable WriteFacts facts) {
        return facts == null ? PLAIN : facts;
    }

    public WriteEffect knownEffect() {
        return requireNonNullElse(effect, WriteEffect.NONE);
    }

    public WriteFacts atLeast(WriteEffect more) {
        return new WriteFacts(inheritedKey, reused, knownEffect().and(more), refusedOutput);
    }
}
