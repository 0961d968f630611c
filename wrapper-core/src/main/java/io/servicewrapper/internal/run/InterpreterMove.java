package io.servicewrapper.internal.run;

import java.util.List;
import tools.jackson.databind.JsonNode;

/** The interpreter's next move with a run. Moves are returned and not called, so that long loops use no stack. */
sealed interface InterpreterMove {

    InterpreterMove PROCEED = new Proceed();

    /** Go on with the step at the cursor. */
    record Proceed() implements InterpreterMove {}

    /** The step at the cursor has this output. */
    record Finish(JsonNode output) implements InterpreterMove {}

    /** The step at the cursor has failed for good. */
    record Halt(StepFailure stop) implements InterpreterMove {}

    /** Leave the run to the engine. */
    record Emit(RunEffect effect) implements InterpreterMove {}

    /** These lanes go on in this run's place. */
    record Split(List<MutableRun> lanes) implements InterpreterMove {}
}
