package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.run.ControlFrame;
import io.servicewrapper.internal.run.RetryHistoryEntry;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.SecretRedactor;
import io.servicewrapper.internal.run.StepCursor;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells a gateway what happens at steps. While there is none, each method ends after one volatile read. */
final class StepEventReporter {

    private static final int MAX_DETAIL_BYTES = 1024;

    private final StepEventSink sink;
    private final Clock clock;
    private final String service;

    StepEventReporter(EnginePorts ports, String service) {
        this.sink = ports.events();
        this.clock = ports.clock();
        this.service = service;
    }

    /** Only a lane can lie in a queue while another part of its run waits. */
    void queued(Run run, Step.Task task) {
        if (sink.wanted() && run.progress().frames().stream().anyMatch(ControlFrame.Lane.class::isInstance)) {
            report(run, task, StepEvent.Kind.QUEUED, run.attempt(), 0, null);
        }
    }

    void started(Run run, Step.Task task) {
        if (sink.wanted()) {
            report(run, task, StepEvent.Kind.STARTED, run.attempt(), 0, null);
        }
    }

    /** An attempt has ended. If the task is not at hand, it is the one at the cursor. */
    void ended(Run run, Step.@Nullable Task task, RunEvent outcome, long millis) {
        if (sink.wanted()) {
            String code =
                    outcome instanceof RunEvent.Failed failed ? failed.failure().code() : null;
            StepEvent.Kind kind = code == null ? StepEvent.Kind.COMPLETED : StepEvent.Kind.FAILED;
            report(run, task == null ? step(run) : task, kind, run.attempt(), millis, code);
        }
    }

    /** The cursor is on the attempt to come, and the event names the one that has failed. */
    void retrying(Run run, long due) {
        if (sink.wanted()) {
            List<RetryHistoryEntry> retries = run.progress().retries();
            String code =
                    retries.isEmpty() ? null : retries.get(retries.size() - 1).errorCode();
            report(run, step(run), StepEvent.Kind.RETRYING, run.attempt() - 1, due - clock.millis(), code);
        }
    }

    /** A wait or a signal step has begun, middleware holds a task back, or the run has gone to a dispatcher. */
    void waiting(Run run, long due) {
        if (sink.wanted()) {
            Step step = step(run);
            report(run, step, StepEvent.Kind.WAITING, run.attempt(), due - clock.millis(), signal(run, step));
        }
    }

    /** Reports the end of a wait, if this event ends one. */
    void woken(Run run, RunEvent event, long cancelledAt) {
        if (!(run.progress().cursor() instanceof StepCursor.Waiting waiting) || !sink.wanted()) {
            return;
        }
        long now = clock.millis();
        boolean arrived = event instanceof RunEvent.Arrived || event instanceof RunEvent.Redelivered;
        boolean timed = waiting.signal() == null && waiting.key() == null;
        boolean elapsed = event instanceof RunEvent.Elapsed || (arrived && timed && now >= waiting.due());
        if (event instanceof RunEvent.Cancelled || (arrived && run.cancelledBy(cancelledAt))) {
            report(run, null, StepEvent.Kind.FAILED, 1, now - waiting.since(), ErrorCode.CANCELLED.name());
        } else if (event instanceof RunEvent.Stopped stopped) {
            report(
                    run,
                    null,
                    StepEvent.Kind.FAILED,
                    1,
                    now - waiting.since(),
                    stopped.cause().failure().code());
        } else if (elapsed && !timed) {
            report(run, null, StepEvent.Kind.FAILED, 1, now - waiting.since(), ErrorCode.SIGNAL_TIMEOUT.name());
        } else if (event instanceof RunEvent.Failed failed && waiting.key() != null) {
            report(
                    run,
                    null,
                    StepEvent.Kind.FAILED,
                    1,
                    now - waiting.since(),
                    failed.failure().code());
        } else if (elapsed || event instanceof RunEvent.Signalled || event instanceof RunEvent.Acquired) {
            report(run, null, StepEvent.Kind.RESUMED, 1, now - waiting.since(), null);
            if (waiting.key() == null && !(step(run) instanceof Step.Repeat)) {
                report(run, null, StepEvent.Kind.COMPLETED, 1, now - waiting.since(), null);
            }
        }
    }

    /** A name that is built from the run's data may hold one of its secrets. */
    private static @Nullable String signal(Run run, @Nullable Step step) {
        if (!(run.progress().cursor() instanceof StepCursor.Waiting waiting) || waiting.signal() == null) {
            return null;
        }
        boolean written = step instanceof Step.Signal signal && signal.name() instanceof JsonTemplate.Literal;
        return written || run.progress().gathered().secrets().isEmpty() ? waiting.signal() : SecretRedactor.MARK;
    }

    private static @Nullable Step step(Run run) {
        return run.findStep().orElse(null);
    }

    private void report(
            Run run, @Nullable Step step, StepEvent.Kind kind, int attempt, long millis, @Nullable String detail) {
        sink.offer(new StepEvent(
                run.ids().workflowId(),
                run.ids().tenantId(),
                run.progress().origin().generation(),
                run.qualifiedStep(),
                run.units(),
                kind,
                step instanceof Step.Task task ? task.service() : service,
                step instanceof Step.Task task ? task.operation() : null,
                KeyArbiter.awaited(run) == null ? attempt : StepEvent.KEY_WAIT,
                clock.millis(),
                Math.max(0, millis),
                detail == null ? null : Failure.cut(detail, MAX_DETAIL_BYTES)));
    }
}
