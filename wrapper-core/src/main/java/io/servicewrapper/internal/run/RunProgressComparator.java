package io.servicewrapper.internal.run;

import java.util.Arrays;
import java.util.Comparator;

/**
 * Tells which of two states of one lane has come further. Only a run that a service of 0.1.0 has moved needs it, since
 * any other knows its place in the ledger.
 */
public final class RunProgressComparator implements Comparator<Run> {
    private final ClaimCheckStore claimCheckStore;

    public RunProgressComparator(ClaimCheckStore claimCheckStore) {
        this.claimCheckStore = claimCheckStore;
    }

    @Override
    public int compare(Run a, Run b) {
        return Arrays.compare(rank(a), rank(b));
    }

    private long[] rank(Run run) {
        RunProgress progress = run.progress();
        RunOrigin origin = progress.origin();
        if (run.undoing()) {
            ChunkedList results = ((ControlFrame.Undoing) progress.frames().get(0)).results();
            int done = new ClaimCheckWriter(claimCheckStore, run.ids().workflowId())
                    .entries(results)
                    .size();
            return new long[] {origin.generation(), origin.life(), 2, done, 0, run.attempt()};
        }
        if (progress.cursor() instanceof StepCursor.Undone) {
            // With a cause, it is about to try again the compensations of the life before.
            boolean owing = ((StepCursor.Undone) progress.cursor()).cause() != null;
            return new long[] {origin.generation(), origin.life() - (owing ? 1L : 0), 0, 0, 0, 0};
        }
        return new long[] {
            origin.generation(),
            origin.life(),
            1,
            run.top(),
            progress.gathered().executions(),
            run.attempt()
        };
    }
}
