package io.servicewrapper.internal.invoker.external;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** One call of a batch. A few threads take the items in order, so that memory does not grow with a queue of tasks. */
final class BatchExecution {

    private final OperationPipeline pipeline;
    private final TimeoutWatchdog watchdog;
    private final RunLimits limits;
    private final Operation each;
    private final JsonNode items;
    private final OperationAttempt call;
    private final String description;
    private final AtomicReferenceArray<JsonNode> results;
    private final TraceSpan step = TraceSpan.current();
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicLong bytes = new AtomicLong();

    BatchExecution(
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog,
            RunLimits limits,
            Operation each,
            JsonNode items,
            OperationAttempt call,
            String description) {
        this.pipeline = pipeline;
        this.watchdog = watchdog;
        this.limits = limits;
        this.each = each;
        this.items = items;
        this.call = call;
        this.description = description;
        this.results = new AtomicReferenceArray<>(items.size());
    }

    JsonNode run(int concurrency, ThreadFactory factory) throws InterruptedException, ExecutionException {
        ExecutorService threads = Executors.newCachedThreadPool(factory);
        try {
            Callable<Object> lane = Executors.callable(this::work);
            for (Future<Object> ended :
                    threads.invokeAll(Collections.nCopies(Math.min(concurrency, items.size()), lane))) {
                ended.get();
            }
        } finally {
            next.set(items.size());
            threads.shutdownNow();
        }
        if (bytes.get() > limits.inputBytes()) {
            throw limits.inputTooLarge("The output of " + description).afterSuccess(null);
        }
        if (!Instant.now().isBefore(call.deadline())) {
            throw ErrorCode.STEP_TIMEOUT.exception("The time ran out before " + description + " had run all its items");
        }
        ArrayNode all = Json.array();
        IntStream.range(0, items.size()).forEach(index -> all.add(results.get(index)));
        int failed =
                (int) all.valueStream().filter(result -> result.has("error")).count();
        return Json.object()
                .put("succeeded", all.size() - failed)
                .put("failed", failed)
                .set("results", all);
    }

    private void work() {
        LogContext.set(call.workflowId(), call.stepId());
        while (bytes.get() <= limits.inputBytes() && Instant.now().isBefore(call.deadline())) {
            int index = next.getAndIncrement();
            if (index >= items.size()) {
                return;
            }
            JsonNode result = result(index);
            bytes.addAndGet(Json.bytes(result).length);
            results.set(index, result);
        }
    }

    private JsonNode result(int index) {
        ObjectNode result = Json.object().put("index", index);
        try (TraceSpan span = step.step(each.name())) {
            try {
                return result.set("output", attempt(index));
            } catch (FailureException e) {
                span.fail(e.failure().type());
                return result.setAll(e.failure().toJson());
            }
        }
    }

    private JsonNode attempt(int index) {
        if (call.cancelled()) {
            // The batch still ends with its results, so that the items that did run can be compensated.
            throw ErrorCode.CANCELLED.exception("The run was cancelled before this item began");
        }
        long left = Duration.between(Instant.now(), call.deadline()).toMillis() + 1;
        long millis = Math.min(left, requireNonNullElse(each.contract().timeoutMillis(), left));
        TimeoutWatchdog.Watch watch = watchdog.watch(millis, () -> {});
        JsonNode output;
        try {
            output = pipeline.run(each, items.get(index), itemCall(index, millis));
        } catch (FailureException e) {
            throw watch.finish()
                    ? e
                    : ErrorCode.STEP_TIMEOUT.exception(call.describe(each.name()) + " took over " + millis + " ms");
        }
        // An item that has finished, however late, has had its effect.
        watch.finish();
        return output;
    }

    private OperationAttempt itemCall(int index, long millis) {
        return call.with(key -> StableHash.of(key, "item", index), Instant.now().plusMillis(millis));
    }
}
