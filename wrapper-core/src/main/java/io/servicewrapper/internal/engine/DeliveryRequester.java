package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.LedgerDecision;
import java.time.Clock;

/**
 * Hands a run to the user's dispatcher. The ledger settles the request first, so all copies send the same one, and holds
 * the run's state until {@link DeliveryResultReceiver} takes it back.
 */
final class DeliveryRequester {

    private final EngineSettings settings;
    private final Clock clock;
    private final MessageFactory messages;
    private final StepEventReporter reporter;

    DeliveryRequester(EngineSettings settings, Clock clock, MessageFactory messages, StepEventReporter reporter) {
        this.settings = settings;
        this.clock = clock;
        this.messages = messages;
        this.reporter = reporter;
    }

    /** When the step before that one ended, as its cookbook tells, or the empty text. */
    static String endBefore(Cookbook cookbook, int resultStep) {
        return cookbook.document()
                .path("steps")
                .path(resultStep - 1)
                .at("/_execution/completed_at")
                .stringValue("");
    }

    NextAction begin(RunCopy copy, Run run) {
        long deadline = run.progress().deadline();
        LedgerDecision decision = new LedgerDecision.Dispatch(
                deadline == 0 ? 0 : Math.max(1, deadline - clock.millis()),
                run.cookbook().id(run.top()),
                endBefore(run.cookbook(), run.top()));
        return new NextAction.Follow(copy.append(run.withDeadline(0), decision));
    }

    /** Publishes the request of a run whose last entry is this decision. */
    NextAction request(RunCopy copy, Run run, LedgerDecision.Dispatch decision) {
        Run unsent = run.withDeadline(decision.deadline(clock.millis()));
        BrokerMessage request;
        try {
            request = messages.deliveryRequest(run, settings.service());
        } catch (FailureException e) {
            return takeBack(copy, unsent, settings.failed(e.failure()));
        }
        reporter.waiting(run, clock.millis());
        copy.successors().requestDelivery(request, unsent);
        return NextAction.DONE;
    }

    /** Settles that the run goes on with this event, unless the result of another copy's request has come first. */
    static NextAction takeBack(RunCopy copy, Run run, RunEvent event) {
        return new NextAction.Follow(copy.append(run.awaiting(event), new LedgerDecision.Proceed()));
    }
}
