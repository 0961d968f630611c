package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static io.servicewrapper.internal.engine.EngineFixture.undoable;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

/** MinIO and most file systems refuse a segment of over 255 bytes. */
class KeyLengthTest {

    private final EngineFixture simulation = new EngineFixture();

    @Test
    void longIdsAndNamesGiveShortSegments() {
        String name = "語".repeat(100);
        ObjectNode message = (ObjectNode) cookbook(
                "{}",
                undoable("write" + name),
                "{'step_id':'each" + name + "','type':'foreach','items':[1,2,3],'concurrency':2,'body':["
                        + task("big" + name, "alpha", "repeat", "{'text':'é','times':8193}") + "]}",
                "{'step_id':'ok" + name + "','type':'signal','name':'" + name + "','timeout':'2h'}");
        simulation.send(message.put("workflow_id", "語".repeat(85)));
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();

        assertThat(String.join(" ", simulation.store.paths())).contains("/content/", "/run-", "/joins/", "/parked/");
        assertThat(simulation.store.paths())
                .flatMap(path -> List.of(path.split("/", -1)))
                .allSatisfy(segment -> assertThat(segment.getBytes(UTF_8)).hasSizeLessThan(128));
    }
}
