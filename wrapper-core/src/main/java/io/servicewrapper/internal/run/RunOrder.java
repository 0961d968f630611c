package io.servicewrapper.internal.run;

import java.util.Arrays;
import java.util.Comparator;

/**
 * Tells which of two states of one lane has come further. Only a run that a service of 0.1.0 has moved needs it, since
 * any other knows its place in the ledger.
 */
public final class RunOrder implements Comparator<Run> {
    private final Vault vault;

    public RunOrder(Vault vault) {
        this.vault = vault;
    }

    @Override
    public int compare(Run a, Run b) {
        return Arrays.compare(rank(a), rank(b));
    }

    private long[] rank(Run run) {
        Progress progress = run.progress();
        Origin origin = progress.origin();
        if (run.undoing()) {
            Journal results = ((Frame.Undoing) progress.frames().get(0)).results();
            int done =
                    new Keeper(vault, run.ids().workflowId()).entries(results).size();
            return new long[] {origin.generation(), origin.life(), 2, done, 0, run.attempt()};
        }
        if (progress.cursor() instanceof Cursor.Undone) {
            // With a cause, it is about to try again the compensations of the life before.
            boolean owing = ((Cursor.Undone) progress.cursor()).cause() != null;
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
