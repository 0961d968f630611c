package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.WaitTimeParser;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/**
 * Keeps account of the keys that a run needs, holds and gives up. It only decides: a key changes hands in the store once the
 * ledger has settled the decision, so that all copies of the run agree on it.
 */
final class ExclusiveStepHandler {
    private static final JsonNode DEFAULT_TIMEOUT = StringNode.valueOf("24h");

    private ExclusiveStepHandler() {}

    /** Puts a frame around the step at the cursor if it needs a key that the run does not hold, and tells whether it did. */
    static boolean enter(MutableRun state, Step step) {
        if (step.header().exclusive() == null || state.ownFrame() != null) {
            return false;
        }
        ControlFrame.Undoing undoing = state.atCompensation();
        KeyRequest request = undoing == null
                ? request(step, state.scope(), state.now)
                : undoing.undo().exclusive();
        if (request == null) {
            // The key was written into a failed record after the compensation was owed.
            return false;
        }
        state.compose(composition -> composition.expecting(true, true));
        if (held(state.frames, requireNonNull(state.composition)).stream()
                .anyMatch(claim -> claim.key().equals(request.key()))) {
            return false;
        }
        state.frames.add(new ControlFrame.Holding(step.id(), request, null));
        return true;
    }

    /**
     * What the step asks for, or null if it is not exclusive.
     *
     * @throws FailureException if its references give no key or no duration
     */
    static @Nullable KeyRequest request(Step step, RunReferenceLookup scope, long now) {
        Step.Exclusive exclusive = step.header().exclusive();
        if (exclusive == null) {
            return null;
        }
        String what = "The exclusive key of step \"" + step.id() + "\"";
        JsonNode key = scope.expand(scope.fill(exclusive.key(), what));
        if (key.isMissingNode()) {
            throw ErrorCode.UNRESOLVED_REFERENCE.exception(what + " has no value");
        }
        if (!Step.Exclusive.isKey(key)) {
            throw WaitStepHandler.invalid(step, "exclusive", Step.Exclusive.KEY_FORM);
        }
        JsonNode timeout = scope.expand(scope.fill(exclusive.timeout(), what));
        long due = WaitTimeParser.after(now, Json.absent(timeout) ? DEFAULT_TIMEOUT : timeout)
                .orElseThrow(() -> WaitStepHandler.invalid(step, "exclusive.timeout", WaitTimeParser.DURATION_FORM));
        return new KeyRequest(Json.text(key), exclusive.limit(), due - now);
    }

    /** The depth of the outermost exclusive step around the cursor whose key the run lacks, or -1. */
    static int firstAwaited(MutableRun state) {
        for (int depth = 0; depth < state.frames.size(); depth++) {
            if (state.frames.get(depth) instanceof ControlFrame.Holding holding && holding.claim() == null) {
                return depth;
            }
        }
        return -1;
    }

    static InterpreterMove await(MutableRun state, int depth) {
        KeyRequest request = ((ControlFrame.Holding) state.frames.get(depth)).request();
        // The time keeps it apart from the claims of an earlier run with this id, whose ledger has been swept.
        KeyClaim claim =
                new KeyClaim(request.key(), StableHash.of(state.freezeWhole().messageId(), depth, state.now));
        return WaitStepHandler.proceed(
                state,
                new StepCursor.Waiting(
                        state.cursor.step(),
                        state.now,
                        state.now + request.timeoutMillis(),
                        null,
                        0,
                        new StepCursor.KeyWait(claim, request.limit(), depth, state.cursor)));
    }

    static InterpreterMove acquired(MutableRun state) {
        StepCursor.KeyWait wait = requireNonNull(endWait(state));
        state.frames.set(wait.depth(), ((ControlFrame.Holding) state.frames.get(wait.depth())).with(wait.claim()));
        return InterpreterMove.PROCEED;
    }

    /** Ends a wait for a key without the key, and tells whether there was one. It may have been granted meanwhile. */
    static boolean abandonWait(MutableRun state) {
        StepCursor.KeyWait wait = endWait(state);
        if (wait != null) {
            state.compose(composition -> composition.freeing(List.of(wait.claim())));
        }
        return wait != null;
    }

    private static StepCursor.@Nullable KeyWait endWait(MutableRun state) {
        StepCursor.KeyWait wait = state.cursor instanceof StepCursor.Waiting waiting ? waiting.key() : null;
        if (wait != null) {
            WaitStepHandler.end(state);
            state.cursor = wait.then();
        }
        return wait;
    }

    /** The run has just left this frame. */
    static void left(MutableRun state, ControlFrame.Holding frame) {
        state.compose(composition ->
                composition.freeing(Stream.ofNullable(frame.claim()).toList()));
        if (state.frames.stream().noneMatch(ControlFrame.Holding.class::isInstance)) {
            ReadRewinder.forget(state);
        }
    }

    /** Gives up the keys of the frames from that depth on. The frames stay, for a replay. */
    static void free(MutableRun state, int from) {
        List<KeyClaim> claims = takeClaims(state, from);
        if (!claims.isEmpty()) {
            state.compose(composition -> composition.freeing(claims));
        }
    }

    /** As {@link #free}, but the run keeps the keys until {@link #freeKept}. */
    static void keep(MutableRun state, int from) {
        List<KeyClaim> claims = takeClaims(state, from);
        if (!claims.isEmpty()) {
            state.compose(composition -> composition.keeping(claims));
        }
    }

    static void freeKept(MutableRun state) {
        if (state.composition != null) {
            state.compose(CompositionState::freeingKept);
        }
    }

    private static List<KeyClaim> takeClaims(MutableRun state, int from) {
        List<KeyClaim> claims = new ArrayList<>();
        for (int depth = from; depth < state.frames.size(); depth++) {
            if (state.frames.get(depth) instanceof ControlFrame.Holding holding && holding.claim() != null) {
                claims.add(holding.claim());
                state.frames.set(depth, holding.with(null));
            }
        }
        return claims;
    }

    static List<KeyClaim> held(List<ControlFrame> frames, CompositionState composition) {
        List<KeyClaim> claims = new ArrayList<>(composition.kept());
        for (ControlFrame frame : frames) {
            if (frame instanceof ControlFrame.Holding holding && holding.claim() != null) {
                claims.add(holding.claim());
            } else if (frame instanceof ControlFrame.Lane lane) {
                claims.addAll(CompositionState.orEmpty(lane.round().outer().composition())
                        .kept());
            }
        }
        return claims;
    }
}
