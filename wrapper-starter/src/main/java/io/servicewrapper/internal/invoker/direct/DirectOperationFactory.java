package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpEntity;
import org.springframework.util.ClassUtils;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Joins a handler and its entry into an operation. */
public final class DirectOperationFactory {
    private final HandlerScanner handlers;
    private final HandlerValueBinder binder;

    /** The mapper is the application's, and is only copied. */
    public DirectOperationFactory(
            HandlerScanner handlers, JsonMapper mapper, Supplier<ContentResolver> contents, RunLimits limits) {
        this.handlers = handlers;
        this.binder = new HandlerValueBinder(mapper, new InputFileBinder(contents, limits));
    }

    /**
     * The operation, with each side that the entry leaves undeclared taken from the handler's types.
     *
     * @throws SetupException if the method cannot be a handler, or its types contradict the entry
     */
    public Operation operation(Contract entry, HandlerMethod handler) {
        handlers.choose(entry.name(), handler);
        String who = "Handler " + handler + " of operation \"" + entry.name() + "\"";
        if (handler.inputs().size() > 1) {
            throw new SetupException(who + " has " + handler.inputs().size()
                    + " input parameters. Gather them in one record; a StepContext may stand beside it.");
        }
        Class<?> result = handler.result().toClass();
        if (Future.class.isAssignableFrom(result) || result.getName().startsWith("reactor.core.")) {
            throw new SetupException(who + " returns a " + result.getSimpleName()
                    + ", which is not awaited. Return a value or a CompletionStage.");
        }
        if (HttpEntity.class.isAssignableFrom(result)) {
            throw new SetupException(who + " returns a " + result.getSimpleName()
                    + ", but a step has no HTTP response. Return the body, and throw an OperationException to refuse.");
        }
        try {
            Contract contract = contract(entry, handler, who);
            return new Operation(
                    contract, new DirectInvoker(contract, handler, handlers, binder, constraints(handler, who)), true);
        } catch (JacksonException e) {
            throw new SetupException(
                    who + " has a type that Jackson cannot map. Change the type: " + e.getOriginalMessage());
        }
    }

    private Function<Object, List<DocumentFault>> constraints(HandlerMethod handler, String who) {
        Optional<Class<?>[]> groups = handler.validationGroups();
        if (groups.isEmpty()) {
            return input -> List.of();
        }
        if (!ClassUtils.isPresent("jakarta.validation.Validator", getClass().getClassLoader())
                || !BeanValidationCheck.hasValidator(handlers.beans())) {
            throw new SetupException(who + " asks for its input to be validated, but there is no Validator bean."
                    + " Add spring-boot-starter-validation, or remove the parameter's @Valid or @Validated.");
        }
        return new BeanValidationCheck(
                handlers.beans(),
                binder.mapper(),
                binder.javaType(handler.inputs().get(0)),
                groups.get());
    }

    private Contract contract(Contract entry, HandlerMethod handler, String who) {
        JsonNode input = handler.inputs().isEmpty()
                ? Json.object()
                : describe(handler.inputs().get(0), true);
        JsonNode output = output(entry, handler, who);
        boolean declaresInput = !entry.input().equals(FieldMapSchemas.ANY_OBJECT);
        if (!declaresInput && !input.path("type").stringValue("object").equals("object")) {
            throw new SetupException(
                    who + " takes " + handler.inputs().get(0).toClass().getSimpleName()
                            + ", but an input is an object. Take a record, a bean, a Map or a JsonNode.");
        }
        List<String> problems = Stream.concat(
                        ContractConflictCheck.between(entry.input(), input, true).stream(),
                        ContractConflictCheck.between(entry.output(), output, false).stream())
                .map(fault -> OperationsFileReader.problem(
                        entry.name(), fault + " in handler " + handler + ". Change the entry or the type."))
                .toList();
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
        return entry.withShapes(
                declaresInput ? entry.input() : derived(input, FieldMapSchemas.ANY_OBJECT),
                entry.output().equals(FieldMapSchemas.ANY_VALUE)
                        ? derived(output, FieldMapSchemas.ANY_VALUE)
                        : entry.output());
    }

    /** A result that is itself a file stands for the output's one file field. */
    private JsonNode output(Contract entry, HandlerMethod handler, String who) {
        JsonNode result = describe(handler.result(), false);
        if (!result.path("type").stringValue("").equals("file")) {
            return result;
        }
        List<String> names = entry.output().equals(FieldMapSchemas.ANY_VALUE)
                ? List.of("file")
                : entry.output().outline().fileNames();
        if (names.size() != 1) {
            throw new SetupException(
                    who + " returns a file, so its output needs exactly one field of type file, and has " + names.size()
                            + ". Change the entry, or return a record.");
        }
        ObjectNode output = Json.object().put("type", "object").put(JavaTypeDescriber.CLOSED, true);
        output.putObject("properties").set(names.get(0), result);
        return output;
    }

    private JsonNode describe(ResolvableType type, boolean input) {
        if (type.toClass() == void.class || type.toClass() == Void.class) {
            return Json.object()
                    .put("type", "object")
                    .put(JavaTypeDescriber.CLOSED, true)
                    .set("properties", Json.object());
        }
        return new JavaTypeDescriber(binder.mapper(), input).describe(binder.javaType(type));
    }

    private static PayloadSchema derived(JsonNode field, PayloadSchema undeclared) {
        return field.path("properties").isEmpty()
                ? undeclared
                : FieldMapSchemas.of(
                        field.path("properties"),
                        field.path(FieldMapSchemas.OPEN).booleanValue(false));
    }
}
