package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.engine.DeliveryProcessor.DeliveryContext;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerDecision;
import io.servicewrapper.internal.state.LedgerHead;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The copy of a run that one thread works on: how it has come, what it sends, and its id in the ledger. */
final class RunCopy {
    /** The kind of message that has brought a copy. */
    enum Source {
        FIRST_MESSAGE,
        FAILED_RECORD,
        HOP
    }

    private final DeliveryContext context;
    private final SuccessorPublisher successors;
    private final BiConsumer<Run, RunEvent> followUp;
    private final LocalTaskPolicy taskPolicy;
    private final Ledger.Author author;
    private @Nullable String earlierId;
    private RunEvent.@Nullable Failed poison;
    private boolean redelivered;
    private boolean sentAsRedelivered;
    private boolean replays;
    private boolean resubmitted;
    private boolean inherits;
    private boolean hasWritten;
    private boolean triedPut;
    private @Nullable Run checkpoint;

    private RunCopy(DeliveryContext context, LocalTaskPolicy taskPolicy, boolean outside) {
        this.context = context;
        this.followUp = context.followUp();
        this.successors = context.successors();
        this.taskPolicy = taskPolicy;
        this.author = Ledger.Author.random(outside);
    }

    /** A copy that a message has brought. */
    static RunCopy delivered(
            DeliveryContext context, LocalTaskPolicy taskPolicy, Run run, RunEvent event, Source source) {
        RunCopy copy = new RunCopy(context, taskPolicy, false);
        copy.earlierId = run.ledger().by();
        copy.poison =
                event instanceof RunEvent.Failed failed && failed.failure().is(ErrorCode.POISON_MESSAGE)
                        ? failed
                        : null;
        copy.redelivered = event instanceof RunEvent.Redelivered;
        copy.sentAsRedelivered = run.progress().pending() instanceof RunEvent.Redelivered;
        copy.replays = source == Source.FAILED_RECORD;
        // A delivery that the broker repeats, poison or not, may be the only message of its run.
        copy.resubmitted = source == Source.FIRST_MESSAGE && !copy.redelivered && copy.poison == null;
        copy.checkpoint = run.awaiting(event instanceof RunEvent.Arrived ? null : event);
        return copy;
    }

    /** A copy that is made from the store. If the store is down, its delivery comes again. */
    static RunCopy fromLedger(DeliveryContext context) {
        return new RunCopy(context, context.noTasks(), false);
    }

    /** As {@link #fromLedger}, for one that is only there to end the run. See {@link RunCheckMessage#inherits}. */
    static RunCopy fromOutside(DeliveryContext context, boolean inherits) {
        RunCopy copy = new RunCopy(context, context.noTasks(), true);
        copy.inherits = inherits;
        return copy;
    }

    DeliveryContext context() {
        return context;
    }

    SuccessorPublisher successors() {
        return successors;
    }

    /** Goes on with a run on another thread, which takes over this thread's hold on the acknowledgement. */
    BiConsumer<Run, RunEvent> followUp() {
        return followUp;
    }

    LocalTaskPolicy taskPolicy() {
        return taskPolicy;
    }

    String id() {
        return author.id();
    }

    /** Whether the id is this copy's, here or before it last waited for the store. */
    boolean owns(String by) {
        return by.equals(id()) || by.equals(earlierId);
    }

    boolean isOutside() {
        return author.outside();
    }

    /** Whether a client has sent its first message again. */
    boolean isResubmitted() {
        return resubmitted;
    }

    boolean isReplay() {
        return replays;
    }

    /** See {@link RunCheckMessage#inherits}. */
    boolean inherits() {
        return inherits;
    }

    /** Whether the run goes on with this copy. One from outside takes that over only by keeping others from it. */
    boolean carriesRun() {
        return !isOutside() || hasWritten || inherits;
    }

    /** The failure to end with, if this message has ended its consumers too often. */
    RunEvent.@Nullable Failed poison() {
        return poison;
    }

    /** Whether whoever held this message before has probably died, in the middle of a task of this service. */
    boolean isRedeliveredTo(String service) {
        return redelivered && (sentAsRedelivered || service.equals(context.service()));
    }

    /** The run as it is to be sent before a task of that service, so that what a redelivery implies is not forgotten. */
    Run beforeItsTask(Run run, String service) {
        return run.awaiting(isRedeliveredTo(service) ? new RunEvent.Redelivered() : null);
    }

    /** The task has been taken, with this outcome. From here on the run waits with it, and not where it came from. */
    void taken(Run run, RunEvent outcome) {
        redelivered = false;
        checkpoint = run.awaiting(outcome);
    }

    LedgerHead append(Run run, LedgerDecision decision) {
        return append(run, decision, context.now());
    }

    LedgerHead append(Run run, LedgerDecision decision, long now) {
        triedPut = true;
        LedgerHead head = context.ledger().append(run, decision, author, now);
        hasWritten |= head.won();
        return head;
    }

    /**
     * Where to go on once the store is back. It carries the id of the last put, whose reply may have been lost. The
     * outcome of a write keeps the id under which the write was begun.
     */
    Optional<Run> checkpoint() {
        return Optional.ofNullable(checkpoint)
                .map(run -> triedPut
                                && !WriteExecutor.hasOutcome(run, run.progress().pending())
                        ? run.at(run.ledger().withId(id()))
                        : run);
    }
}
