package io.servicewrapper.internal.engine;

import static io.servicewrapper.internal.engine.EngineFixture.cookbook;
import static io.servicewrapper.internal.engine.EngineFixture.json;
import static io.servicewrapper.internal.engine.EngineFixture.task;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.support.Json;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A completed record holds the steps twice, so a cookbook can fit in a message and still have no way to complete. */
class OversizedCookbookTest {

    private static final int LIMIT = 100_000;

    private static JsonNode writeThen(String operation, String field, int bytes) {
        return cookbook(
                "{}",
                task("pay", "alpha", "write", "{}"),
                task("last", "beta", operation, "{'" + field + "':'" + "x".repeat(bytes) + "'}"));
    }

    @Test
    void aCookbookOfNineMegabytesIsRefusedBeforeItsFirstWrite() {
        EngineFixture simulation = new EngineFixture();

        JsonNode record = simulation.failure("LIMIT_EXCEEDED", writeThen("who", "text", 9_000_000));

        assertThat(simulation.steps()).isEmpty();
        assertThat(record.path("error").asString())
                .isEqualTo("The cookbook's completed record, which holds each step twice, is larger than 16 MiB,"
                        + " the limit set by wrapper.limits.message-size");
    }

    @Test
    void theLargestCookbookThatCompletesIsNotRefusedAndOneALittleLargerIs() {
        int spare = LIMIT - Json.bytes(limited(ServiceDirectory.LOCAL).run(writeThen("who", "text", 0))).length;

        EngineFixture largest = limited(ServiceDirectory.LOCAL);
        assertThat(largest.output(writeThen("who", "text", spare / 2))).isEqualTo(json("{'service':'beta'}"));

        EngineFixture larger = limited(ServiceDirectory.LOCAL);
        JsonNode record = larger.failure("LIMIT_EXCEEDED", writeThen("who", "text", spare / 2 + 300));
        assertThat(larger.steps()).isEmpty();
        assertThat(record.path("error").asString())
                .endsWith("100000 bytes, the limit set by the broker's max_message_size");
    }

    @Test
    void theInputDoesNotCountSinceItCanBeStored() {
        String rows = String.join(",", Collections.nCopies(900, "'" + "x".repeat(100) + "'"));
        ObjectNode message = (ObjectNode) writeThen("who", "text", 30_000);

        JsonNode output =
                limited(ServiceDirectory.LOCAL).output(message.set("api_input", json("{'rows':[" + rows + "]}")));

        assertThat(output).isEqualTo(json("{'service':'beta'}"));
    }

    @Test
    void aCookbookThatRedactionMakesSmallCompletes() {
        EngineFixture simulation = limited(new KnownServices("none", "login", 0));
        simulation.gateOpen = true;

        JsonNode record = simulation.run(writeThen("login", "password", 60_000));

        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(record.at("/steps/last/input/password").asString()).isEqualTo("[REDACTED]");
    }

    @Test
    void aRunThatAPeerMayEndIsLetThrough() {
        EngineFixture simulation = limited(KnownServices.except("beta"));

        simulation.run(writeThen("who", "text", 60_000));

        assertThat(simulation.steps()).containsExactly("pay", "last");
    }

    @Test
    void aRunThatAServiceWithAHigherLimitMayEndIsLetThrough() {
        EngineFixture simulation =
                new EngineFixture(before -> before.directory = new KnownServices("none", "none", 32 << 20));

        simulation.run(writeThen("who", "text", 9_000_000));

        assertThat(simulation.steps()).containsExactly("pay", "last");
    }

    private static EngineFixture limited(ServiceDirectory directory) {
        EngineFixture simulation = new EngineFixture(before -> before.directory = directory);
        simulation.network.maxMessageBytes = LIMIT;
        return simulation;
    }
}
