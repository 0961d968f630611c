package io.servicewrapper.internal.invoker.external;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.mock.env.MockEnvironment;
import tools.jackson.databind.JsonNode;

/** The external operations of a service, which are called through the pipeline. JSON is written with single quotes. */
public final class ExternalFixture {

    public final MockEnvironment environment = new MockEnvironment();
    public final List<ExternalKind> kinds = new ArrayList<>();
    public final List<String> warnings = new ArrayList<>();
    public OperationPipeline pipeline =
            new OperationPipeline(RunLimits.DEFAULTS, TestContents.shared().fields(), Operation::invoker, null);
    public Duration timeout = Duration.ofSeconds(20);
    public Optional<String> undoneKey = Optional.empty();
    private OperationRegistry operations;

    public ExternalFixture(ExternalKind... kinds) {
        this.kinds.addAll(List.of(kinds));
    }

    /** A backtick stands for a single quote. */
    public static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"').replace('`', '\''));
    }

    /** Starts with one operation, named "op". */
    public ExternalFixture start(String entry) {
        return startAll("{'op': " + entry + "}");
    }

    public ExternalFixture startAll(String entries) {
        Map<String, Contract> contracts = new LinkedHashMap<>();
        OperationsFileReader.read(json("{'operations': " + entries + "}"), name -> Optional.empty())
                .forEach(contract -> contracts.put(contract.name(), contract));
        ExternalInvokerFactory external = new ExternalInvokerFactory(kinds::stream, environment);
        operations = new OperationRegistry(
                "shop",
                contracts.values().stream()
                        .map(contract -> external.operation(contract, contracts, warnings::add))
                        .toList());
        return this;
    }

    public OperationRegistry operations() {
        return operations;
    }

    /** Why the entry stops start-up. */
    public List<String> problems(String entry) {
        return catchThrowableOfType(SetupException.class, () -> start(entry)).problems();
    }

    public JsonNode call(JsonNode input) {
        OperationAttempt call = new OperationAttempt(
                "shop",
                "wf-1",
                "c-1",
                "step",
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                1,
                "key",
                undoneKey,
                Instant.now().plus(timeout),
                () -> false,
                true);
        return pipeline.run(operations.find("op").orElseThrow(), input, call);
    }

    public JsonNode call(String input) {
        return call(json(input));
    }

    public Failure failure(String input) {
        return catchThrowableOfType(FailureException.class, () -> call(input)).failure();
    }

    /** What a call that fails may have done all the same. */
    public WriteEffect effect(String input) {
        return catchThrowableOfType(FailureException.class, () -> call(input)).effect();
    }
}
