package io.servicewrapper.internal.message;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A delayed message that asks for a look at a run's ledger, since the run's own message may be where nobody takes it. To
 * a service of 0.1.0 it is a {@link TimerMessage} for a spot that is empty.
 *
 * @param run the run's {@link Origin#hash}. A cancellation does not know it at first, and is for all runs of its id
 * @param key the run's {@link LedgerPosition#key}
 * @param lane the lane whose ledger it is for, unless it is for the run's own
 * @param next the run's {@link LedgerPosition#next}, for the ledgers around that lane
 * @param since the deadline, or when the cancellation came
 * @param inherits whether an earlier holder of this message may have died while it was ending the run
 */
public record RunCheckMessage(
        @JsonProperty("purpose") Purpose purpose,
        @JsonProperty("run") @Nullable String run,
        @JsonProperty("key") @Nullable String key,
        @JsonProperty("lane") @Nullable String lane,
        @JsonProperty("next") List<Integer> next,
        @JsonProperty("since") long since,
        @JsonProperty("inherits") boolean inherits) {

    public enum Purpose {
        DEADLINE,
        CANCELLATION,
        /** A write has succeeded after the run had given it up. */
        LATE_WRITE
    }

    private static final String KEY = "review";
    private static final String NO_SPOT = "time/" + "0".repeat(32) + "-0";
    private static final List<Integer> NO_LANES = List.of(LedgerPosition.UNKNOWN);

    public static RunCheckMessage ofDeadline(Run run) {
        List<Integer> lanes = run.laneDepths();
        String lane = lanes.isEmpty() ? null : run.laneName(lanes.get(lanes.size() - 1));
        LedgerPosition position = run.ledger();
        return new RunCheckMessage(
                Purpose.DEADLINE,
                run.progress().origin().hash(),
                position.key(),
                lane,
                position.next(),
                run.progress().deadline(),
                false);
    }

    public static RunCheckMessage ofCancellation(long now) {
        return new RunCheckMessage(Purpose.CANCELLATION, null, null, null, NO_LANES, now, false);
    }

    public static RunCheckMessage ofLateWrite(Run run) {
        return new RunCheckMessage(
                Purpose.LATE_WRITE, run.progress().origin().hash(), run.ledger().key(), null, NO_LANES, 0, false);
    }

    public static Optional<RunCheckMessage> read(MessageEnvelope envelope) {
        return envelope.knownFormat() && envelope.progress().has(KEY)
                ? Optional.of(StoredJson.read(envelope.progress().path(KEY), RunCheckMessage.class))
                : Optional.empty();
    }

    public RunCheckMessage forRun(String hash, @Nullable String firstKey) {
        return new RunCheckMessage(purpose, hash, firstKey, lane, next, since, inherits);
    }

    public RunCheckMessage inheriting() {
        return new RunCheckMessage(purpose, run, key, lane, next, since, true);
    }

    public BrokerMessage toMessage(RunIds ids) {
        return TimerMessage.message(ids, "", TimerMessage.pointer(NO_SPOT).set(KEY, StoredJson.tree(this)));
    }
}
