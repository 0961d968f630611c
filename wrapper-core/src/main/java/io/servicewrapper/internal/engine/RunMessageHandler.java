package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.engine.DeliveryProcessor.DeliveryContext;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.RunCheckMessage;
import io.servicewrapper.internal.message.RunReader;
import io.servicewrapper.internal.message.TimerMessage;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.RunReplayer;
import io.servicewrapper.internal.run.RunWarnings;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.support.Json;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Reads a message on a queue of runs, and goes on with the run or fires the timer that it holds. */
final class RunMessageHandler {
    private final EngineSettings settings;
    private final RunReader reader;
    private final RecordSizeCheck recordSize;
    private final RunReplayer replayer;
    private final LegacyKeyStore legacy;
    private final CancellationCache cancellations;
    private final ParkedRunWaker waker;
    private final OverdueRunEnder overdue;
    private final EffectExecutor effects;
    private final WarningLog warningLog;

    RunMessageHandler(
            EngineSettings settings,
            RunReader reader,
            RecordSizeCheck recordSize,
            RunReplayer replayer,
            LegacyKeyStore legacy,
            CancellationCache cancellations,
            ParkedRunWaker waker,
            OverdueRunEnder overdue,
            EffectExecutor effects,
            WarningLog warningLog) {
        this.settings = settings;
        this.reader = reader;
        this.recordSize = recordSize;
        this.replayer = replayer;
        this.legacy = legacy;
        this.cancellations = cancellations;
        this.waker = waker;
        this.overdue = overdue;
        this.effects = effects;
        this.warningLog = warningLog;
    }

    void handle(DeliveryContext context) {
        BrokerMessage message = context.delivery().message();
        MessageEnvelope envelope;
        Run run;
        try {
            envelope = context.envelope();
            TraceSpan.current().inRun(envelope.ids().workflowId());
            Optional<TimerMessage> timer = TimerMessage.read(envelope);
            if (timer.isPresent()) {
                fire(context, envelope, timer.get());
                return;
            }
            Optional<MessageEnvelope> whole = context.expand(envelope);
            if (whole.isEmpty()) {
                return;
            }
            run = reader.read(whole.get(), message.replyTo(), context.now());
            if (sourceOf(envelope) == RunCopy.Source.FIRST_MESSAGE && run.top() == 0) {
                recordSize.require(run, message.body().length);
            }
            Optional<JsonNode> undoing =
                    sourceOf(envelope) != RunCopy.Source.HOP ? legacy.undoing(run) : Optional.empty();
            if (undoing.isPresent()) {
                // It must not build on recorded writes that have been undone, which no ledger may know of.
                Run undone = reader.read(MessageEnvelope.of(undoing.get(), message), message.replyTo(), context.now());
                effects.rejoin(
                        RunCopy.fromLedger(context),
                        run,
                        undone.correlatedBy(run.ids().correlationId()));
                return;
            }
            if (envelope.replay()) {
                String id = run.ids().workflowId();
                cancellations.catchUp(id);
                run = replayer.replay(run, context.now(), cancellations.latest(id));
            }
        } catch (FailureException e) {
            context.refuse(e.failure());
            return;
        }
        warningLog.log(sourceOf(envelope) == RunCopy.Source.HOP ? envelope.duplicateKeys() : RunWarnings.of(run));
        RunEvent event = eventOf(context, run);
        RunCopy copy = RunCopy.delivered(context, context.tasksOf(run), run, event, sourceOf(envelope));
        if (envelope.replay() && !(event instanceof RunEvent.Failed)) {
            effects.replay(copy, run);
        } else {
            effects.drive(copy, run, event);
        }
    }

    private static RunCopy.Source sourceOf(MessageEnvelope envelope) {
        if (envelope.replay()) {
            return RunCopy.Source.FAILED_RECORD;
        }
        return Json.absent(envelope.progress()) ? RunCopy.Source.FIRST_MESSAGE : RunCopy.Source.HOP;
    }

    private RunEvent eventOf(DeliveryContext context, Run run) {
        if (context.delivery().crashes() > WorkerPool.CRASHES_TO_RUN_ALONE) {
            return settings.failed(context.poison());
        }
        return requireNonNullElse(
                run.progress().pending(), context.repeated() ? new RunEvent.Redelivered() : new RunEvent.Arrived());
    }

    private void fire(DeliveryContext context, MessageEnvelope envelope, TimerMessage timer) {
        SuccessorPublisher timers = context.successors();
        Optional<RunCheckMessage> review = RunCheckMessage.read(envelope);
        if (review.isPresent()) {
            overdue.review(
                    new OverdueRunEnder.Request(context, envelope.ids(), timers),
                    context.repeated() ? review.get().inheriting() : review.get());
        } else {
            waker.fire(context, envelope.ids().workflowId(), timer, timers);
        }
        timers.flush();
    }
}
