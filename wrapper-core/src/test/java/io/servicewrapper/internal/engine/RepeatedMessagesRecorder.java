package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.Simulation.cookbook;
import static io.servicewrapper.internal.engine.Simulation.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.engine.ReleasedRunsTest.Case;
import io.servicewrapper.internal.json.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Writes the snapshots of 0.1.0 that hold repeated messages and failed records. It is run once, on that release. */
class RepeatedMessagesRecorder {

    private static final String RESERVE =
            task("a", "alpha", "write", "{'n':1}", "'compensate':" + task("ua", "beta", "undo", "'$.steps.a.output'"));
    private static final String CHARGE =
            task("b", "beta", "write", "{'n':2}", "'compensate':" + task("ub", "alpha", "undo", "'$.steps.b.output'"));
    private static final String SHIP = task("c", "alpha", "write", "{'after':'$.steps.a.output'}");
    private static final String SIGNAL = "{'step_id':'ok','type':'signal','name':'go','timeout':'1d'}";
    private static final String PAY = task("pay", "beta", "write", "{'item':'$.current'}");

    private final List<Case> cases = new ArrayList<>();

    @Test
    void record() throws IOException {
        JsonNode writes = cookbook("{}", RESERVE, CHARGE, SHIP);
        JsonNode undone = cookbook("{}", RESERVE, CHARGE, task("f", "alpha", "fail", "{}"));
        JsonNode fork = cookbook(
                "{'items':[1,2,3]}",
                "{'step_id':'fork','type':'fork_join','branches':{'one':" + RESERVE + ",'many':"
                        + "{'type':'foreach','iterator':'items','concurrency':2,'body':[" + PAY + "]}}}",
                SHIP);
        JsonNode approved = cookbook("{}", RESERVE, SIGNAL, SHIP);

        unacknowledged("writes", "completed", writes);
        unacknowledged("compensation", "failed", undone);
        unacknowledged("fork and loop", "completed", fork);
        unacknowledged("parking", "completed", approved);

        firstMessageAgain("completion", "completed", writes);
        firstMessageAgain("a join", "completed", fork);
        firstMessageAgain("compensation", "failed", undone);

        Duration hour = Duration.ofHours(1);
        add("parked for a signal", "completed", Snapshot.of(after(hour, approved)));
        String gate = task("g", "alpha", "gate", "{}");
        replay("a compensated run", after(hour, cookbook("{}", RESERVE, CHARGE, gate)));
        replay(
                "a failed write",
                after(
                        hour,
                        cookbook(
                                "{}",
                                task("a", "alpha", "write", "{'n':1}"),
                                task("g", "beta", "gate", "{'n':2}", "'mutates':true"),
                                SHIP)));
        for (int concurrency : List.of(1, 2)) {
            String loop = "{'step_id':'loop','type':'foreach','iterator':'items','concurrency':" + concurrency
                    + ",'body':[" + PAY + ",{'type':'switch','expression':'current','cases':{'b':[" + gate
                    + "]},'default':[" + task("e", "alpha", "echo", "{}") + "]}]}";
            replay(
                    "a failed loop with concurrency " + concurrency,
                    after(hour, cookbook("{'items':['a','b','c','d']}", loop)));
        }
        replay(
                "a signal's timeout",
                after(Duration.ofDays(2), cookbook("{}", task("a", "alpha", "write", "{'n':1}"), SIGNAL, SHIP)));
        Simulation cancelled = after(hour, cookbook("{}", RESERVE, "{'type':'wait','duration':'1d'}", SHIP));
        cancelled.cancel();
        cancelled.network.runFor(hour);
        replay("a cancelled run", cancelled);

        Path file = Path.of("src/test/resources/released/0.1.0-repeats.jsonl.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file, StandardOpenOption.CREATE_NEW))) {
            for (Case each : cases) {
                out.write(Json.MAPPER.writeValueAsBytes(each));
                out.write('\n');
            }
        }
    }

    /** For each delivery that stores something: the broker from before it, and the store from after it. */
    private void unacknowledged(String name, String status, JsonNode cookbook) {
        Simulation simulation = new Simulation();
        List<Snapshot> moments = new ArrayList<>();
        simulation.send(cookbook);
        simulation.network.beforeDelivery = () -> moments.add(Snapshot.of(simulation));
        simulation.network.runFor(Duration.ofHours(1));
        moments.add(Snapshot.of(simulation));
        for (int i = 1; i < moments.size(); i++) {
            Snapshot before = moments.get(i - 1);
            Snapshot after = moments.get(i);
            Snapshot crash = new Snapshot(before.now(), before.messages(), after.objects());
            // How many copies of its record a run gives is no promise, so a moment that gives two is left out.
            if (!before.objects().equals(after.objects())
                    && crash.finish().path("records").size() < 2) {
                add(name + ": delivery " + i + " is stored and not acknowledged", status, crash);
            }
        }
    }

    private void firstMessageAgain(String name, String status, JsonNode cookbook) {
        Simulation simulation = after(Duration.ofHours(1), cookbook);
        simulation.send(cookbook);
        Snapshot all = Snapshot.of(simulation);
        add(
                "the first message again after " + name,
                status,
                new Snapshot(
                        all.now(),
                        all.messages().stream()
                                .filter(each -> !each.queue().equals(Queues.FAILED))
                                .toList(),
                        all.objects()));
    }

    private void replay(String name, Simulation simulation) {
        Snapshot snapshot = Snapshot.of(simulation);
        assertThat(snapshot.messages()).as(name).anyMatch(each -> each.queue().equals(Queues.FAILED));
        add("the record of " + name, "completed", snapshot);
    }

    private static Simulation after(Duration time, JsonNode cookbook) {
        Simulation simulation = new Simulation();
        simulation.send(cookbook);
        simulation.network.runFor(time);
        return simulation;
    }

    private void add(String name, String status, Snapshot snapshot) {
        JsonNode ending = snapshot.finish();
        assertThat(ending.path("records"))
                .as(name + ending)
                .singleElement()
                .matches(end -> end.path("status").asString().equals(status));
        cases.add(new Case(name, snapshot, ending));
    }
}
