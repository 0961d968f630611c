package io.servicewrapper.internal.state;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.run.Run;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names one ledger: that of a run, or of one of its lanes. A run's first entry goes under a name that ignores the order
 * of the keys in its input. That entry settles the run's hash, which names all later ones, and which every message
 * carries even after a service of 0.1.0 has had it.
 *
 * @param first the name of entry 0, unless it has been lost
 */
public record LedgerName(
        String workflowId, boolean ofLane, @Nullable String first, String later) {
    static final String RUN = "run-";
    static final String LANE = "lane-";

    private static final Pattern PART = Pattern.compile("[0-9a-f]{32}(-\\d+)?");

    public LedgerName {
        if (!PART.matcher(later).matches()
                || (first != null && !PART.matcher(first).matches())) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(
                    FinalRecord.PROGRESS_SUBJECT + " names its ledger wrongly. Was it edited?");
        }
    }

    /** The ledger at a level: 0 for the run's own ledger, 1 for that of the outermost lane around the cursor, and so on */
    public static LedgerName of(Run run, int level) {
        if (level == 0) {
            return new LedgerName(
                    run.ids().workflowId(),
                    false,
                    run.ledger().key(),
                    run.progress().origin().hash());
        }
        String lane = run.laneName(run.laneDepths().get(level - 1));
        return new LedgerName(run.ids().workflowId(), true, lane, lane);
    }

    /** The name by which the entries around this one go, which belongs to a run with that hash. */
    public LedgerName settledBy(LedgerEntry entry, String hash) {
        return ofLane ? this : new LedgerName(workflowId, false, entry.key() == null ? first : entry.key(), hash);
    }

    /** The lowest number that can be named. */
    public int start() {
        return first == null ? 1 : 0;
    }

    /** Entries lie directly in the folder of the workflow id, since a folder of their own costs a directory store a write. */
    String key(int number) {
        return StateBucket.folder(workflowId) + (ofLane ? LANE : RUN) + (number == 0 ? first : later) + "-" + number;
    }
}
