package io.servicewrapper.internal.invoker.external;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import tools.jackson.databind.JsonNode;

/** {@code batch}: another operation of this service for each item, through the pipeline. */
public final class BatchKind implements ExternalKind {

    private static final int MAX_CONCURRENCY = 256;

    private final Supplier<OperationRegistry> operations;
    private final Supplier<OperationPipeline> pipeline;
    private final TimeoutWatchdog watchdog;
    private final RunLimits limits;
    private final ThreadFactory threads;

    /** The suppliers are asked only once calls come, since a batch is itself one of the operations. */
    public BatchKind(
            Supplier<OperationRegistry> operations,
            Supplier<OperationPipeline> pipeline,
            TimeoutWatchdog watchdog,
            RunLimits limits,
            ThreadFactory threads) {
        this.threads = threads;
        this.operations = operations;
        this.pipeline = pipeline;
        this.watchdog = watchdog;
        this.limits = limits;
    }

    @Override
    public String type() {
        return "batch";
    }

    @Override
    public OperationInvoker invoker(ExternalSpec spec) {
        spec.keys("type", "operation", "concurrency", "mapping");
        String name = spec.required("operation", "Name another operation of this service.");
        int concurrency = spec.number("concurrency", 4, 1, MAX_CONCURRENCY);
        ExternalSpec mapping = JsonMapping.section(spec);
        JsonMapping toItems = JsonMapping.input(mapping, "input");
        JsonMapping output = JsonMapping.output(mapping, "output");
        inherit(spec, name, mapping.has("input"));
        return (input, call) -> {
            JsonNode items = toItems.apply(input).path("items");
            if (!items.isArray()) {
                throw ErrorCode.INVALID_INPUT.exception(
                        "Invalid input of " + spec.describe(call),
                        List.of(new DocumentFault("items", "must be an array, but is " + Json.kind(items))));
            }
            if (items.size() > limits.loopItems()) {
                throw limits.tooManyItems("The input of " + spec.describe(call));
            }
            Operation each = operations.get().find(name).orElseThrow();
            BatchExecution batch =
                    new BatchExecution(pipeline.get(), watchdog, limits, each, items, call, spec.describe(call));
            return output.apply(batch.run(concurrency, threads));
        };
    }

    /** A batch writes if its items may, and their secrets are its own. */
    private static void inherit(ExternalSpec spec, String name, boolean mapsInput) {
        Contract each = spec.contracts().get(name);
        if (each == null) {
            Set<String> known = spec.contracts().keySet();
            spec.faultOnce(
                    "operation",
                    "is no operation of this service." + SpellingSuggester.hint(name, known) + " Name one of " + known
                            + ".");
            return;
        }
        JsonNode external = each.external();
        if (external != null
                && spec.fill("operation", external.path("type").asString("")).equalsIgnoreCase("batch")) {
            spec.fault("operation", "is a batch itself. Name the operation that does the work.");
        }
        if (!Objects.equals(each.mutates(), false)) {
            spec.impliesMutation();
        }
        if (!mapsInput) {
            each.sensitiveInputFields().forEach(field -> spec.impliesSensitive("items." + field));
        } else if (!each.sensitiveInputFields().isEmpty()
                && spec.contract().sensitiveInputFields().isEmpty()) {
            spec.fault(
                    "operation",
                    "has sensitive input. Say where this operation takes it, in its own sensitive_input_fields.");
        }
    }
}
