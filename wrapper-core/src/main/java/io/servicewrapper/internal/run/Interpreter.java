package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.secret.Redactor;
import io.servicewrapper.internal.secret.SecretFinder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Decides what a run does next. It is a pure function of its arguments. */
public final class Interpreter {

    private final World world;
    private final Rules rules;

    public Interpreter(World world) {
        this.world = world;
        this.rules = world.rules();
    }

    /** A run at its first pick-up, about to take the top-level step at {@code top}. */
    public Run start(Ids ids, Cookbook cookbook, int top, Origin origin, LedgerPosition ledger, long now) {
        String id = cookbook.id(top);
        Run run = new Run(
                ids,
                cookbook,
                top,
                new Progress(
                        Progress.VERSION,
                        origin,
                        id,
                        rules.deadline(cookbook, now),
                        now,
                        List.of(),
                        new Cursor.Before(id),
                        Gathered.NOTHING,
                        List.of(),
                        null,
                        null),
                ledger);
        if (top == 0) {
            return run;
        }
        Strand strand = new Strand(world, run, now);
        Compensations.adopt(strand, 0);
        return strand.freeze();
    }

    /**
     * A run that has been with us before. A peer may have run top-level steps since.
     *
     * @param replyTo a new queue for the copy of the final record
     */
    public Run resume(Run run, @Nullable String replyTo, long now) {
        boolean moved = !run.progress().step().equals(run.cookbook().id(run.top()));
        if (!moved && replyTo == null) {
            return run;
        }
        Strand strand = new Strand(world, run, now);
        if (moved) {
            strand.ledger = strand.ledger.edited(strand.ledger.showsWrite());
            strand.frames.clear();
            strand.moveTo(run.top());
            // A peer does not say whether its steps wrote.
            strand.writes = Writes.orNone(strand.writes).then(new Writes(strand.cursor.step(), false, false));
            Compensations.adopt(strand, run.cookbook().indexOf(run.progress().step()));
        }
        if (replyTo != null) {
            strand.origin = strand.origin.replyingTo(replyTo);
        }
        return strand.freeze();
    }

    /**
     * The effects of an event: one, or one for each lane of a fan-out.
     *
     * @param cancelledAt when the workflow id was last cancelled, or 0
     */
    public List<Effect> advance(Run run, Event event, long now, long cancelledAt) {
        Strand strand = new Strand(world, run, now);
        strand.cancelledAt = cancelledAt;
        return effects(strand, attempt(strand, () -> react(strand, event)));
    }

    List<Effect> effects(Strand strand, Move first) {
        List<Effect> effects = new ArrayList<>();
        drive(strand, first, effects);
        return effects;
    }

    /**
     * The input of the task at the cursor.
     *
     * @throws FailureException if it cannot be resolved
     */
    public JsonNode input(Run run, Step.Task task) {
        return new Strand(world, run, 0).scope().input(task);
    }

    /** The run, knowing from now on that these fields of the task's input are secret. */
    public Run withSecrets(Run run, Step.Task task, List<String> fields) {
        Strand strand = new Strand(world, run, 0);
        List<JsonNode> found = SecretFinder.find(task.input(), fields, strand.scope());
        strand.secrets = strand.keeper.append(
                strand.secrets,
                found.stream()
                        .filter(each -> !strand.secrets.recent().contains(each))
                        .toList());
        return strand.freeze();
    }

    /** Hides all that the run knows to be secret, or gives nothing if it has no secrets. */
    public Optional<Redactor> redactor(Run run) {
        Journal secrets = run.progress().gathered().secrets();
        return secrets.isEmpty()
                ? Optional.empty()
                : Optional.of(new Redactor(new Keeper(world.vault(), run.ids().workflowId()).entries(secrets)));
    }

    /** The failure of a run that has passed its deadline. */
    public Failure timedOut(Run run) {
        List<Retry> retries = run.progress().retries();
        return Code.WORKFLOW_TIMEOUT.failure(
                "The run passed its timeout of " + run.cookbook().timeoutMillis(rules.timeoutMillis())
                        + " ms at step \"" + run.progress().cursor().step()
                        + "\". The cookbook's timeout_ms or wrapper.workflow.timeout sets it"
                        + (retries.isEmpty()
                                ? ""
                                : ". The last error was: "
                                        + retries.get(retries.size() - 1).error()));
    }

    private Move react(Strand strand, Event event) {
        if (event instanceof Event.Succeeded succeeded) {
            WriteFacts write = succeeded.write();
            if (write != null) {
                StandingWrites.noteSuccess(strand, succeeded.output(), write, Doubts.noteSuccess(strand, write));
            }
            Compensations.owe(strand, succeeded.output(), write == null ? null : write.inheritedKey());
            return new Move.Finish(succeeded.output());
        }
        if (event instanceof Event.Elapsed) {
            return Pauses.elapsed(strand);
        }
        if (event instanceof Event.Signalled signalled) {
            return Pauses.signalled(strand, signalled.payload());
        }
        if (event instanceof Event.Cancelled) {
            throw new FailureException(Failures.cancelled(strand));
        }
        if (event instanceof Event.Stopped stopped) {
            return new Move.Halt(stopped.cause().relay());
        }
        if (event instanceof Event.Failed failed) {
            return Failures.retryOrHalt(strand, failed);
        }
        if (event instanceof Event.Claimed claimed) {
            return Lanes.claimed(strand, claimed.slot());
        }
        if (event instanceof Event.Joined joined) {
            return Joins.close(strand, joined.ends());
        }
        if (event instanceof Event.Redelivered) {
            return Compensations.settleDoubt(strand);
        }
        if (event instanceof Event.Split) {
            return Lanes.split(strand, (Cursor.Incomplete) strand.cursor);
        }
        return Move.PROCEED;
    }

    private void drive(Strand strand, Move first, List<Effect> effects) {
        Move move = first;
        while (true) {
            if (move instanceof Move.Emit emit) {
                effects.add(emit.effect());
                return;
            }
            if (move instanceof Move.Split split) {
                split.lanes().forEach(lane -> drive(lane, Move.PROCEED, effects));
                return;
            }
            if (move instanceof Move.Halt halt) {
                move = Failures.halt(strand, halt.stop());
            } else if (move instanceof Move.Finish finish) {
                move = attempt(strand, () -> finish(strand, finish.output()));
            } else {
                move = attempt(strand, () -> proceed(strand));
            }
        }
    }

    private static Move attempt(Strand strand, Supplier<Move> move) {
        try {
            return move.get();
        } catch (FailureException e) {
            // The attempt that is due has not been made.
            return new Move.Halt(strand.stop(e.failure(), Math.max(1, strand.attempt() - 1)));
        }
    }

    private Move proceed(Strand strand) {
        if (strand.cursor instanceof Cursor.Undone undone) {
            if (undone.cause() != null && !strand.history.failedUndos().isEmpty()) {
                return Compensations.retryFailed(strand, undone.cause());
            }
            strand.beginAgain();
        }
        if (strand.cancelled()) {
            throw new FailureException(Failures.cancelled(strand));
        }
        if (strand.cursor instanceof Cursor.End) {
            return complete(strand);
        }
        if (strand.cursor instanceof Cursor.Waiting waiting) {
            return Pauses.proceed(strand, waiting);
        }
        if (strand.deadline != 0 && strand.now >= strand.deadline) {
            throw new FailureException(timedOut(strand.freeze()));
        }
        if (strand.cursor instanceof Cursor.Incomplete) {
            return Lanes.propose(strand);
        }
        Step step = strand.step();
        if (strand.cursor instanceof Cursor.Before) {
            if (strand.undoing() == null && ++strand.executions > rules.limits().stepExecutions()) {
                throw rules.limits().tooManyExecutions();
            }
            strand.cursor = new Cursor.Attempt(step.id(), 1);
        }
        if (step instanceof Step.Task) {
            return new Move.Emit(new Effect.Perform(strand.freeze(), strand.task()));
        }
        String service = step.header().service();
        return service == null || service.equals(rules.service())
                ? Flow.begin(strand, step)
                : new Move.Emit(new Effect.Send(strand.freeze(), service));
    }

    private Move finish(Strand strand, JsonNode output) {
        Frame.Undoing undoing = strand.undoing();
        if (undoing != null) {
            return Compensations.after(strand, undoing, null);
        }
        if (!strand.frames.isEmpty()) {
            return Flow.afterNested(strand, output);
        }
        strand.recordOutcome(output);
        if (strand.top == strand.cookbook.size() - 1) {
            strand.cursor = new Cursor.End(strand.cursor.step());
        } else {
            strand.moveTo(strand.top + 1);
        }
        return Move.PROCEED;
    }

    private Move complete(Strand strand) {
        JsonNode output = strand.cookbook
                .outputTemplate()
                .map(template -> Json.orNull(strand.scope().fill(template, "The cookbook's output")))
                .map(built -> world.values().offload(built, strand.ids.workflowId(), "api_output"))
                .orElse(strand.cookbook.output(strand.top));
        return new Move.Emit(new Effect.Complete(strand.freeze(), output));
    }
}
