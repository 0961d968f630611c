package io.servicewrapper.internal.run;

import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.json.Stored;
import java.util.List;
import java.util.Map;

/** Takes a run that has failed into its next generation. Like the interpreter, it is a pure function of its arguments. */
public final class Replayer {
    private final World world;

    public Replayer(World world) {
        this.world = world;
    }

    /**
     * The run of a failed record, about to take the failed step again with a fresh deadline.
     *
     * @param clearedAt the time of the latest cancellation that is to have no hold on it
     * @throws FailureException {@code INVALID_COOKBOOK} if the record was mended in a way that cannot be honoured
     */
    public Run replay(Run run, long now, long clearedAt) {
        Strand strand = new Strand(world, run, now);
        strand.origin = strand.origin.replayed(clearedAt);
        strand.cursor = strand.cursor.rewound();
        strand.startedAt = now;
        strand.retries = List.of();
        strand.renewDeadline();
        strand.forgetStoredCookbook();
        try {
            Mends.apply(strand);
        } catch (FailureException e) {
            // State that is gone fails the run where it is needed, with a record that still holds the cookbook.
            if (e.failure().is(Code.INVALID_COOKBOOK)) {
                throw e;
            }
        }
        return strand.freeze();
    }

    /**
     * A run that has ended with writes in doubt, about to undo those that have turned out to have succeeded. It is a new
     * generation, so that its record is no copy of one that may be out already.
     *
     * @param late each such write with its compensation
     */
    public Effect reopen(Effect.Fail end, Map<Doubt, Undo> late, long now) {
        Strand strand = new Strand(world, end.run(), now);
        strand.origin = strand.origin.replayed(0);
        if (strand.cursor instanceof Cursor.Undone) {
            strand.origin = strand.origin.undoingAgain();
        }
        late.forEach((doubt, undo) -> {
            Doubts.add(strand, doubt.known(WriteEffect.CERTAIN, true));
            strand.owed = strand.keeper.append(strand.owed, List.of(Stored.tree(undo)));
        });
        Move first = Compensations.begin(
                strand, end.stop(), strand.keeper.append(Journal.EMPTY, end.compensations()), false);
        return new Interpreter(world).effects(strand, first).get(0);
    }
}
