package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.message.TimerMessage;
import io.servicewrapper.internal.run.KeyClaim;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.StepCursor;
import io.servicewrapper.internal.state.ExclusiveKeyStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes runs into the queues of exclusive keys, tells how their waits stand, and passes on the keys that they give up. */
final class KeyArbiter {
    private static final int NAMED_HOLDERS = 5;

    private final EngineSettings settings;
    private final ExclusiveKeyStore keys;

    KeyArbiter(EngineSettings settings, ExclusiveKeyStore keys) {
        this.settings = settings;
        this.keys = keys;
    }

    static StepCursor.@Nullable KeyWait awaited(Run run) {
        return run.progress().cursor() instanceof StepCursor.Waiting waiting ? waiting.key() : null;
    }

    /** For a run whose ledger says that it is parked. If it waits for a key, it joins the queue. Tells whether it has the key. */
    boolean join(Run run, long due) {
        StepCursor.KeyWait wait = awaited(run);
        return wait != null
                && keys.join(wait.claim(), wait.limit(), run.ids().workflowId(), ParkedRunStore.spot(run, null, due));
    }

    /** What ends this wait, if anything does. */
    Optional<RunEvent> outcome(Run run, StepCursor.KeyWait wait, boolean timeIsUp) {
        if (keys.holds(wait.claim())) {
            return Optional.of(new RunEvent.Acquired());
        }
        if (!timeIsUp) {
            return Optional.empty();
        }
        List<String> holders = keys.holders(wait.claim().key());
        String named = holders.stream()
                .limit(NAMED_HOLDERS)
                .map(id -> "\"" + id + "\"")
                .collect(Collectors.joining(", "));
        return Optional.of(settings.failed(ErrorCode.EXCLUSIVE_TIMEOUT.failure(
                "Step \"" + run.stepAt(wait.depth()).id() + "\" did not get the key \""
                        + wait.claim().key() + "\" in time."
                        + (holders.isEmpty()
                                ? ""
                                : " It is held by the run" + (holders.size() == 1 ? " " : "s ") + named
                                        + (holders.size() > NAMED_HOLDERS ? " and others." : "."))
                        + " The step's exclusive.timeout sets that time")));
    }

    /** For a run whose state the ledger has settled. Gives it without the keys that it has given up. */
    Run releaseFreed(Run run, SuccessorPublisher successors) {
        List<KeyClaim> freed = run.composition().freed();
        release(freed, successors);
        return freed.isEmpty() ? run : run.havingReleased();
    }

    void release(List<KeyClaim> claims, SuccessorPublisher successors) {
        for (KeyClaim claim : claims) {
            for (ExclusiveKeyStore.Grant grant : keys.release(claim)) {
                successors.notifyNow(
                        new TimerMessage(grant.spot(), TimerMessage.Kind.CHECK).toMessage(grant.workflowId()));
            }
        }
    }
}
