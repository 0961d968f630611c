package io.servicewrapper.internal.web;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.engine.EngineObserver;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.StandaloneCallRunner;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import java.time.Duration;
import java.util.Map;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import tools.jackson.databind.JsonNode;

/** Runs one request through its operation's pipeline, on the request's own thread. */
public final class EndpointHandler {

    private final String service;
    private final StandaloneCallRunner calls;
    private final EngineObserver observer;
    private final RequestInputReader inputs;
    private final OutputResponder downloads;

    public EndpointHandler(
            String service,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog,
            EngineObserver observer,
            ContentResolver contents,
            RunLimits limits,
            Duration defaultTimeout) {
        this.service = service;
        this.calls = new StandaloneCallRunner(pipeline, watchdog, defaultTimeout);
        this.observer = observer;
        this.inputs = new RequestInputReader(limits);
        this.downloads = new OutputResponder(contents);
    }

    ServerResponse handle(Operation operation, ServerRequest request) {
        long start = System.nanoTime();
        try {
            String described = OperationAttempt.describe(operation.name(), service);
            JsonNode output =
                    run(operation, inputs.read(request, operation.contract().input(), described), request);
            ServerResponse answer =
                    downloads.answer(output, operation.contract().output().outline(), request);
            observer.stepEnded(operation.name(), null, System.nanoTime() - start);
            return answer;
        } catch (FailureException e) {
            observer.stepEnded(operation.name(), e.failure().type(), System.nanoTime() - start);
            return EndpointResponses.failure(forCaller(e.failure(), operation), request, Map.of());
        }
    }

    private JsonNode run(Operation operation, JsonNode input, ServerRequest request) {
        TraceSpan span = TraceSpan.passing(TraceContext.read(request.servletRequest()::getHeader));
        try {
            return calls.run(
                    operation, input, deadline -> RequestIdReader.call(request, service, operation.name(), deadline));
        } finally {
            span.close();
        }
    }

    /** The text of an uncaught exception, or of a storage fault, may tell a stranger about the service's insides. */
    private Failure forCaller(Failure failure, Operation operation) {
        // The codes are compared as text, since a handler may pass such a failure on from Workflows.
        String code = failure.code();
        if (code.equals(ErrorCode.BROKER_UNAVAILABLE.name())) {
            return failure.withMessage("The broker has not confirmed the message");
        }
        return code.equals(ErrorCode.HANDLER_ERROR.name()) || code.equals(ErrorCode.STORAGE_UNAVAILABLE.name())
                ? failure.withMessage(
                        "The " + OperationAttempt.describe(operation.name(), service) + " failed unexpectedly")
                : failure;
    }
}
