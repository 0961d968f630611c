package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.contract.CookbookFileReader;
import io.servicewrapper.internal.schemas.SchemaContract;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ShippedCookbookSchemaTest extends SchemaContract {

    ShippedCookbookSchemaTest() {
        super("shipped-cookbook");
    }

    @Override
    protected void parse(JsonNode document) {
        var keys = new JsonObjectReader(document, ValuePath.ROOT, new ArrayList<>(), new ArrayList<>());
        CookbookFileReader.read("checkout", keys, name -> Optional.of(Json.object()), RunLimits.DEFAULTS)
                .ifPresent(reading -> ScheduleReader.read(keys, reading.contract()));
        // An editor flags the unknown keys of a contract too, which only warn.
        List<String> problems = Stream.concat(
                        keys.faults().stream(),
                        keys.warnings().stream()
                                .filter(warning -> warning.path().startsWith("input")))
                .map(DocumentFault::toString)
                .toList();
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
    }

    @Test
    void theKeysAtTheTopAreThoseThatAreRead() {
        List<String> read = new ArrayList<>(List.of("$schema", CookbookFileReader.SCHEDULE));
        read.addAll(ShippedCookbook.RUN_KEYS);
        read.addAll(constant("operation.contract.CookbookFileReader", "CONTRACT_KEYS"));

        assertThat(keys(schema)).hasSameElementsAs(read);
    }

    @Test
    void aScheduleHasTheParsersKeysAndWords() {
        assertThat(keys(definition("schedule"))).hasSameElementsAs(constant("boot.ScheduleReader", "KEYS"));
        assertThat(words(definition("schedule").at("/properties/catch_up")))
                .hasSameElementsAs(Stream.of(Schedule.CatchUp.values())
                        .map(Schedule.CatchUp::spelling)
                        .toList());
    }
}
