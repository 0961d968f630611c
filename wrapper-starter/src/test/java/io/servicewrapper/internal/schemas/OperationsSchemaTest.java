package io.servicewrapper.internal.schemas;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.external.BatchKind;
import io.servicewrapper.internal.invoker.external.ExternalInvokerFactory;
import io.servicewrapper.internal.invoker.external.ExternalKind;
import io.servicewrapper.internal.invoker.external.GraphqlKind;
import io.servicewrapper.internal.invoker.external.PublishKind;
import io.servicewrapper.internal.invoker.external.RestKind;
import io.servicewrapper.internal.invoker.external.StorageKind;
import io.servicewrapper.internal.invoker.grpc.GrpcKind;
import io.servicewrapper.internal.invoker.sql.SqlKind;
import io.servicewrapper.internal.invoker.websocket.WebSocketKind;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.support.StaticListableBeanFactory;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.util.function.ThrowingFunction;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class OperationsSchemaTest extends SchemaContract {
    private static final RunLimits LIMITS = RunLimits.DEFAULTS;

    private final GrpcKind grpc = new GrpcKind(ConfigDirectory.find("classpath:corpus", null), LIMITS);

    /** No operation is called, so the kinds need nothing to call with. */
    private final List<ExternalKind> kinds = List.of(
            new RestKind(null, LIMITS),
            new GraphqlKind(null, LIMITS),
            grpc,
            new SqlKind(
                    Map.of(), new StaticListableBeanFactory(Map.of("orders", new SimpleDriverDataSource())), LIMITS),
            new PublishKind(null, null, LIMITS),
            new StorageKind(null, null, "workflow", List.of()),
            new WebSocketKind(),
            new BatchKind(null, null, null, LIMITS, Thread::new));

    private final ExternalInvokerFactory externals = new ExternalInvokerFactory(kinds::stream, new MockEnvironment());

    OperationsSchemaTest() {
        super("operations");
    }

    @AfterAll
    void closeChannels() throws Exception {
        for (ExternalKind kind : kinds) {
            if (kind instanceof AutoCloseable open) {
                open.close();
            }
        }
    }

    @Override
    protected void parse(JsonNode document) {
        OperationsFileReader.Reading reading =
                OperationsFileReader.examine(document, name -> Optional.of(Json.object()));
        if (!reading.problems().isEmpty()) {
            throw new SetupException(reading.problems());
        }
        // An editor flags what only warns too.
        List<String> warnings = new ArrayList<>(reading.warnings());
        Map<String, Contract> contracts =
                reading.contracts().stream().collect(Collectors.toMap(Contract::name, contract -> contract));
        contracts.values().stream()
                .filter(contract -> contract.external() != null)
                .forEach(contract -> externals.operation(contract, contracts, warnings::add));
        if (!warnings.isEmpty()) {
            throw new SetupException(warnings);
        }
    }

    @Test
    void entriesAndFieldsHaveTheParsersKeysAndWords() {
        JsonNode entry = definition("operation");
        assertThat(keys(entry))
                .hasSameElementsAs(Stream.of("KEYS", "ADDED_KEYS")
                        .flatMap(keys -> constant("operation.contract.ContractReader", keys).stream())
                        .toList());
        assertThat(words(entry.at("/properties/method"))).hasSameElementsAs(Contract.METHODS);
        assertThat(keys(entry.at("/properties/retry"))).hasSameElementsAs(retryKeys());
        assertThat(keys(definition("fieldObject")))
                .hasSameElementsAs(constant("operation.contract.FieldMapReader", "KEYS"));
        List<String> types = ReflectionTestUtils.invokeMethod(hidden("operation.contract.FieldType"), "labels");
        assertThat(words(definition("fieldType"))).hasSameElementsAs(types);
    }

    @Test
    void theExternalKindsAreAllThatThereAre() throws IOException {
        try (Stream<Path> sources = Files.walk(Path.of("src/main/java"))) {
            assertThat(sources.filter(Files::isRegularFile)
                            .map(ThrowingFunction.of(Files::readString))
                            .filter(source -> source.contains("implements ExternalKind"))
                            .count())
                    .as("classes that implement ExternalKind")
                    .isEqualTo(kinds.size());
        }
        assertThat(words(definition("external").at("/properties/type")))
                .hasSameElementsAs(kinds.stream().map(ExternalKind::type).toList());
        assertThat(words(definition("rest").at("/properties/method"))).hasSameElementsAs(Contract.METHODS);
        assertThat(words(definition("storage").at("/properties/action")))
                .hasSameElementsAs(constant("invoker.external.StorageKind", "ACTIONS"));
    }

    @Test
    void eachExternalKindHasTheKeysThatItReads() {
        Map<String, Set<String>> asked = new TreeMap<>();
        for (JsonNode good : goodDocuments()) {
            JsonNode document = good.deepCopy();
            for (JsonNode entry : document.findParents("external")) {
                String type = entry.at("/external/type").stringValue();
                ObjectNode external = Json.shallowCopy(entry.path("external"));
                Map.of("tls", "tls", "mapping", "mappings").forEach((key, name) -> {
                    if (external.path(key).isObject()) {
                        external.set(
                                key, noting(external.path(key), asked.computeIfAbsent(name, none -> new TreeSet<>())));
                    }
                });
                ((ObjectNode) entry)
                        .set("external", noting(external, asked.computeIfAbsent(type, none -> new TreeSet<>())));
            }
            parse(document);
        }
        Map<String, Set<String>> declared = new TreeMap<>();
        List.of("tls", "mappings").forEach(name -> declared.put(name, keys(definition(name))));
        kinds.forEach(kind -> declared.put(kind.type(), keys(definition("external"), definition(kind.type()))));
        assertThat(declared).isEqualTo(asked);
    }
}
