package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** During an upgrade an instance may meet what a later release wrote. It must keep that whole, and not act on it. */
class LaterFormatsTest {

    private final EngineFixture simulation = new EngineFixture();

    @ParameterizedTest(name = "{0}")
    @ValueSource(strings = {"{'user':'kim'}", "{'user':'kim','password':'open-sesame'}"})
    void aFailedRecordIsRefusedWhetherItsProgressIsPlainOrSealed(String input) {
        JsonNode failed = simulation.failure("DENIED", cookbook("{}", task("a", "alpha", "login", input)));
        assertThat(failed.at("/cookbook/_run").has("sealed")).isEqualTo(input.contains("password"));
        simulation.gateOpen = true;

        assertRefusedInVersionThree(failed);

        assertThat(simulation.calls("login")).hasSize(1);
    }

    @Test
    void aTimerIsRefusedAndItsRunGoesOnWaiting() {
        simulation.send(cookbook("{}", "{'step_id':'w','type':'wait','duration':'P1D'}"));
        assertThat(simulation.records(Duration.ofMinutes(1))).isEmpty();
        JsonNode timer = simulation.network.published.stream()
                .map(sent -> Json.read(sent.message().body()))
                .filter(body -> body.at("/cookbook/_run").has("timer"))
                .findFirst()
                .orElseThrow();

        assertRefusedInVersionThree(timer);

        assertThat(simulation.records(Duration.ofDays(1)))
                .extracting(record -> record.path("status").asString())
                .containsExactly("completed");
    }

    private void assertRefusedInVersionThree(JsonNode message) {
        JsonNode later = message.deepCopy();
        later.withObject("/cookbook/_run").put("version", 3);

        JsonNode record = simulation.failure("MALFORMED_MESSAGE", later);

        assertThat(record.path("error").asString()).contains("format version 3", "Upgrade this service");
        assertThat(Json.read(record.at("/original/content").asString())).isEqualTo(later);
    }
}
