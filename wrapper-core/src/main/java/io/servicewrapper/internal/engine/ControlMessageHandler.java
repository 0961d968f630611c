package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.engine.DeliveryProcessor.DeliveryContext;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.ControlMessage;
import io.servicewrapper.internal.message.DuplicateKeys;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.RunCheckMessage;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import tools.jackson.databind.JsonNode;

/** Acts on a signal or a cancellation from {@code workflow.signal}. */
final class ControlMessageHandler {
    /** By then every instance has heard of a cancellation, and a run that is at work has ended by itself. */
    private static final long REVIEW_CANCELLED_AFTER_MILLIS = 1000;

    private final RunLimits limits;
    private final CancellationCache cancellations;
    private final ParkedRunStore parkedRuns;
    private final ParkedRunWaker waker;
    private final SignalReceiver signals;
    private final WarningLog warningLog;

    ControlMessageHandler(
            RunLimits limits,
            CancellationCache cancellations,
            ParkedRunStore parkedRuns,
            ParkedRunWaker waker,
            SignalReceiver signals,
            WarningLog warningLog) {
        this.limits = limits;
        this.cancellations = cancellations;
        this.parkedRuns = parkedRuns;
        this.waker = waker;
        this.signals = signals;
        this.warningLog = warningLog;
    }

    void handle(DeliveryContext context) {
        JsonNode body;
        ControlMessage control;
        try {
            body = context.parse();
            control = ControlMessage.of(body, limits);
        } catch (FailureException e) {
            context.refuse(e.failure());
            return;
        }
        String id = control.workflowId();
        LogContext.set(id, "");
        TraceSpan.current().inRun(id);
        warningLog.log(DuplicateKeys.read(body));
        if (control instanceof ControlMessage.Signal signal) {
            signals.receive(context, signal);
            return;
        }
        BrokerMessage message = context.delivery().message();
        cancellations.cancel(id, control.signalId() != null ? control.signalId() : message.id(), context.ackTracker());
        for (String spot : parkedRuns.spots(id, null)) {
            waker.wake(context, id, spot, LegacyKeyStore.Waker.CANCELLATION, run -> {});
        }
        SuccessorPublisher timers = context.successors();
        BrokerMessage review =
                RunCheckMessage.ofCancellation(context.now()).toMessage(MessageEnvelope.ids(body, message));
        timers.timer(review, context.now() + REVIEW_CANCELLED_AFTER_MILLIS, false);
        timers.flush();
    }
}
