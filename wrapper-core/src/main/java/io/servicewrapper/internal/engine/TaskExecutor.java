package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.HeldBackException;
import io.servicewrapper.internal.operation.HeldStepPacer;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.StepCacheContext;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.RunInspector;
import io.servicewrapper.internal.run.WriteFacts;
import io.servicewrapper.internal.run.WriteMarker;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.spi.StorageException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Runs the tasks that are for this service, one attempt at a time. */
final class TaskExecutor {
    /** A refused output is kept only for the references of a compensation, and travels in the message until then. */
    private static final int MAX_REFUSED_OUTPUT_BYTES = 1 << 20;

    private final EngineSettings settings;
    private final EnginePorts ports;
    private final RunInspector runs;
    private final HeldStepPacer waitingForStore = new HeldStepPacer();
    private final OperationRegistry operations;
    private final OperationPipeline pipeline;
    private final TimeoutWatchdog watchdog;
    private final CancellationCache cancellations;
    private final StepEventReporter reporter;

    TaskExecutor(
            EngineSettings settings,
            EnginePorts ports,
            RunInspector runs,
            OperationRegistry operations,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog,
            CancellationCache cancellations,
            StepEventReporter reporter) {
        this.reporter = reporter;
        this.cancellations = cancellations;
        this.settings = settings;
        this.ports = ports;
        this.runs = runs;
        this.operations = operations;
        this.pipeline = pipeline;
        this.watchdog = watchdog;
    }

    /** @throws FailureException if this service has no such operation */
    Operation operation(Step.Task task) {
        return operations
                .find(task.operation())
                .orElseThrow(() -> new FailureException(operations.unknown(task.operation())));
    }

    /** Whether the task is for this service, and only other instances of it have its operation, as during a deployment. */
    boolean isForSibling(Step.Task task) {
        String name = task.operation();
        return name != null
                && task.service().equals(settings.service())
                && operations.find(name).isEmpty()
                && ports.directory().siblingOffers(name);
    }

    /** The run, knowing the secrets of the step at its cursor if that is one of this service's tasks. */
    Run withSecretsAtCursor(Run run) {
        return run.findStep()
                .map(step -> step instanceof Step.Task task && task.service().equals(settings.service()) ? task : null)
                .flatMap(task -> operations.find(task.operation()).map(operation -> withSecrets(run, task, operation)))
                .orElse(run);
    }

    Run withSecrets(Run run, Step.Task task, Operation operation) {
        List<String> sensitive = operation.contract().sensitiveInputFields();
        return sensitive.isEmpty() ? run : runs.withSecrets(run, task, sensitive);
    }

    /** The task's operation, if it is a cookbook that this instance ships. */
    Optional<Operation> shipped(Step.Task task) {
        return task.operation() != null && task.service().equals(settings.service())
                ? operations
                        .find(task.operation())
                        .filter(operation -> operation.cookbook().isPresent())
                : Optional.empty();
    }

    /** Whether the step, or one inside it, is known to call a shipped cookbook. */
    boolean callsCookbook(Step step) {
        boolean calls = step instanceof Step.Task task
                && task.operation() != null
                && (shipped(task).isPresent() || ports.directory().shipsCookbook(task.service(), task.operation()));
        return calls
                || Stream.concat(step.children().stream(), step.attached().stream())
                        .anyMatch(this::callsCookbook);
    }

    /** What comes of giving a shipped cookbook the task's input: the call begins, or its contract refuses that. */
    RunEvent enter(Run run, Step.Task task, Operation shipped) {
        try {
            JsonNode input = pipeline.acceptInput(
                    shipped,
                    runs.input(run, task),
                    call(run, task, null, ports.clock().millis(), run.ids().workspaceId()));
            return new RunEvent.Called(shipped.cookbook().orElseThrow(), input);
        } catch (FailureException e) {
            return observed(run, task, shipped, withoutSecrets(settings.failed(e.failure()), run), System.nanoTime());
        }
    }

    /** How long an attempt may take: the task's timeout, or less if the run's deadline comes first. */
    long timeout(Run run, Step.Task task, Operation operation) {
        long left = run.progress().deadline() - ports.clock().millis();
        return left <= 0 ? stepTimeout(task, operation) : Math.min(stepTimeout(task, operation), left);
    }

    /**
     * Runs one attempt on this thread.
     *
     * @param write null if the task only reads
     * @param onTimeout gets the outcome if the time runs out, even while the handler holds this thread. It must not block
     * @throws HandlerTimedOutException if {@code onTimeout} has had the outcome
     * @throws HeldBackException if no attempt was made
     */
    RunEvent attempt(
            Run run,
            Step.Task task,
            Operation operation,
            @Nullable WriteFacts write,
            long timeout,
            Consumer<RunEvent> onTimeout) {
        return StepSpanFactory.around(
                run, task, operation, () -> watched(run, task, operation, write, timeout, onTimeout));
    }

    private RunEvent watched(
            Run run,
            Step.Task task,
            Operation operation,
            @Nullable WriteFacts write,
            long timeout,
            Consumer<RunEvent> onTimeout) {
        RetryPolicy policy = operation.contract().retry().over(settings.retry());
        long stepTimeout = stepTimeout(task, operation);
        long deadline = ports.clock().millis() + timeout;
        OperationAttempt call = call(run, task, write, deadline, run.ids().workspaceId());
        Supplier<RunEvent> timedOut = () -> failed(
                new FailureException(
                        timeout < stepTimeout
                                ? runs.timedOut(run)
                                : ErrorCode.STEP_TIMEOUT.failure(
                                        "Step \"" + task.id() + "\", " + call.describe(operation.name())
                                                + ", took longer than its timeout_ms of " + stepTimeout)),
                policy,
                write);
        reporter.started(run, task);
        long started = System.nanoTime();
        TimeoutWatchdog.Watch watch = watchdog.watch(
                timeout, () -> onTimeout.accept(observed(run, task, operation, timedOut.get(), started)));
        RunEvent outcome;
        try {
            JsonNode output = pipeline.attempt(
                    operation,
                    runs.input(run, task),
                    task.workspace() == null && !run.inCallersWorkspace()
                            ? call
                            : call(run, task, write, deadline, runs.workspace(run, task)),
                    pipeline.caches() ? cacheContext(run, write != null) : null);
            outcome = new RunEvent.Succeeded(output, mutates(task, operation), write);
        } catch (HeldBackException e) {
            throw watch.finish() ? e : new HandlerTimedOutException(null);
        } catch (StorageException e) {
            // The input could not be resolved, so no handler has been called.
            throw watch.finish() ? untilTheStoreIsBack(e) : new HandlerTimedOutException(null);
        } catch (FailureException e) {
            // An invoker that keeps to the deadline by itself may notice it before the watchdog does.
            outcome = e.failure().is(ErrorCode.STEP_TIMEOUT) ? timedOut.get() : failed(e, policy, write);
        } catch (RuntimeException | Error e) {
            throw watch.finish() ? new IllegalStateException(e) : new HandlerTimedOutException(null);
        }
        if (!watch.finish()) {
            throw new HandlerTimedOutException(outcome);
        }
        return observed(run, task, operation, withoutSecrets(outcome, run), started);
    }

    private HeldBackException untilTheStoreIsBack(StorageException outage) {
        Failure refusal = ErrorCode.STORAGE_UNAVAILABLE.failure(String.valueOf(outage.getMessage()));
        return new HeldBackException(refusal.withRetryAfter(EffectExecutor.STORE_PAUSE_MILLIS), waitingForStore, 0);
    }

    /** The failure of a run that has passed its deadline. */
    Failure timedOut(Run run) {
        return runs.timedOut(run);
    }

    /** The success with its large values stored. It is done apart from the attempt, so that an outage repeats no call. */
    RunEvent.Succeeded offloaded(Run run, RunEvent.Succeeded success) {
        JsonNode small = ports.contents()
                .offloader()
                .offload(
                        success.output(),
                        run.ids().workflowId(),
                        run.progress().cursor().step());
        return new RunEvent.Succeeded(small, success.unrecorded(), success.write());
    }

    /** The run after an attempt at a write, which the step cache must know of. */
    Run afterWrite(Run run) {
        return run.havingWritten(pipeline.owesPurge());
    }

    /** A task that can be undone changes something, and so does its undoing, whatever their operations say. */
    static boolean isWrite(Run run, Step.Task task, Operation operation) {
        return mutates(task, operation) || task.compensate() != null || run.undoing();
    }

    static boolean mutates(Step.Task task, Operation operation) {
        return task.mutates() || Objects.equals(operation.contract().mutates(), true);
    }

    private long stepTimeout(Step.Task task, Operation operation) {
        return requireNonNullElse(
                task.timeoutMillis(),
                requireNonNullElse(operation.contract().timeoutMillis(), settings.stepTimeoutMillis()));
    }

    private static RunEvent failed(FailureException e, RetryPolicy policy, @Nullable WriteFacts write) {
        JsonNode output = e.refusedOutput();
        JsonNode carried =
                output == null || JsonSizeEstimator.exceeds(output, MAX_REFUSED_OUTPUT_BYTES) ? null : output;
        return new RunEvent.Failed(
                e.failure(),
                policy,
                write == null ? null : new WriteFacts(write.inheritedKey(), false, e.effect(), carried));
    }

    private static StepCacheContext cacheContext(Run run, boolean writes) {
        WriteMarker earlier = WriteMarker.orNone(run.progress().gathered().writes());
        return new StepCacheContext(
                writes,
                StableHash.of(
                        run.ids().workflowId(),
                        run.lifeKey(),
                        run.progress().origin().generation(),
                        earlier.mark()),
                earlier.unpurged() || run.needsFreshReads(),
                earlier.waited());
    }

    /** Done at once, since the retry history cuts the text, and a secret that is cut in two would not be found later. */
    private RunEvent withoutSecrets(RunEvent outcome, Run run) {
        return outcome instanceof RunEvent.Failed failed
                ? runs.redactor(run)
                        .<RunEvent>map(redactor ->
                                new RunEvent.Failed(redactor.redact(failed.failure()), failed.policy(), failed.write()))
                        .orElse(outcome)
                : outcome;
    }

    private RunEvent observed(Run run, Step.Task task, Operation operation, RunEvent outcome, long started) {
        ErrorType error =
                outcome instanceof RunEvent.Failed failed ? failed.failure().type() : null;
        long nanos = System.nanoTime() - started;
        ports.observer().stepEnded(operation.name(), error, nanos);
        reporter.ended(run, task, outcome, TimeUnit.NANOSECONDS.toMillis(nanos));
        return outcome;
    }

    private OperationAttempt call(
            Run run, Step.Task task, @Nullable WriteFacts write, long deadline, JsonNode workspace) {
        RunIds ids = run.ids();
        return new OperationAttempt(
                settings.service(),
                ids.workflowId(),
                ids.correlationId(),
                task.id(),
                given(ids.tenantId()),
                given(workspace),
                given(ids.personId()),
                run.attempt(),
                requireNonNullElse(WriteFacts.orPlain(write).inheritedKey(), run.idempotencyKey()),
                run.undoneKey(),
                Instant.ofEpochMilli(deadline),
                () -> run.cancelledBy(cancellations.atIfKnown(run)),
                true);
    }

    private static Optional<JsonNode> given(JsonNode id) {
        return id.isNull() ? Optional.empty() : Optional.of(id);
    }
}
