package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.port.QueueState;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Runs whose message lies where nobody takes it, or whose state is in danger. */
class StrandedRunTest {

    private static final String QUEUE = QueueNames.of("gamma");
    private static final String SHIP = task("ship", "gamma", "write", "{}");
    private static final Duration TIMEOUT = Duration.ofMinutes(5);

    private final EngineFixture simulation = new EngineFixture(before -> before.directory = new ServiceDirectory() {
        @Override
        public boolean keepsLedger(String service) {
            return !service.equals("gamma");
        }

        @Override
        public boolean siblingOffers(String operation) {
            return operation.equals("new");
        }
    });

    private void queueIs(QueueState state) {
        simulation.network.queues.add(QUEUE);
        simulation.network.states.put(QUEUE, state);
    }

    private void assertTheQueuedCopiesDoNothing() {
        List<String> before = simulation.steps();
        List<SimulatedNetwork.SentMessage> queued = simulation.network.published.stream()
                .filter(sent -> sent.queue().equals(QUEUE))
                .toList();
        simulation.start("gamma", RunLimits.DEFAULTS);
        queued.forEach(simulation.network::put);

        assertThat(queued).isNotEmpty();
        assertThat(simulation.records(Duration.ofHours(2))).isEmpty();
        assertThat(simulation.steps()).isEqualTo(before);
    }

    @Test
    void aRunIsUndoneAtItsDeadlineWhichItsWaitsHaveMoved() {
        queueIs(QueueState.UNATTENDED);
        simulation.send(cookbook("{}", undoable("reserve"), "{'type':'wait','duration':'40s'}", SHIP));
        assertThat(simulation.records(TIMEOUT.plusSeconds(39))).isEmpty();

        assertThat(simulation.records(Duration.ofSeconds(2)))
                .singleElement()
                .matches(record -> record.path("error_code").asString().equals("WORKFLOW_TIMEOUT"));
        assertThat(simulation.steps()).containsExactly("reserve", "undo-reserve");
        assertTheQueuedCopiesDoNothing();
    }

    @Test
    void aCancellationEndsEveryLaneAndUndoesWhatEachHasDone() {
        queueIs(QueueState.UNATTENDED);
        simulation.send(cookbook(
                "{}",
                "{'type':'fork_join','parallel':[{'type':'signal','name':'x'},{'type':'foreach','items':[1,2],'concurrency':2,'body':["
                        + undoable("reserve") + "," + SHIP + "]}]}"));
        assertThat(simulation.records(Duration.ofSeconds(10))).isEmpty();
        simulation.cancel();

        assertThat(simulation.records(Duration.ofSeconds(2)))
                .singleElement()
                .matches(record -> record.path("error_code").asString().equals("CANCELLED"));
        assertThat(simulation.steps()).containsExactly("reserve", "reserve", "undo-reserve", "undo-reserve");
        assertTheQueuedCopiesDoNothing();
    }

    @Test
    void aRunThatAPeerMayHaveCompletedIsNeverUndoneFromOutside() {
        queueIs(QueueState.SERVED);
        simulation.send(cookbook("{}", undoable("reserve"), SHIP));
        simulation.records(Duration.ofSeconds(10));
        queueIs(QueueState.UNATTENDED);
        simulation.cancel();

        assertThat(simulation.records(Duration.ofDays(1))).isEmpty();
        assertThat(simulation.steps()).containsExactly("reserve");
    }

    @Test
    void norIsOneThatAPeerHasTakenAfterItWasQueued() {
        queueIs(QueueState.UNATTENDED);
        simulation.send(cookbook("{}", undoable("reserve"), SHIP));
        simulation.records(Duration.ofSeconds(40));
        queueIs(QueueState.SERVED);
        simulation.records(Duration.ofSeconds(40));
        queueIs(QueueState.UNATTENDED);

        assertThat(simulation.records(Duration.ofDays(1))).isEmpty();
        assertThat(simulation.steps()).containsExactly("reserve");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void norIsItUndoneByItsFirstMessageAfterItsDeadlineOrALateCancellation(boolean cancelled) {
        queueIs(QueueState.SERVED);
        JsonNode message = cookbook("{}", undoable("reserve"), SHIP);
        simulation.send(message);
        simulation.records(Duration.ofHours(1));
        if (cancelled) {
            simulation.cancel();
            simulation.records(Duration.ofSeconds(5));
        }
        simulation.send(message);

        assertThat(simulation.records(Duration.ofDays(1))).isEmpty();
        assertThat(simulation.steps()).containsExactly("reserve");
    }

    @Test
    void anOpenRunKeepsItsStateThoughItOnlyReads() {
        queueIs(QueueState.UNATTENDED);
        String items = IntStream.range(0, 2000).boxed().toList().toString();
        simulation.send(cookbook(
                "{'items':" + items + "}",
                "{'type':'foreach','items':'items','body':" + task("r", "gamma", "echo", "{}") + "}"));
        simulation.records(Duration.ofSeconds(10));
        List<String> state = List.copyOf(simulation.store.paths());

        simulation.sweep(Duration.ofSeconds(1));

        assertThat(simulation.store.paths())
                .anyMatch(path -> path.contains("/values/"))
                .containsExactlyElementsOf(state);
    }

    @Test
    void aRunWhoseStateIsDeletedStillUndoesWhatItOwes() {
        String items = IntStream.range(0, 2000).boxed().toList().toString();
        simulation.duringCall = call -> List.copyOf(simulation.store.paths()).stream()
                .filter(path -> path.contains("/values/"))
                .forEach(path -> simulation.store.delete("workflow-state", path.substring(path.indexOf('/') + 1)));

        simulation.failure(
                "STATE_EXPIRED",
                cookbook(
                        "{'items':" + items + "}",
                        undoable("reserve"),
                        "{'type':'foreach','items':'items','body':[" + task("a", "alpha", "echo", "{}") + ","
                                + task("b", "beta", "echo", "'{{current}}'") + "]}"));

        assertThat(simulation.steps()).endsWith("undo-reserve");
    }

    @Test
    void aRunWhoseCookbookIsDeletedListsWhatItOwes() {
        simulation.duringCall = call -> List.copyOf(simulation.store.paths()).stream()
                .filter(path -> path.contains("/values/"))
                .forEach(path -> simulation.store.delete("workflow-state", path.substring(path.indexOf('/') + 1)));

        JsonNode record = simulation.failure(
                "STATE_EXPIRED",
                cookbook(
                        "{'ballast':" + Collections.nCopies(5000, 1234) + "}",
                        undoable("reserve"),
                        "{'type':'foreach','items':[1],'body':[" + task("a", "alpha", "echo", "{}") + ","
                                + task("b", "beta", "echo", "{}") + "]}"));

        assertThat(record.path("compensations")).isEqualTo(json("[{'step_id':'reserve','status':'failed'}]"));
    }

    @Test
    void anInstanceThatLacksAnOperationSpendsNoAttemptOnIt() {
        simulation.send(cookbook("{}", task("a", "alpha", "new", "{}", "'retry':{'max_attempts':1}")));

        assertThat(simulation.records(TIMEOUT.minusSeconds(1))).isEmpty();
        assertThat(simulation.record().path("error_code").asString()).isEqualTo("WORKFLOW_TIMEOUT");
    }

    @Test
    void theTimerOfAWaitThatHasEndedGoesWithinADay() {
        simulation.send(cookbook("{}", "{'type':'signal','name':'go'}"));
        assertThat(simulation.records(Duration.ofDays(3))).isEmpty();
        simulation.signal("go", "1");

        assertThat(simulation.records(Duration.ofDays(1))).hasSize(1);
        assertThat(simulation.network.held()).isEmpty();
    }

    @Test
    void aCancellationDoesNotWaitOutAShortWait() {
        simulation.send(cookbook("{}", "{'type':'wait','duration':'50s'}"));
        simulation.records(Duration.ofSeconds(1));
        simulation.cancel();

        assertThat(simulation.records(Duration.ofMillis(10)))
                .singleElement()
                .matches(record -> record.path("error_code").asString().equals("CANCELLED"));
    }
}
