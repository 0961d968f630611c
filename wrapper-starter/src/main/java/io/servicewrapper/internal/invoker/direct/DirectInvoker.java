package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.OperationException;
import io.servicewrapper.StepContext;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.JsonNode;

/** Calls a handler. A bean that is no singleton is looked up for each call, so that its scope applies. */
public final class DirectInvoker implements OperationInvoker {
    private static final boolean HAS_BEAN_VALIDATION =
            ClassUtils.isPresent("jakarta.validation.ConstraintViolation", DirectInvoker.class.getClassLoader());

    private record Target(Class<?> beanClass, Method method) {}

    private final String operation;
    private final List<String> fileOutputs;
    private final HandlerMethod handler;
    private final HandlerScanner handlers;
    private final HandlerValueBinder binder;
    private final Class<?>[] parameters;
    private final BiFunction<JsonNode, String, @Nullable Object> reader;
    private final Function<Object, List<DocumentFault>> constraints;
    private volatile @Nullable Target target;
    private volatile @Nullable Object singleton;

    DirectInvoker(
            Contract contract,
            HandlerMethod handler,
            HandlerScanner handlers,
            HandlerValueBinder binder,
            Function<Object, List<DocumentFault>> constraints) {
        this.operation = contract.name();
        this.fileOutputs = contract.output().outline().fileNames();
        this.handler = handler;
        this.handlers = handlers;
        this.binder = binder;
        this.constraints = constraints;
        this.parameters = handler.method().getParameterTypes();
        this.reader = handler.inputs().isEmpty()
                ? (input, name) -> input
                : binder.reader(handler.inputs().get(0));
    }

    @Override
    public JsonNode invoke(JsonNode input, OperationAttempt call) throws Exception {
        String name = call.describe(operation);
        @Nullable Object[] arguments = new Object[parameters.length];
        for (int i = 0; i < arguments.length; i++) {
            arguments[i] = parameters[i] == StepContext.class ? call : argument(input, name);
        }
        Object bean = bean();
        try {
            Object result = methodOf(bean).invoke(bean, arguments);
            JsonNode output = binder.write(result instanceof CompletionStage<?> stage ? outcome(stage) : result, name);
            return output.isPojo() && fileOutputs.size() == 1 ? Json.object().set(fileOutputs.get(0), output) : output;
        } catch (InvocationTargetException | ExecutionException e) {
            throw translate(unwrap(e), name);
        }
    }

    private @Nullable Object argument(JsonNode input, String name) {
        Object argument = reader.apply(input, name);
        List<DocumentFault> faults = argument == null ? List.of() : constraints.apply(argument);
        if (!faults.isEmpty()) {
            throw ErrorCode.INVALID_INPUT.exception("Invalid input of " + name, faults);
        }
        return argument;
    }

    private Object bean() {
        Object bean = singleton;
        if (bean == null) {
            bean = handlers.instance(handler);
            singleton = handlers.isSingleton(handler) ? bean : null;
        }
        return bean;
    }

    private Method methodOf(Object bean) {
        Target known = target;
        if (known == null || known.beanClass() != bean.getClass()) {
            known = new Target(bean.getClass(), handler.invocableOn(bean));
            target = known;
        }
        return known.method();
    }

    private static @Nullable Object outcome(CompletionStage<?> stage) throws InterruptedException, ExecutionException {
        // The stage is left running at a timeout: it may be one that the handler shares between calls.
        return stage.toCompletableFuture().get();
    }

    private static Exception unwrap(Exception wrapper) {
        Throwable thrown = wrapper;
        while (isWrapper(thrown) && thrown.getCause() != null) {
            thrown = thrown.getCause();
        }
        if (thrown instanceof Error error) {
            throw error;
        }
        return thrown instanceof Exception exception ? exception : wrapper;
    }

    /** The failure that an exception of the handler, or of its transaction, stands for. Else the exception itself. */
    public Exception translate(Exception thrown, String name) {
        Exception mapped = StatusExceptionMapper.translate(thrown);
        if (!HAS_BEAN_VALIDATION || mapped instanceof OperationException || mapped instanceof FailureException) {
            return mapped;
        }
        Optional<FailureException> invalid = new ViolationReader(binder.mapper()).failureIn(thrown, name);
        return invalid.isPresent() ? invalid.get() : thrown;
    }

    private static boolean isWrapper(Throwable thrown) {
        return thrown instanceof InvocationTargetException
                || thrown instanceof ExecutionException
                || thrown instanceof CompletionException
                || thrown instanceof UndeclaredThrowableException;
    }
}
