package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Stored;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Makes one strand again out of the ends of all lanes. */
final class Joins {

    private Joins() {}

    static Move close(Strand strand, List<LaneEnd> ends) {
        Round round = ((Frame.Lane) strand.leave()).round();
        strand.restore(round.outer());
        strand.ledger = strand.ledger.leaveLane();
        strand.retries = List.of();
        List<JsonNode> done =
                new ArrayList<>(strand.keeper.open(round.finished()).values());
        List<LaneEnd.Halted> halted = new ArrayList<>();
        for (LaneEnd end : ends) {
            done.addAll(strand.keeper.entries(end.done()));
            Optional.ofNullable(end.halted()).ifPresent(halted::add);
            gather(strand, end, round.outer());
        }
        Compensations.gather(strand, ends);
        done.sort(Comparator.comparingInt(entry -> entry.path("unit").intValue()));
        halted.sort(Comparator.comparingInt(LaneEnd.Halted::unit));

        Step step = strand.step();
        Items items = round.items();
        if (done.size() < Lanes.count(step, items)) {
            return incomplete(strand, round, done, halted);
        }
        // Each lane has counted alone.
        if (strand.executions > strand.limits().stepExecutions()) {
            throw strand.limits().tooManyExecutions();
        }
        if (items != null) {
            return Loops.conclude(strand, items, done);
        }
        done.forEach(entry -> strand.changeOutputs().setAll((ObjectNode) entry.path("outputs")));
        Step.Fork fork = (Step.Fork) step;
        return fork.join() == null
                ? Flow.conclude(strand, Outputs.fork(fork, strand.outputs(), strand.world.values()::open))
                : strand.enter(new Frame.InOrder(fork.id()), fork.join());
    }

    /** Notes what is left for another round, and fails with a lane that has failed, if one has. */
    private static Move incomplete(Strand strand, Round round, List<JsonNode> done, List<LaneEnd.Halted> halted) {
        Kept finished = strand.keeper.keep(Json.array().addAll(done), Keeper.CARRIED_BYTES);
        strand.cursor = new Cursor.Incomplete(
                strand.step().id(),
                round.number() + 1,
                round.items(),
                finished,
                strand.keeper.keep(Stored.tree(halted), Keeper.CARRIED_BYTES));
        // Units are left without a failure only if a failed copy of a lane stopped the loop, and another copy won.
        // One that ends the whole run goes first, or an on_error that caught another would hide it.
        // A lane that has only stopped for another comes last.
        return halted.stream()
                .map(LaneEnd.Halted::stop)
                .min(Comparator.comparing(Stop::relayed).thenComparing(stop -> !Fallbacks.endsRun(stop.failure())))
                .<Move>map(Move.Halt::new)
                .orElse(Move.PROCEED);
    }

    private static void gather(Strand strand, LaneEnd end, Gathered before) {
        strand.executions += end.gathered().executions() - before.executions();
        strand.addRetries(end.retries());
        Writes writes = end.gathered().writes();
        if (writes != null && !writes.equals(before.writes())) {
            strand.writes = Writes.orNone(strand.writes).then(writes);
        }
        WriteHistory history = end.gathered().history();
        if (history != null) {
            Keeper keeper = strand.keeper;
            strand.history = strand.history
                    .withResults(keeper.append(strand.history.results(), keeper.entries(history.results())))
                    .withDoubts(keeper.append(strand.history.doubts(), keeper.entries(history.doubts())));
        }
        strand.deadline = Math.max(strand.deadline, end.deadline());
        if (!end.gathered().secrets().isEmpty()) {
            strand.secrets = strand.keeper.append(
                    strand.secrets, strand.keeper.entries(end.gathered().secrets()));
        }
    }
}
