package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Makes one run again out of the ends of all lanes. */
final class JoinResultMerger {

    private JoinResultMerger() {}

    static InterpreterMove close(MutableRun state, List<LaneEnd> ends) {
        FanOutRound round = ((ControlFrame.Lane) state.leave()).round();
        state.restore(round.outer());
        state.ledger = state.ledger.leaveLane();
        state.retries = List.of();
        List<JsonNode> done =
                new ArrayList<>(state.claimChecks.open(round.finished()).values());
        List<LaneEnd.Halted> halted = new ArrayList<>();
        for (LaneEnd end : ends) {
            done.addAll(state.claimChecks.entries(end.done()));
            Optional.ofNullable(end.halted()).ifPresent(halted::add);
            gather(state, end, round.outer());
        }
        CompensationHandler.gather(state, ends);
        done.sort(Comparator.comparingInt(entry -> entry.path("unit").intValue()));
        halted.sort(Comparator.comparingInt(LaneEnd.Halted::unit));

        Step step = state.step();
        LoopItems items = round.items();
        if (done.size() < LaneHandler.count(step, items)) {
            return incomplete(state, round, done, halted);
        }
        // Each lane has counted alone.
        if (state.executions > state.limits().stepExecutions()) {
            throw state.limits().tooManyExecutions();
        }
        if (items != null) {
            return LoopHandler.conclude(state, items, done);
        }
        done.forEach(entry -> state.changeOutputs().setAll((ObjectNode) entry.path("outputs")));
        Step.Fork fork = (Step.Fork) step;
        return fork.join() == null
                ? ControlFlowHandler.conclude(
                        state, ControlStepOutputs.fork(fork, state.outputs(), state.context.values()::open))
                : state.enter(new ControlFrame.InOrder(fork.id()), fork.join());
    }

    /** Notes what is left for another round, and fails with a lane that has failed, if one has. */
    private static InterpreterMove incomplete(
            MutableRun state, FanOutRound round, List<JsonNode> done, List<LaneEnd.Halted> halted) {
        ClaimCheckValue finished = state.claimChecks.keep(Json.array().addAll(done), ClaimCheckWriter.CARRIED_BYTES);
        state.cursor = new StepCursor.Incomplete(
                state.step().id(),
                round.number() + 1,
                round.items(),
                finished,
                state.claimChecks.keep(StoredJson.tree(halted), ClaimCheckWriter.CARRIED_BYTES));
        // Units are left without a failure only if a failed copy of a lane stopped the loop, and another copy won.
        // One that ends the whole run goes first, or an on_error that caught another would hide it.
        // A lane that has only stopped for another comes last.
        return halted.stream()
                .map(LaneEnd.Halted::stop)
                .min(Comparator.comparing(StepFailure::relayed)
                        .thenComparing(stop -> !FallbackHandler.endsRun(stop.failure())))
                .<InterpreterMove>map(InterpreterMove.Halt::new)
                .orElse(InterpreterMove.PROCEED);
    }

    private static void gather(MutableRun state, LaneEnd end, RunData before) {
        state.executions += end.gathered().executions() - before.executions();
        state.addRetries(end.retries());
        state.warnings = RunWarnings.merge(state.warnings, end.gathered().warnings());
        WriteMarker writes = end.gathered().writes();
        if (writes != null && !writes.equals(before.writes())) {
            state.writes = WriteMarker.orNone(state.writes).then(writes);
        }
        WriteHistory history = end.gathered().history();
        if (history != null) {
            ClaimCheckWriter claimChecks = state.claimChecks;
            state.history = state.history
                    .withResults(claimChecks.append(state.history.results(), claimChecks.entries(history.results())))
                    .withDoubts(claimChecks.append(state.history.doubts(), claimChecks.entries(history.doubts())));
        }
        CompositionState lane = end.gathered().composition();
        if (lane != null) {
            // What the lane has freed was released when it ended.
            state.compose(
                    outer -> outer.expecting(lane.needsLedger(), lane.mayOwe()).keeping(lane.kept()));
            if (lane.wrote()) {
                ReadRewinder.noteWrite(state);
            }
        }
        state.deadline = Math.max(state.deadline, end.deadline());
        if (!end.gathered().secrets().isEmpty()) {
            state.secrets = state.claimChecks.append(
                    state.secrets, state.claimChecks.entries(end.gathered().secrets()));
        }
    }
}
