package io.servicewrapper.internal.state;

import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The last entry of a ledger, as one copy has written or read it.
 *
 * @param run the state that the entry settles, placed behind it
 * @param by the id of the copy that wrote it
 * @param won whether the copy has just written it
 * @param newcomer the copy as it was, if it had seen no entry before
 * @param succeeded the positions of the writes whose success the copy has passed on its way here
 * @param overtaken whether the copy has passed an entry of someone who is ending the run from outside
 * @param outside whether this entry is such an entry, by another copy
 */
public record LedgerHead(
        Run run,
        LedgerDecision decision,
        String by,
        boolean won,
        @Nullable Run newcomer,
        Set<String> succeeded,
        boolean overtaken,
        boolean outside) {
    public LedgerHead with(Run other) {
        return new LedgerHead(other, decision, by, won, newcomer, succeeded, overtaken, outside);
    }

    /** This entry as if that copy had read its way here. */
    public LedgerHead seenBy(Run copy) {
        return new LedgerHead(run, decision, by, won, ifNew(copy), succeeded, overtaken, outside);
    }

    static @Nullable Run ifNew(Run copy) {
        LedgerPosition position = copy.ledger();
        // It may be a first message that a service of 0.1.0 has passed on.
        boolean unknown = position.level() == 0 && position.number() == LedgerPosition.UNKNOWN;
        return position.isAtStart() || unknown ? copy : null;
    }
}
