package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.HeldBackException;
import io.servicewrapper.internal.operation.HeldStepPacer;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationInvoker;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class HeldBackTest {

    private final HeldStepPacer pacer = new HeldStepPacer();
    private final List<Long> refusals = new ArrayList<>();
    private final EngineFixture simulation = new EngineFixture(RunLimits.DEFAULTS, this::limited, false);
    private long nextPermit;

    /** Ten calls a second, by the simulation's clock. */
    private OperationInvoker limited(Operation operation) {
        return (input, call) -> {
            long now = simulation.network.now;
            if (now < nextPermit) {
                refusals.add(now);
                throw new HeldBackException(
                        ErrorCode.RATE_LIMITED.failure("full").withRetryAfter(Math.min(1000, nextPermit - now)),
                        pacer,
                        100);
            }
            nextPermit = now + 100;
            return operation.invoker().invoke(input, call);
        };
    }

    private void closeFor(Duration time) {
        nextPermit = simulation.network.now + time.toMillis();
    }

    @Test
    void aHeldStepSpendsNoAttemptAndLeavesNoHistory() {
        closeFor(Duration.ofSeconds(100));

        JsonNode record =
                simulation.run(cookbook("{}", task("a", "alpha", "write", "{}", "'retry':{'max_attempts':1}")));

        assertThat(refusals).hasSize(100);
        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(simulation.calls).extracting(each -> each.call().attempt()).containsExactly(1);
        assertThat(record.at("/steps/a/_execution/retry_history")).isEqualTo(json("[]"));
    }

    @Test
    void eachOfABacklogComesBackOnceInItsTurn() {
        for (int i = 0; i < 500; i++) {
            simulation.send(json("{'workflow_id':'wf" + i + "','steps':[" + task("a", "alpha", "echo", "{}") + "]}"));
        }

        assertThat(simulation.records(Duration.ofSeconds(50))).hasSize(500);
        assertThat(refusals).hasSize(499);
    }

    @Test
    void theRunFailsAtItsDeadline() {
        closeFor(Duration.ofDays(1));
        simulation.send(json("{'timeout_ms':2500,'steps':[" + task("a", "alpha", "echo", "{}") + "]}"));

        assertThat(simulation.records(Duration.ofMillis(2500)))
                .extracting(record -> record.path("error_code").asString())
                .containsExactly("WORKFLOW_TIMEOUT");
        assertThat(simulation.calls).isEmpty();
    }

    @Test
    void aCancelledStepNeverRuns() {
        closeFor(Duration.ofSeconds(5));
        simulation.send(cookbook("{}", task("a", "alpha", "echo", "{}")));
        simulation.records(Duration.ofSeconds(2));
        simulation.cancel();

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("CANCELLED");
        assertThat(simulation.calls).isEmpty();
    }

    @Test
    void aTaskInDoubtIsStillUndoneWhenItIsHeldAndCancelled() {
        simulation.duringCall = call -> {
            closeFor(Duration.ofSeconds(5));
            if (simulation.calls.size() == 1) {
                simulation.network.crash();
            }
        };
        simulation.send(cookbook(
                "{}",
                task("a", "alpha", "echo", "{}", "'compensate':" + task("u", "beta", "undo", "{}")),
                task("b", "beta", "who", "{}")));
        simulation.records(Duration.ofSeconds(2));
        assertThat(refusals).isNotEmpty();
        simulation.cancel();

        assertThat(simulation.record().path("error_code").asString()).isEqualTo("CANCELLED");
        assertThat(simulation.calls)
                .extracting(EngineFixture.Invocation::operation)
                .containsExactly("echo", "echo", "undo");
    }
}
