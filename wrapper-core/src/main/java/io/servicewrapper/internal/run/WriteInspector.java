package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.WriteEffect;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Answers the engine's questions about a run's writes. Like the interpreter, it is deterministic. */
public final class WriteInspector {
    /** The standing writes that have the step and the input of one write. Each may be used once. */
    public record Candidates(String match, List<StandingWrite> writes) {}

    private final InterpreterContext context;

    public WriteInspector(InterpreterContext context) {
        this.context = context;
    }

    /** The task at the cursor. A compensation has the input that was resolved for it. */
    public Step.Task task(Run run) {
        return mutable(run, 0).task();
    }

    /** The writes from before a compensation that the one at the cursor may stand for. */
    public Optional<Candidates> candidates(Run run) {
        return run.progress().gathered().history() == null
                ? Optional.empty()
                : StandingWriteTracker.matching(mutable(run, 0));
    }

    /** The writes of a run at its end of which it is not known whether they had their effect. */
    public List<InDoubtWrite> inDoubt(Run run) {
        WriteHistory history = run.progress().gathered().history();
        return history == null
                ? List.of()
                : InDoubtWriteTracker.all(
                                new ClaimCheckWriter(
                                        context.claimCheckStore(), run.ids().workflowId()),
                                history)
                        .stream()
                        .filter(doubt -> doubt.effect() == WriteEffect.POSSIBLE)
                        .toList();
    }

    /** The compensation that the write at the cursor owes if it has this output, unless it has none. */
    public Optional<OwedCompensation> undo(Run run, String key, JsonNode output, long now) {
        return CompensationHandler.of(mutable(run, now), output, key);
    }

    private MutableRun mutable(Run run, long now) {
        return new MutableRun(context, run, now);
    }
}
