package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.run.Run;
import java.time.Clock;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Decides which tasks run on the thread that holds a delivery. A hop runs one handler, so that each step's result is with
 * the broker before the next one begins. Only steps that merely read, and so may be repeated freely, follow one another.
 */
final class LocalTaskPolicy {
    enum Kind {
        NO_TASK,
        /** Only the task that the message names, so that a crash is blamed on the right step. */
        OWN_TASK,
        ANY_TASK
    }

    private final EngineSettings settings;
    private final Clock clock;
    private final TaskExecutor tasks;
    private final Kind kind;
    private final @Nullable Run delivered;
    private boolean open;
    private OptionalLong chainEnd = OptionalLong.empty();

    /** @param delivered the run as its message has brought it, unless the kind is {@code NO_TASK} */
    LocalTaskPolicy(EngineSettings settings, Clock clock, TaskExecutor tasks, Kind kind, @Nullable Run delivered) {
        this.settings = settings;
        this.clock = clock;
        this.tasks = tasks;
        this.kind = kind;
        this.delivered = delivered;
        this.open = kind != Kind.NO_TASK;
    }

    /** Lanes are sent apart, so that they run at the same time and on any instance. */
    void close() {
        open = false;
    }

    /** The task's operation, if the task is to run here and now. Any other task is sent to its service. */
    Optional<Operation> admit(Run run, Step.Task task) {
        if (!open || delivered == null || !task.service().equals(settings.service()) || tasks.isForSibling(task)) {
            return Optional.empty();
        }
        // A task that may need undoing gets a message of its own, by which a service of 0.1.0 knows what is in doubt.
        boolean ownMessage = task.compensate() == null
                || run.ledger().open() != null
                || run.messageId().equals(delivered.awaiting(null).messageId());
        boolean named = kind == Kind.ANY_TASK
                || task.id().equals(delivered.progress().cursor().step());
        if (!ownMessage || !named) {
            return Optional.empty();
        }
        Operation operation = tasks.operation(task);
        boolean reads = !TaskExecutor.isWrite(run, task, operation)
                && Objects.equals(operation.contract().mutates(), false);
        if (chainEnd.isPresent() && (!reads || clock.millis() >= chainEnd.getAsLong())) {
            return Optional.empty();
        }
        open = reads && kind == Kind.ANY_TASK;
        chainEnd = OptionalLong.of(chainEnd.orElse(clock.millis() + settings.localChainMillis()));
        return Optional.of(operation);
    }

    /** Takes back the last admission, since its task was not called. */
    void release() {
        open = true;
        chainEnd = OptionalLong.empty();
    }
}
