package io.servicewrapper.internal.testkit;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.cookbook.RetryRule;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.test.OperationCall;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Records each operation call of one test, and answers it from its stub if it has one. */
final class CallRecorder {

    private record Target(String service, String operation) {}

    private final ApplicationUnderTest application;
    private final Clock clock;
    private final Map<Target, Function<OperationCall, ? extends @Nullable Object>> stubs = new ConcurrentHashMap<>();
    private final List<OperationCall> calls = Collections.synchronizedList(new ArrayList<>());
    private final Set<Thread> calling = ConcurrentHashMap.newKeySet();
    private final AtomicReference<@Nullable AssertionError> failedAssertion = new AtomicReference<>();

    CallRecorder(ApplicationUnderTest application, Clock clock) {
        this.application = application;
        this.clock = clock;
    }

    void stub(String service, String operation, Function<OperationCall, ? extends @Nullable Object> answer) {
        stubs.put(new Target(service, operation), answer);
    }

    /** The application's own operation, with its calls noted. A shipped cookbook runs its steps until it has a stub. */
    Operation noted(Operation own) {
        Target target = new Target(application.name(), own.name());

        OperationInvoker invoker = (input, call) -> note(target, input, call, own.invoker());
        if (own.cookbook().isPresent()) {
            // The call of a cookbook is never retried as a whole, so its stub's failure is not either.
            Contract once = own.contract()
                    .withDescriptionAndLimits(
                            own.contract().description(), null, new RetryRule(1, null, null, null), null);
            return stubs.containsKey(target) ? new Operation(once, invoker, true) : own;
        }
        return new Operation(own.contract(), invoker, own.direct());
    }

    /** The operations that another service has: one for each of its stubs. */
    List<Operation> stubbed(String service) {
        return stubs.keySet().stream()
                .filter(target -> target.service().equals(service))
                .sorted(Comparator.comparing(Target::operation))
                .map(target -> new Operation(
                        Contract.named(target.operation()), (input, call) -> note(target, input, call, null), true))
                .toList();
    }

    List<OperationCall> of(String workflowId) {
        return List.copyOf(calls).stream()
                .filter(call -> call.context().workflowId().equals(workflowId))
                .toList();
    }

    boolean isCalling(Thread thread) {
        return calling.contains(thread);
    }

    /** Rethrows an assertion that failed in a stub or handler, which the engine would only report as a failed step. */
    void rethrowFailedAssertion() {
        AssertionError failed = failedAssertion.getAndSet(null);
        if (failed != null) {
            throw failed;
        }
    }

    private JsonNode note(Target target, JsonNode input, OperationAttempt given, @Nullable OperationInvoker handler)
            throws Exception {
        OperationAttempt call = inRealTime(given);
        OperationCall noted = new RecordedCall(
                target.service(),
                target.operation(),
                input,
                call,
                application.ports().contents().resolver());
        calls.add(noted);
        calling.add(Thread.currentThread());
        try {
            var stub = stubs.get(target);
            if (stub == null) {
                return requireNonNull(handler).invoke(input, call);
            }
            Object output = stub.apply(noted);
            return output == null ? Json.object() : application.toTree(output);
        } catch (AssertionError e) {
            failedAssertion.compareAndSet(null, e);
            throw e;
        } finally {
            calling.remove(Thread.currentThread());
        }
    }

    /** An attempt is timed by the real clock, which is also what handlers and HTTP calls compare their deadline with. */
    private OperationAttempt inRealTime(OperationAttempt call) {
        return call.with(
                UnaryOperator.identity(), Instant.now().plus(Duration.between(clock.instant(), call.deadline())));
    }
}
