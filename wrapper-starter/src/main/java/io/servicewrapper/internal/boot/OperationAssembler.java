package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.WrapperProperties.Execution;
import io.servicewrapper.internal.boot.settings.WrapperProperties.Mode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.direct.DirectOperationFactory;
import io.servicewrapper.internal.invoker.direct.HandlerAttributes;
import io.servicewrapper.internal.invoker.direct.HandlerMethod;
import io.servicewrapper.internal.invoker.direct.HandlerScanner;
import io.servicewrapper.internal.invoker.external.ExternalInvokerFactory;
import io.servicewrapper.internal.operation.MiddlewareFileReader;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.operation.contract.SchemaFiles;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.SpellingSuggester;
import io.servicewrapper.internal.transaction.TransactionalHandlers;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives every operation its way to run, or reports all those that have none. */
public final class OperationAssembler {
    private final HandlerScanner handlers;
    private final DirectOperationFactory direct;
    private final Function<Contract, OperationInvoker> http;
    private final ExternalInvokerFactory external;
    private final Execution execution;
    private final boolean hasWebServer;

    public OperationAssembler(
            HandlerScanner handlers,
            DirectOperationFactory direct,
            Function<Contract, OperationInvoker> http,
            ExternalInvokerFactory external,
            Execution execution,
            boolean hasWebServer) {
        this.handlers = handlers;
        this.direct = direct;
        this.http = http;
        this.external = external;
        this.execution = execution;
        this.hasWebServer = hasWebServer;
    }

    /**
     * The operations of operations.json in its order, then the other handlers by name, then the shipped cookbooks.
     *
     * @param interceptors the names of the beans that middleware.json may name
     * @param warnings hears what the files say and is not honoured
     * @throws SetupException with every problem that was found, and then with those of middleware.json too
     */
    public OperationRegistry assemble(
            String service,
            ConfigDirectory folder,
            RunLimits limits,
            List<String> interceptors,
            Consumer<String> warnings) {
        SchemaFiles files = name -> folder.read(name).map(bytes -> JsonFileReader.read(name, bytes));
        Map<String, Contract> contracts = new LinkedHashMap<>();
        OperationsFileReader.Reading entries = OperationsFileReader.examine(
                files.read(OperationsFileReader.NAME).orElseGet(Json::object), files);
        entries.contracts().forEach(entry -> contracts.put(entry.name(), entry));
        entries.warnings().forEach(warnings);
        List<String> problems = new ArrayList<>(entries.problems());
        Map<String, HandlerMethod> annotated = handlers.annotated(problems);
        Set<String> unlisted = new TreeSet<>(annotated.keySet());
        unlisted.removeAll(contracts.keySet());
        unlisted.forEach(name -> contracts.put(name, Contract.named(name)));
        // Before any operation is made, since a batch takes after the operation that it calls.
        Map<String, HandlerAttributes> attributes = new TreeMap<>();
        annotated.forEach((name, handler) -> attributes.put(name, new HandlerAttributes(handler, problems)));
        attributes.forEach((name, said) ->
                contracts.computeIfPresent(name, (same, entry) -> said.addTo(entry, handlers::fillPlaceholders)));
        List<Operation> operations = new ArrayList<>();
        for (Contract contract : contracts.values()) {
            if (entries.faulty().contains(contract.name())) {
                continue;
            }
            try {
                if (contract.external() != null || execution.mode() == Mode.HTTP) {
                    TransactionalHandlers.refuseBypass(
                            contract,
                            annotated.get(contract.name()),
                            contract.external() != null ? "its \"external\"" : "service.execution.mode");
                }
                operations.add(
                        contract.external() != null
                                ? external.operation(contract, contracts, warnings)
                                : operation(contract, annotated.get(contract.name()), unlisted));
            } catch (SetupException e) {
                problems.addAll(e.problems());
            }
        }
        for (Operation operation : operations) {
            HandlerAttributes said = attributes.get(operation.name());
            if (said != null) {
                said.checkSensitiveNames(operation.contract());
            }
        }
        ShippedCookbookLoader cookbooks =
                new ShippedCookbookLoader(service, folder, limits, ShippedCookbookLoader.asLines(problems, warnings));
        operations.addAll(cookbooks.load(contracts.keySet(), files));
        OperationRegistry registry = new OperationRegistry(service, operations);
        // An operation with a fault is left out, and would be reported again as unknown.
        if (problems.isEmpty()) {
            cookbooks.checkCalls(registry);
        }
        if (!problems.isEmpty()) {
            // The middleware is built after the operations, so it would get no turn to report.
            try {
                files.read(MiddlewareFileReader.NAME)
                        .ifPresent(file -> MiddlewareFileReader.check(file, contracts.keySet(), interceptors));
            } catch (SetupException e) {
                problems.addAll(e.problems());
            }
            throw new SetupException(problems.stream().distinct().toList());
        }
        files.read(MiddlewareFileReader.NAME)
                .ifPresent(file -> MiddlewareFileReader.warnings(file).forEach(warnings));
        return registry;
    }

    private Operation operation(Contract contract, @Nullable HandlerMethod annotated, Set<String> unlisted) {
        boolean hasBaseUrl = execution.baseUrl() != null && !execution.baseUrl().isBlank();
        if (execution.mode() != Mode.HTTP) {
            HandlerMethod handler = annotated != null ? annotated : byPath(contract);
            if (handler != null) {
                return new TransactionalHandlers(handlers.beans()).around(direct.operation(contract, handler), handler);
            }
            // Without a baseUrl, a handler path that matches no method is a mistake. With one, it belongs to the
            // wrapped service.
            // A name that narrowly misses a handler's is a mistake too: calls to its endpoint would find nothing.
            boolean hasOwnEndpoint = contract.endpoint() != null
                    && contract.handler() == null
                    && SpellingSuggester.ofAnySpelling(contract.name(), unlisted)
                            .isEmpty();
            if (execution.mode() == Mode.DIRECT || !(hasBaseUrl || hasOwnEndpoint)) {
                throw noHandler(contract, unlisted);
            }
        }
        if (!hasBaseUrl && !hasWebServer) {
            throw execution.mode() == Mode.HTTP
                    ? problem(
                            contract,
                            "no server to call, since this application has no web server. Set service.execution.baseUrl.")
                    : noHandler(contract, unlisted);
        }
        return new Operation(contract, http.apply(contract), false);
    }

    private @Nullable HandlerMethod byPath(Contract contract) {
        List<HandlerMethod> named = contract.handler() == null ? List.of() : handlers.at(contract.handler());
        if (named.size() > 1) {
            throw problem(
                    contract,
                    "handler: " + named.get(0) + " is overloaded. Annotate the right method with @OperationHandler(\""
                            + contract.name() + "\").");
        }
        return named.isEmpty() ? null : named.get(0);
    }

    private SetupException noHandler(Contract contract, Set<String> unlisted) {
        String otherFix = execution.mode() == Mode.DIRECT
                ? "remove service.execution.mode to call it over HTTP"
                : "set service.execution.baseUrl";
        String path = contract.handler() == null
                ? ""
                : " The last two segments of \"" + contract.handler() + "\" name no bean and method.";
        return problem(
                contract,
                "no handler. Annotate a method with @OperationHandler(\"" + contract.name() + "\"), or " + otherFix
                        + "." + path
                        + SpellingSuggester.ofAnySpelling(contract.name(), unlisted)
                                .map(SpellingSuggester::didYouMean)
                                .orElse(""));
    }

    private static SetupException problem(Contract contract, String message) {
        return new SetupException(OperationsFileReader.problem(contract.name(), message));
    }
}
