package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Durations;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.Fault;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Times;
import io.servicewrapper.internal.reference.Template;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Begins and ends the steps in which a run waits: for a time, or for a signal. */
final class Pauses {
    private static final JsonNode SIGNAL_TIMEOUT = StringNode.valueOf("30d");

    private Pauses() {}

    static Move begin(Strand strand, Step.Wait step) {
        String key = step.until() ? "until" : "duration";
        JsonNode time = value(strand, step, key, step.time());
        long due = step.until()
                ? Durations.until(strand.now, time).orElseThrow(() -> invalid(step, key, Durations.DATETIME_FORM))
                : Durations.after(strand.now, time).orElseThrow(() -> invalid(step, key, Durations.DURATION_FORM));
        return proceed(strand, new Cursor.Waiting(step.id(), strand.now, due, null, 0));
    }

    static Move begin(Strand strand, Step.Signal step) {
        JsonNode name = value(strand, step, "name", step.name());
        if (!Step.Signal.isName(name)) {
            throw invalid(step, "name", Step.Signal.NAME_FORM);
        }
        JsonNode timeout = value(strand, step, "timeout", step.timeout());
        long due = Durations.after(strand.now, Json.absent(timeout) ? SIGNAL_TIMEOUT : timeout)
                .orElseThrow(() -> invalid(step, "timeout", Durations.DURATION_FORM));
        return proceed(strand, new Cursor.Waiting(step.id(), strand.now, due, Json.text(name), 0));
    }

    /** A signal step always goes to the engine, since its signal may have come early. */
    static Move proceed(Strand strand, Cursor.Waiting waiting) {
        strand.cursor = waiting;
        return waiting.signal() == null && strand.now >= waiting.due()
                ? elapsed(strand)
                : new Move.Emit(new Effect.Wait(strand.freeze(), waiting.due()));
    }

    static Move elapsed(Strand strand) {
        if (!(strand.cursor instanceof Cursor.Waiting waiting)) {
            // It was the delay before a retry.
            return Move.PROCEED;
        }
        end(strand);
        if (waiting.signal() != null) {
            throw Code.SIGNAL_TIMEOUT.exception("Step \"" + waiting.step() + "\" had no signal \"" + waiting.signal()
                    + "\" by " + Times.format(waiting.due()) + ". The step's timeout sets that time");
        }
        return new Move.Finish(Outputs.start("wait", strand.step()));
    }

    static Move signalled(Strand strand, JsonNode payload) {
        end(strand);
        return new Move.Finish(strand.world.values().offload(payload, strand.ids.workflowId(), strand.cursor.step()));
    }

    /** Time spent waiting does not count against the run's timeout, and what was cached before it is stale. */
    private static void end(Strand strand) {
        if (strand.deadline != 0 && strand.cursor instanceof Cursor.Waiting waiting) {
            strand.deadline += Math.max(0, (waiting.woken() == 0 ? strand.now : waiting.woken()) - waiting.since());
        }
        strand.writes = Writes.orNone(strand.writes).then(new Writes(strand.idempotencyKey(), false, true));
        strand.cursor = new Cursor.Before(strand.cursor.step());
    }

    private static JsonNode value(Strand strand, Step step, String key, Template template) {
        Scope scope = strand.scope();
        return scope.expand(scope.fill(template, "The " + key + " of step \"" + step.id() + "\""));
    }

    private static FailureException invalid(Step step, String key, String form) {
        return Code.INVALID_COOKBOOK.exception(
                "Step \"" + step.id() + "\" cannot run with the value that it was given",
                List.of(new Fault(step.header().path() + "." + key, form)));
    }
}
