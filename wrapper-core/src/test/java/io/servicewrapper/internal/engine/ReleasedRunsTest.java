package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/**
 * Runs that a release left half done must end as they would have, with the same idempotency keys. A release's file
 * never changes. {@code -Drecord=VERSION} writes that of a new one.
 */
class ReleasedRunsTest {

    private static final Path FOLDER = Path.of("src/test/resources/released");
    private static final Pattern TRAIT = Pattern.compile("\"is\":\"\\w+\"|\"[a-zA-Z_]+\":|/[a-z]{4,}[/-]");
    private static final Set<String> ENDS = Set.of(QueueNames.COMPLETED, QueueNames.FAILED);
    private static final String UNDONE =
            task("a", "alpha", "write", "{'n':1}", "'compensate':" + task("u", "beta", "undo", "'$.steps.a.output'"));

    record Case(String scene, ReleasedSnapshot snapshot, JsonNode ending) {
        @Override
        public String toString() {
            return scene;
        }
    }

    static List<Case> released() throws IOException {
        List<Case> cases = new ArrayList<>();
        try (Stream<Path> files = Files.list(FOLDER)) {
            for (Path file : files.sorted().toList()) {
                try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
                    new String(in.readAllBytes(), UTF_8)
                            .lines()
                            .forEach(line -> cases.add(Json.MAPPER.readValue(line, Case.class)));
                }
            }
        }
        return cases;
    }

    @ParameterizedTest
    @MethodSource("released")
    void aRunThatAReleaseBeganEndsAsItWouldHave(Case stored) {
        assertThat(stored.snapshot().finish()).isEqualTo(Json.read(Json.bytes(stored.ending())));
    }

    @Test
    void newServicesFinishEachSceneAlikeFromAnyMoment() throws IOException {
        List<Case> cases = Stream.of(
                        scene("control flow", "completed", ReleasedRunsTest::controlFlow),
                        scene("large loop", "completed", ReleasedRunsTest::largeLoop),
                        scene("waits", "completed", ReleasedRunsTest::waits),
                        scene("replay", "completed", ReleasedRunsTest::replay),
                        scene("compensation", "failed", ReleasedRunsTest::compensation),
                        scene("cancellation", "failed", ReleasedRunsTest::cancellation))
                .flatMap(List::stream)
                .toList();

        String version = System.getProperty("record");
        if (version != null) {
            Path file = FOLDER.resolve(version + ".jsonl.gz");
            try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file, StandardOpenOption.CREATE_NEW))) {
                for (Case each : cases) {
                    out.write(Json.MAPPER.writeValueAsBytes(each));
                    out.write('\n');
                }
            }
        }
    }

    /** Plays a scene, and gives each moment at which its messages or its store show a key that they had not. */
    private static List<Case> scene(String name, String status, Consumer<EngineFixture> play) {
        EngineFixture simulation = new EngineFixture();
        List<ReleasedSnapshot> moments = new ArrayList<>();
        play.accept(simulation);
        moments.add(ReleasedSnapshot.of(simulation));
        simulation.network.beforeDelivery = () -> {
            if (simulation.network.published.stream().noneMatch(sent -> ENDS.contains(sent.queue()))) {
                moments.add(ReleasedSnapshot.of(simulation));
            }
        };
        simulation.network.runFor(Duration.ofDays(2));

        JsonNode records = moments.get(0).finish().path("records");
        assertThat(records)
                .as(name)
                .singleElement()
                .matches(end -> end.path("status").asString().equals(status));
        Set<String> seen = new HashSet<>();
        List<Case> cases = new ArrayList<>();
        for (ReleasedSnapshot moment : moments) {
            JsonNode ending = moment.finish();
            assertThat(ending.path("records")).as(name).isEqualTo(records);
            if (seen.addAll(traits(moment))) {
                cases.add(new Case(name, moment, ending));
            }
        }
        return cases;
    }

    private static List<String> traits(ReleasedSnapshot moment) {
        return TRAIT.matcher(moment.toString())
                .results()
                .map(MatchResult::group)
                .toList();
    }

    private static void controlFlow(EngineFixture simulation) {
        String line = task("line", "beta", "write", "{'item':'$.current','price':19.90}");
        simulation.send(cookbook(
                "{'lines':[1,2,3],'kind':'b'}",
                task("first", "alpha", "shaky", "{'id':9007199254740993}"),
                "{'step_id':'fork','type':'fork_join','branches':{"
                        + "'one':{'type':'foreach','iterator':'lines','body':[" + line + "]},"
                        + "'many':{'type':'foreach','iterator':'lines','concurrency':2,'body':["
                        + task("x", "alpha", "echo", "{'at':'$.index'}") + "," + task("y", "beta", "who", "{}") + "]},"
                        + "'chosen':{'type':'switch','expression':'kind','cases':{'b':["
                        + task("p", "alpha", "who", "{}") + "," + task("q", "beta", "shaky", "{}") + "]}}},"
                        + "'join':{'service':'alpha','operation':'echo'}}",
                task(
                        "last",
                        "alpha",
                        "fail",
                        "{}",
                        "'on_error':"
                                + task(
                                        "r",
                                        "beta",
                                        "echo",
                                        "{'why':'$.error.error_code','all':'$.steps.fork.output'}"))));
    }

    private static void largeLoop(EngineFixture simulation) {
        simulation.send(cookbook(
                "{'note':'" + "n".repeat(17_000) + "'}",
                task("text", "alpha", "repeat", "{'text':'ab','times':9000}"),
                task("rows", "alpha", "rows", "{'count':4,'width':9000}"),
                "{'step_id':'loop','type':'foreach','iterator':'steps.rows.output.rows','body':["
                        + task("x", "beta", "echo", "'$.current'") + "," + task("y", "alpha", "who", "{}") + "]}",
                task(
                        "sum",
                        "beta",
                        "measure",
                        "{'string':'$.steps.text.output.text','all':'$.steps.loop.output','note':'$.note'}")));
    }

    private static void waits(EngineFixture simulation) {
        simulation.signal("early", "{'n':1}");
        simulation.send(cookbook(
                "{}",
                "{'type':'wait','duration':'5s'}",
                "{'type':'wait','duration':'1d'}",
                "{'step_id':'early','type':'signal','name':'early'}",
                "{'step_id':'late','type':'signal','name':'go'}",
                task("end", "beta", "write", "{'a':'$.steps.early.output','b':'$.steps.late.output'}")));
    }

    private static void replay(EngineFixture simulation) {
        simulation.send(cookbook(
                "{'pw':'open-sesame'}",
                "{'type':'fork_join','parallel':[" + task("a", "alpha", "write", "{'n':1}") + ","
                        + task("b", "beta", "login", "{'password':'$.pw'}") + "]}"));
        simulation.network.runFor(Duration.ofHours(1));
    }

    private static void compensation(EngineFixture simulation) {
        simulation.send(cookbook("{}", UNDONE, task("b", "alpha", "fail", "{}")));
    }

    private static void cancellation(EngineFixture simulation) {
        simulation.send(cookbook("{}", UNDONE, "{'type':'signal','name':'never'}"));
        simulation.network.runFor(Duration.ofHours(1));
        simulation.cancel();
    }
}
