package io.servicewrapper.internal.operation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** The layers around each of this service's operations. */
public final class MiddlewareChain {

    public static final MiddlewareChain NONE = new MiddlewareChain(Map.of(), (operation, code) -> {});

    private final Map<String, List<Middleware>> outermostFirst;
    private final BiConsumer<String, String> onHeld;

    MiddlewareChain(Map<String, List<Middleware>> outermostFirst, BiConsumer<String, String> onHeld) {
        this.outermostFirst = outermostFirst;
        this.onHeld = onHeld;
    }

    /** The operation's invoker inside its layers. */
    public OperationInvoker around(Operation operation) {
        List<Middleware> layers = outermostFirst.get(operation.name());
        if (layers == null) {
            return operation.invoker();
        }
        OperationInvoker invoker = operation.invoker();
        for (int i = layers.size() - 1; i >= 0; i--) {
            invoker = layers.get(i).around(operation.name(), invoker);
        }
        OperationInvoker outermost = invoker;
        return (input, call) -> {
            try {
                return outermost.invoke(input, call);
            } catch (HeldBackException e) {
                onHeld.accept(operation.name(), e.refusal().code());
                throw e;
            }
        };
    }

    /** Leaves out the built-in layers, which go by the real time and remember earlier calls. */
    public MiddlewareChain interceptorsOnly() {
        Map<String, List<Middleware>> kept = new HashMap<>();
        outermostFirst.forEach((operation, layers) -> kept.put(
                operation,
                layers.stream().filter(InterceptorMiddleware.class::isInstance).toList()));
        return new MiddlewareChain(kept, onHeld);
    }
}
