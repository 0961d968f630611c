package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import org.junit.jupiter.api.Test;

/** The service beta has one instance, whose memory hears nothing of the writes on alpha. */
class MemoryCachingTest {

    private static final String WRITE = task("w", "alpha", "write", "{}");

    private final EngineFixture simulation = new EngineFixture(RunLimits.DEFAULTS, Operation::invoker, true);

    private static String read(String id) {
        return task(id, "beta", "who", "{}");
    }

    private int reads(String... steps) {
        simulation.output(cookbook("{}", steps));
        return simulation.calls("who").size();
    }

    @Test
    void anEntryServesItsOwnRunOnly() {
        assertThat(reads(read("a"), read("b"))).isEqualTo(1);

        simulation.output(json("{'workflow_id':'other','steps':[" + read("a") + "]}"));

        assertThat(simulation.calls("who")).hasSize(2);
    }

    @Test
    void aWriteOnAnotherInstanceEndsIt() {
        assertThat(reads(read("a"), WRITE, read("b"), read("c"))).isEqualTo(2);
    }

    @Test
    void soDoesAStepThatSaysItWrites() {
        assertThat(reads(read("a"), task("w", "alpha", "echo", "{}", "'mutates':true"), read("b")))
                .isEqualTo(2);
    }

    @Test
    void soDoesAWriteInOneBranchOfAFork() {
        String fork = "{'type':'fork_join','parallel':[" + read("b") + "," + WRITE + "]}";

        assertThat(reads(read("a"), fork, read("c"))).isEqualTo(2);
    }

    @Test
    void soDoesAWaitAndSoDoesASignal() {
        simulation.signal("go", "1");

        assertThat(reads(
                        read("a"),
                        "{'type':'wait','duration':1}",
                        read("b"),
                        "{'type':'signal','name':'go'}",
                        read("c"),
                        read("d")))
                .isEqualTo(3);
    }

    @Test
    void soDoesEachWriteInALoop() {
        String loop = "{'type':'foreach','items':[1,2,3],'body':[" + WRITE + "," + read("a") + "]}";

        assertThat(reads(loop)).isEqualTo(3);
    }

    @Test
    void tasksThatCanBeUndoneAndTheirCompensationsAlwaysRun() {
        simulation.failure(
                "CLOSED",
                cookbook(
                        "{}",
                        read("a"),
                        task("b", "beta", "who", "{}", "'compensate':" + read("u")),
                        read("c"),
                        task("g", "alpha", "gate", "{}")));

        assertThat(simulation.calls("who"))
                .extracting(each -> each.call().stepId())
                .containsExactly("a", "b", "c", "u");
    }
}
