package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.port.TraceSpan;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import java.util.function.Supplier;

/** Gives each attempt at a task its span. */
final class StepSpanFactory {
    private StepSpanFactory() {}

    static RunEvent around(Run run, Step.Task task, Operation operation, Supplier<RunEvent> attempt) {
        try (TraceSpan span = TraceSpan.current().step(operation.name())) {
            span.attribute("workflow.step.id", task.id());
            span.attribute("workflow.step.attempt", Integer.toString(run.attempt()));
            try {
                RunEvent outcome = attempt.get();
                if (outcome instanceof RunEvent.Failed failed) {
                    span.fail(failed.failure().type());
                }
                return outcome;
            } catch (HandlerTimedOutException e) {
                span.fail(ErrorType.TIMEOUT);
                throw e;
            }
        }
    }
}
