package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.cookbook.Cookbook;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a run keeps once it has to do with a shipped cookbook, a {@code while} or {@code until} step or an exclusive step.
 * Such a run has {@link RunProgress#COMPOSED_VERSION}, which a service of 0.1.0 refuses.
 *
 * @param needsLedger whether it may write or wait in ways that its own cookbook does not show
 * @param mayOwe whether it may have to undo a step that its own cookbook does not show, or to free a key
 * @param kept the keys of steps that have failed, which it holds until its compensations have run
 * @param freed the claims that it has given up. They are released once the ledger has settled that
 * @param rewind null outside exclusive steps, and just after a write
 * @param wrote whether this lane has done inside an exclusive step what a replay must not go back over
 */
public record CompositionState(
        @JsonProperty("needs_ledger") boolean needsLedger,
        @JsonProperty("may_owe") boolean mayOwe,
        @JsonProperty("kept") List<KeyClaim> kept,
        @JsonProperty("freed") List<KeyClaim> freed,
        @JsonProperty("rewind") @Nullable RewindPoint rewind,
        @JsonProperty("wrote") boolean wrote) {

    static final CompositionState EMPTY = new CompositionState(false, false, List.of(), List.of(), null, false);

    /** That of a run which begins with this cookbook, or null if it needs none. */
    static @Nullable CompositionState of(Cookbook cookbook) {
        return cookbook.excludes() ? EMPTY.expecting(true, true) : cookbook.repeats() ? EMPTY : null;
    }

    static CompositionState orEmpty(@Nullable CompositionState state) {
        return state == null ? EMPTY : state;
    }

    CompositionState expecting(boolean ledger, boolean owing) {
        return new CompositionState(needsLedger || ledger, mayOwe || owing, kept, freed, rewind, wrote);
    }

    CompositionState keeping(List<KeyClaim> more) {
        return new CompositionState(needsLedger, mayOwe, concat(kept, more), freed, rewind, wrote);
    }

    CompositionState freeing(List<KeyClaim> more) {
        return new CompositionState(needsLedger, mayOwe, kept, concat(freed, more), rewind, wrote);
    }

    CompositionState freeingKept() {
        return new CompositionState(needsLedger, mayOwe, List.of(), concat(freed, kept), rewind, wrote);
    }

    CompositionState released() {
        return new CompositionState(needsLedger, mayOwe, kept, List.of(), rewind, wrote);
    }

    CompositionState rewindingTo(@Nullable RewindPoint point) {
        return new CompositionState(needsLedger, mayOwe, kept, freed, point, wrote);
    }

    CompositionState afterWrite() {
        return new CompositionState(needsLedger, mayOwe, kept, freed, null, true);
    }

    CompositionState forLane() {
        return EMPTY.expecting(needsLedger, mayOwe);
    }

    private static List<KeyClaim> concat(List<KeyClaim> first, List<KeyClaim> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
