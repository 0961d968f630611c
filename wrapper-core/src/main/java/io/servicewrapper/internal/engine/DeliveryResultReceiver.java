package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.DeliveryClause;
import io.servicewrapper.internal.cookbook.LargeValueSource;
import io.servicewrapper.internal.engine.DeliveryProcessor.DeliveryContext;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.operation.LogContext;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.SecretRedactor;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import io.servicewrapper.internal.support.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/**
 * Takes back a run from the user's dispatcher. Only the result is taken from the message. The run itself comes from the
 * ledger, since a dispatcher may have dropped its ids and its progress, and has not seen its secrets. The first result
 * to reach the ledger counts.
 */
final class DeliveryResultReceiver {
    private static final Logger log = LoggerFactory.getLogger(DeliveryResultReceiver.class);
    private static final Set<String> STATUSES = Set.of("completed", "failed", "skipped");

    private final EngineSettings settings;
    private final Ledger ledger;
    private final RetentionRule retention;
    private final LargeValueSource values;
    private final CancellationCache cancellations;

    DeliveryResultReceiver(EngineSettings settings, EnginePorts ports, Ledger ledger, CancellationCache cancellations) {
        this.settings = settings;
        this.ledger = ledger;
        this.retention = new RetentionRule(ports.clock(), settings.stateRetention());
        this.values = ports.contents().offloader();
        this.cancellations = cancellations;
    }

    /**
     * Goes on with the run, if a dispatcher has sent its message. Tells whether one has.
     *
     * @param sent the run as the message has it
     */
    boolean receive(DeliveryContext context, MessageEnvelope envelope, Run sent) {
        JsonNode result = envelope.deliveryResult();
        boolean hasResult = !Json.absent(result);
        if (envelope.replay()
                || !(hasResult || (sent.awaitsDelivery() && sent.progress().pending() == null))) {
            return false;
        }
        LogContext.set(sent.ids().workflowId(), sent.progress().cursor().step());
        if (retention.stops(envelope.lastEntryAt(), () -> ledger.isSwept(sent))) {
            return true;
        }
        boolean hasProgress = !Json.absent(envelope.progress());
        Ledger.Tail request = requestOf(sent, hasProgress).orElse(null);
        LedgerHead head = request == null ? null : lastEntry(request, sent);
        // A later request, after a replay, is not this message's to answer.
        boolean open = request != null && head != null && head.run().ledger().number() == request.number() + 1;
        boolean placed = sent.ledger().number() != LedgerPosition.UNKNOWN;
        if (!hasResult && hasProgress && (request == null || !(open || placed))) {
            // The run has yet to make its request. One that has lost its place may only resemble an earlier request.
            return false;
        }
        // A cancellation has waited for the run, and must not be missed by an instance that has not heard of it.
        cancellations.read(sent.ids().workflowId());
        if (head == null) {
            // A peer has made the request, so the message is all that is known of the run.
            Run whole = sent.at(sent.ledger().edited(sent.ledger().showsWrite()));
            context.resume(
                    settle(context, whole, sent, result), TraceSpan.current().context());
            return true;
        }
        if (open && head.decision() instanceof LedgerDecision.Dispatch dispatch) {
            head = settle(context, head.run().withDeadline(dispatch.deadline(context.now())), sent, result);
        }
        // Only this very delivery, before a crash, can have settled a result and not have sent the run on.
        if (head.won() || context.repeated()) {
            context.resume(head, TraceSpan.current().context());
        } else {
            log.info("The run has had its delivery_result already, so this one is dropped");
        }
        return true;
    }

    private LedgerHead lastEntry(Ledger.Tail request, Run sent) {
        LedgerPosition position =
                LedgerPosition.at(request.name().first(), sent.ledger().showsWrite(), List.of(request.number()));
        return ledger.open(request, sent.ids(), position);
    }

    private LedgerHead settle(DeliveryContext context, Run run, Run sent, JsonNode result) {
        Run answered = fault(sent, result)
                .map(failure -> run.awaiting(settings.failed(failure)))
                .orElseGet(() -> run.withDeliveryResult(
                        values.offload(result, run.ids().workflowId(), MessageEnvelope.DELIVERY_RESULT)));
        return RunCopy.fromLedger(context).append(answered, new LedgerDecision.Proceed());
    }

    private Optional<Failure> fault(Run sent, JsonNode result) {
        Cookbook cookbook = sent.cookbook();
        int step = DeliveryClause.resultStep(cookbook);
        if (step < 0) {
            return Optional.of(
                    ErrorCode.UNEXPECTED_DELIVERY_RESULT.failure(
                            "The message has a delivery_result, but no delivery.on_result of its cookbook names a step to take it"));
        }
        if (sent.top() != step && !hasPeerTaken(sent)) {
            return Optional.of(ErrorCode.UNEXPECTED_DELIVERY_RESULT.failure(
                    "A message with a delivery_result must have the current_step \"" + cookbook.id(step)
                            + "\", which delivery.on_result names"));
        }
        if (Json.absent(result)) {
            return Optional.of(
                    ErrorCode.MISSING_DELIVERY_RESULT.failure("The run has come back for step \"" + cookbook.id(step)
                            + "\" with no delivery_result. The dispatcher must put one beside \"cookbook\""));
        }
        int depth = settings.limits().jsonDepth();
        return STATUSES.contains(result.path("status").stringValue("")) && !Json.deeperThan(result, depth)
                ? Optional.empty()
                : Optional.of(ErrorCode.INVALID_DELIVERY_RESULT.failure(
                        "The delivery_result must be an object whose status is completed, failed or skipped,"
                                + " and that is at most " + depth + " levels deep"));
    }

    /** Whether a peer has taken the dispatcher's message, has run the step, and has passed the result on with the run. */
    private static boolean hasPeerTaken(Run sent) {
        int step = DeliveryClause.resultStep(sent.cookbook());
        return sent.top() > step && !sent.cookbook().output(step).isMissingNode();
    }

    /** The entry of the request that this message answers, unless a peer has made it. */
    private Optional<Ledger.Tail> requestOf(Run sent, boolean hasProgress) {
        if (hasPeerTaken(sent)) {
            return Optional.empty();
        }
        return hasProgress && sent.ledger().number() != LedgerPosition.UNKNOWN
                ? ledger.known(sent).filter(known -> known.entry().decision() instanceof LedgerDecision.Dispatch)
                : search(sent);
    }

    /** For a message that has lost its place in the ledger: the latest request of its workflow id that it fits. */
    private Optional<Ledger.Tail> search(Run sent) {
        int step = DeliveryClause.resultStep(sent.cookbook());
        if (step < 0) {
            return Optional.empty();
        }
        String after = DeliveryRequester.endBefore(sent.cookbook(), step);
        boolean anyTime = after.isEmpty() || after.contains(SecretRedactor.MARK);
        Predicate<LedgerDecision> fits = decision -> decision instanceof LedgerDecision.Dispatch request
                && request.step().equals(sent.cookbook().id(step))
                && (anyTime || request.after().equals(after));
        return ledger.runs(sent.ids().workflowId()).stream()
                .flatMap(name -> ledger.latest(name, fits).stream())
                .max(Comparator.comparingLong(request -> request.entry().at()));
    }
}
