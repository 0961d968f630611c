package io.servicewrapper.internal.operation;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.content.StepFileScope;
import io.servicewrapper.internal.content.offload.ContentFieldConverter;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.failure.StackTraces;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StorageException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** The one way through an operation, whatever brings the request: validate the input, invoke, validate the output. */
public final class OperationPipeline {

    private static final Logger log = LoggerFactory.getLogger(OperationPipeline.class);
    private static final int MAX_CAUSES = 16;

    private final RunLimits limits;
    private final ContentFieldConverter fields;
    private final Function<Operation, OperationInvoker> invokers;
    private final @Nullable StepCache cache;

    /** @param invokers gives an operation's invoker inside its middleware */
    public OperationPipeline(
            RunLimits limits,
            ContentFieldConverter fields,
            Function<Operation, OperationInvoker> invokers,
            @Nullable StepCache cache) {
        this.invokers = invokers;
        this.cache = cache;
        this.fields = fields;
        this.limits = limits;
    }

    /**
     * Runs a call that is not a step, on this thread. If it is held back, a request is refused, and a call from within
     * a step waits here.
     *
     * @throws FailureException for every way in which it can fail
     */
    public JsonNode run(Operation operation, JsonNode input, OperationAttempt call) {
        while (true) {
            try {
                return attempt(operation, input, call, null);
            } catch (HeldBackException held) {
                if (!call.inRun() || !awaitTurn(held, call)) {
                    throw new FailureException(held.refusal());
                }
            }
        }
    }

    private static boolean awaitTurn(HeldBackException held, OperationAttempt call) {
        long now = System.currentTimeMillis();
        long turn = held.takeTurn(now);
        if (turn >= call.deadline().toEpochMilli()) {
            return false;
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(turn - now));
        return !Thread.currentThread().isInterrupted() && !call.cancelled();
    }

    /** Whether there is a step cache. */
    public boolean caches() {
        return cache != null;
    }

    /** Whether the step cache still owes a purge. */
    public boolean owesPurge() {
        return cache != null && cache.behind();
    }

    /**
     * Runs one attempt on this thread.
     *
     * @param step null unless it is a step and there is a cache
     * @throws FailureException for every way in which it can fail
     * @throws HeldBackException if middleware has not let it through
     */
    public JsonNode attempt(
            Operation operation, JsonNode input, OperationAttempt call, @Nullable StepCacheContext step) {
        Contract contract = operation.contract();
        SchemaOutline takes = contract.input().outline();
        try (StepFileScope files =
                call.inRun() ? StepFileScope.enter(call.workflowId(), call.stepId()) : StepFileScope.standalone()) {
            JsonNode opened = fields.openFiles(validInput(operation, input, call), takes);
            if (cache == null) {
                return invoke(operation, opened, call);
            }
            Contract cachedAs = operation.isUnmarkedWrite() ? contract.uncached() : contract;
            return cache.around(cachedAs, opened, call, step, () -> invoke(operation, opened, call));
        } catch (HeldBackException e) {
            throw e;
        } catch (Throwable e) {
            // Catch Errors too, so that a handler's StackOverflowError or AssertionError fails its step and not the
            // worker.
            throw asFailure(e, operation, call);
        }
    }

    /**
     * The input with its texts read and its defaults filled in, for an operation that is not invoked here.
     *
     * @throws FailureException if it breaks its contract or a limit
     */
    public JsonNode acceptInput(Operation operation, JsonNode input, OperationAttempt call) {
        try {
            return validInput(operation, input, call);
        } catch (OperationException e) {
            throw asFailure(e, operation, call);
        }
    }

    private JsonNode validInput(Operation operation, JsonNode input, OperationAttempt call) {
        PayloadSchema takes = operation.contract().input();
        return checked(
                takes,
                takes.completeInput(fields.readTexts(input, takes.outline())),
                ErrorCode.INVALID_INPUT,
                "input",
                operation,
                call);
    }

    private JsonNode invoke(Operation operation, JsonNode input, OperationAttempt call) throws Exception {
        return acceptOutput(operation, invokers.apply(operation).invoke(input, call), call);
    }

    /**
     * The output with its files stored and its defaults filled in. Accepting that again changes nothing.
     *
     * @throws FailureException if it breaks its contract or a limit, or a file cannot be stored
     */
    public JsonNode acceptOutput(Operation operation, JsonNode output, OperationAttempt call) {
        JsonNode stored = null;
        try {
            if (Json.deeperThan(output, limits.jsonDepth())) {
                throw limits.jsonTooDeep("The output of " + call.describe(operation.name()));
            }
            PayloadSchema gives = operation.contract().output();
            stored = fields.storeOutput(output, gives.outline());
            return checked(gives, gives.complete(stored), ErrorCode.INVALID_OUTPUT, "output", operation, call);
        } catch (RuntimeException e) {
            throw asFailure(e, operation, call).afterSuccess(stored);
        }
    }

    private static FailureException asFailure(Throwable thrown, Operation operation, OperationAttempt call) {
        return thrown instanceof FailureException known
                ? known
                : new FailureException(classify(
                        thrown instanceof OperationException ? thrown : contentFaultIn(thrown), operation, call));
    }

    private static JsonNode checked(
            PayloadSchema shape,
            JsonNode complete,
            ErrorCode code,
            String side,
            Operation operation,
            OperationAttempt call) {
        List<DocumentFault> faults = shape.validate(complete);
        if (!faults.isEmpty()) {
            throw code.exception("Invalid " + side + " of " + call.describe(operation.name()), faults);
        }
        return complete;
    }

    /** A library that reads a stream wraps what the stream throws, and a fault of content must keep its code. */
    private static Throwable contentFaultIn(Throwable thrown) {
        return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .filter(each -> each instanceof StorageException
                        || (each instanceof OperationException e && e.code().startsWith("CONTENT_")))
                .findFirst()
                .orElse(thrown);
    }

    private static Failure classify(Throwable thrown, Operation operation, OperationAttempt call) {
        if (thrown instanceof OperationException e) {
            return Failure.reported(e);
        }
        if (thrown instanceof StorageException) {
            return ErrorCode.STORAGE_UNAVAILABLE.failure(String.valueOf(thrown.getMessage()));
        }
        if (!(thrown instanceof InterruptedException)) {
            log.warn("Uncaught exception in {}", call.describe(operation.name()), StackTraces.withoutMessages(thrown));
        }
        return ErrorCode.HANDLER_ERROR.failure(
                "Uncaught exception in " + call.describe(operation.name()) + ": " + thrown);
    }
}
