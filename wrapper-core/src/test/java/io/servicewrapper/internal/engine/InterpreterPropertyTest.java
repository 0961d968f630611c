package io.servicewrapper.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class InterpreterPropertyTest {

    private static final Duration LONG_ENOUGH = Duration.ofDays(400);

    @Property(seed = "11", tries = 150)
    void inAnyOrderOfDeliveryEachStepRunsOnceAndTheResultIsThatOfPlainEvaluation(@ForAll long seed) {
        RandomCookbook cookbook = new RandomCookbook(new Random(seed));
        EngineFixture simulation = new EngineFixture();
        simulation.network.random = new Random(seed);

        List<JsonNode> records = runAndReplay(simulation, cookbook);

        assertThat(records).hasSize(1);
        assertThat(outputs(simulation, records.get(0))).isEqualTo(cookbook.evaluate());
        assertThat(counts(simulation.succeeded.stream().map(EngineFixture.Invocation::input)))
                .isEqualTo(counts(cookbook.calls.stream()));
    }

    @Property(seed = "12", tries = 150)
    void withCopiesAndCrashesEveryRecordIsRightAndEachExecutionHasOneKey(@ForAll long seed) {
        RandomCookbook cookbook = new RandomCookbook(new Random(seed));
        EngineFixture simulation = new EngineFixture();
        simulation.network.random = new Random(seed);
        simulation.network.duplicatesLeft = 4;
        simulation.network.crashesLeft = 8;

        List<JsonNode> records = runAndReplay(simulation, cookbook);

        JsonNode expected = cookbook.evaluate();
        assertThat(records)
                .isNotEmpty()
                .allSatisfy(record -> assertThat(outputs(simulation, record)).isEqualTo(expected));
        Map<String, JsonNode> byKey = new HashMap<>();
        simulation.succeeded.forEach(
                call -> assertThat(byKey.computeIfAbsent(call.call().idempotencyKey(), key -> call.input()))
                        .isEqualTo(call.input()));
        assertThat(counts(byKey.values().stream())).isEqualTo(counts(cookbook.calls.stream()));
        assertThat(simulation.network.published.stream()
                        .filter(sent -> sent.queue().equals(QueueNames.COMPLETED))
                        .map(sent -> sent.message().id())
                        .distinct())
                .hasSize(1);
    }

    @Property(seed = "13", tries = 80)
    void aFailedRunUndoesEveryFinishedTaskLatestFirst(@ForAll long seed) {
        RandomCookbook cookbook = new RandomCookbook(new Random(seed), true);
        EngineFixture simulation = new EngineFixture();
        simulation.network.random = new Random(seed);
        simulation.duringCall = call -> simulation.network.now++;

        List<JsonNode> records = run(simulation, cookbook, endingInFailure(cookbook));

        var inputs = simulation.succeeded.stream()
                .collect(Collectors.partitioningBy(
                        call -> call.operation().equals("undo"),
                        Collectors.mapping(EngineFixture.Invocation::input, Collectors.toCollection(ArrayList::new))));
        Collections.reverse(inputs.get(false));
        assertThat(inputs.get(true)).isEqualTo(inputs.get(false));
        assertThat(records).hasSize(1);
        assertThat(records.get(0).path("compensations"))
                .hasSize(inputs.get(true).size());
    }

    @Property(seed = "14", tries = 150)
    void withCopiesCrashesAndACancellationEachTaskIsUndoneUnderOneKey(@ForAll long seed) {
        RandomCookbook cookbook = new RandomCookbook(new Random(seed), true);
        EngineFixture simulation = new EngineFixture();
        simulation.network.random = new Random(seed);
        simulation.network.crashesLeft = 8;
        simulation.network.duplicatesLeft = 4;
        int cancelAtCall = simulation.network.random.nextInt(12);
        simulation.duringCall = call -> {
            if (simulation.calls.size() == cancelAtCall) {
                simulation.cancel();
            }
        };

        List<JsonNode> records = run(simulation, cookbook, endingInFailure(cookbook));

        assertThat(records)
                .isNotEmpty()
                .allMatch(record -> record.path("error_code").asString().matches("NO|CANCELLED"));
        var byKey = simulation.succeeded.stream()
                .collect(Collectors.partitioningBy(
                        call -> call.operation().equals("undo"),
                        Collectors.toMap(
                                call -> call.call().idempotencyKey(), EngineFixture.Invocation::input, (a, b) -> a)));
        assertThat(counts(byKey.get(true).values().stream())).isEqualTo(counts(byKey.get(false).values().stream()));
    }

    private static JsonNode endingInFailure(RandomCookbook cookbook) {
        JsonNode message = cookbook.message();
        message.withArrayProperty("steps").addObject().put("service", "alpha").put("operation", "fail");
        return message;
    }

    /** Each signal is sent twice: some race the run, and the others come when it has been parked for a day. */
    private static List<JsonNode> run(EngineFixture simulation, RandomCookbook cookbook, JsonNode message) {
        simulation.send(message);
        var late = cookbook.signals.stream()
                .collect(Collectors.partitioningBy(name -> simulation.network.random.nextBoolean()));
        List<JsonNode> records = new ArrayList<>();
        for (boolean isLate : List.of(false, true)) {
            for (String name : late.get(isLate)) {
                simulation.signal(name, "'" + name + "'");
                simulation.signal(name, "'" + name + "'");
            }
            records.addAll(simulation.records(isLate ? LONG_ENOUGH : Duration.ofDays(1)));
        }
        return records;
    }

    /** The operation "gate" fails the first time round, so most runs go through a failure and a replay. */
    private static List<JsonNode> runAndReplay(EngineFixture simulation, RandomCookbook cookbook) {
        List<JsonNode> records = run(simulation, cookbook, cookbook.message());
        assertThat(records).isNotEmpty();
        if (records.get(0).has("error")) {
            assertThat(records)
                    .allSatisfy(record -> assertThat(record.path("error_code").asString())
                            .as(record.path("error").asString())
                            .isEqualTo("CLOSED"));
            simulation.gateOpen = true;
            // A first message that came again has tried the failed step again, so the last record is the one to replay.
            simulation.send(Collections.max(
                    records,
                    Comparator.comparingInt(record ->
                            record.at("/cookbook/_run/origin/generation").asInt(0))));
            records = simulation.records(LONG_ENOUGH);
        }
        return records;
    }

    private static JsonNode outputs(EngineFixture simulation, JsonNode record) {
        assertThat(record.path("error").asString("")).isEmpty();
        ObjectNode outputs = Json.object();
        record.path("steps")
                .properties()
                .forEach(step -> outputs.set(step.getKey(), step.getValue().path("output")));
        return simulation.expand(outputs);
    }

    private static Map<JsonNode, Long> counts(Stream<JsonNode> inputs) {
        return inputs.collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
    }
}
