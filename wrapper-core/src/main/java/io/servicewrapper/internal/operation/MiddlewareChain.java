package io.servicewrapper.internal.operation;

import java.util.ArrayList;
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

    /**
     * Adds the {@code concurrency} of each operation that has one. It is outermost, so that a call which it holds back has
     * run no interceptor and spent no permit of a rate limit.
     *
     * @param onHeld hears the operation's name and the code, each time that any layer holds a call back
     */
    public MiddlewareChain withConcurrencyOf(OperationRegistry operations, BiConsumer<String, String> onHeld) {
        Map<String, List<Middleware>> all = new HashMap<>(outermostFirst);
        for (Operation operation : operations.all()) {
            Integer limit = operation.contract().concurrency();
            if (limit != null) {
                List<Middleware> layers = new ArrayList<>(all.getOrDefault(operation.name(), List.of()));
                layers.add(0, new ConcurrencyLimitMiddleware(limit));
                all.put(operation.name(), layers);
            }
        }
        return new MiddlewareChain(all, onHeld);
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
