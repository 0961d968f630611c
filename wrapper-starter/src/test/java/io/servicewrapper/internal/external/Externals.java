package io.servicewrapper.internal.external;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.servicewrapper.internal.contract.Contract;
import io.servicewrapper.internal.contract.OperationsFile;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.Limits;
import io.servicewrapper.internal.failure.SetupException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.operation.Call;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.operation.Pipeline;
import io.servicewrapper.internal.storage.TestContents;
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
public final class Externals {

    public final MockEnvironment environment = new MockEnvironment();
    public final List<Kind> kinds = new ArrayList<>();
    public Pipeline pipeline =
            new Pipeline(Limits.DEFAULTS, TestContents.shared().fields(), Operation::invoker, null);
    public Duration timeout = Duration.ofSeconds(20);
    public Optional<String> undoneKey = Optional.empty();
    private Operations operations;

    public Externals(Kind... kinds) {
        this.kinds.addAll(List.of(kinds));
    }

    /** A backtick stands for a single quote. */
    public static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"').replace('`', '\''));
    }

    /** Starts with one operation, named "op". */
    public Externals start(String entry) {
        return startAll("{'op': " + entry + "}");
    }

    public Externals startAll(String entries) {
        Map<String, Contract> contracts = new LinkedHashMap<>();
        OperationsFile.read(json("{'operations': " + entries + "}"), name -> Optional.empty())
                .forEach(contract -> contracts.put(contract.name(), contract));
        ExternalOperations external = new ExternalOperations(kinds::stream, environment);
        operations = new Operations(
                "shop",
                contracts.values().stream()
                        .map(contract -> external.operation(contract, contracts))
                        .toList());
        return this;
    }

    public Operations operations() {
        return operations;
    }

    /** Why the entry stops start-up. */
    public List<String> problems(String entry) {
        return catchThrowableOfType(SetupException.class, () -> start(entry)).problems();
    }

    public JsonNode call(JsonNode input) {
        Call call = new Call(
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
