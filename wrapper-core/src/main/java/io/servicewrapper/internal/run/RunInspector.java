package io.servicewrapper.internal.run;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Answers what the engine asks about a run without moving it on: a task's input, its secrets, and why it has timed out. */
public final class RunInspector {
    private final InterpreterContext context;

    public RunInspector(InterpreterContext context) {
        this.context = context;
    }

    /**
     * The input of the task at the cursor.
     *
     * @throws FailureException if it cannot be resolved
     */
    public JsonNode input(Run run, Step.Task task) {
        return new MutableRun(context, run, 0).scope().input(task);
    }

    /**
     * The workspace that the task at the cursor names for itself, or else that of a call around it, or else the run's.
     *
     * @throws FailureException if its own gives no id
     */
    public JsonNode workspace(Run run, Step.Task task) {
        return requireNonNullElse(
                new MutableRun(context, run, 0).scope().workspace(task),
                run.ids().workspaceId());
    }

    /** The run, knowing from now on that these fields of the task's input are secret. */
    public Run withSecrets(Run run, Step.Task task, List<String> fields) {
        MutableRun state = new MutableRun(context, run, 0);
        state.addSecrets(SecretFinder.find(task.input(), fields, state.scope()));
        return state.freeze();
    }

    /** Hides all that the run knows to be secret, or gives nothing if it has no secrets. */
    public Optional<SecretRedactor> redactor(Run run) {
        ChunkedList secrets = run.progress().gathered().secrets();
        if (secrets.isEmpty()) {
            return Optional.empty();
        }
        List<JsonNode> known =
                new ClaimCheckWriter(context.claimCheckStore(), run.ids().workflowId()).entries(secrets);
        return Optional.of(new SecretRedactor(HelperSecretDeriver.withDerived(known, run, context.values())));
    }

    /** The failure of a run that has passed its deadline. */
    public Failure timedOut(Run run) {
        List<RetryHistoryEntry> retries = run.progress().retries();
        return ErrorCode.WORKFLOW_TIMEOUT.failure("The run passed its timeout of "
                + new MutableRun(context, run, 0)
                        .timedCookbook()
                        .timeoutMillis(context.settings().timeoutMillis())
                + " ms at step \"" + run.progress().cursor().step()
                + "\". The cookbook's timeout_ms or wrapper.workflow.timeout sets it"
                + (retries.isEmpty()
                        ? ""
                        : ". The last error was: "
                                + retries.get(retries.size() - 1).error()));
    }
}
