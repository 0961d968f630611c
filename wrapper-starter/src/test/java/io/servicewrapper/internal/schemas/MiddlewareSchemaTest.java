package io.servicewrapper.internal.schemas;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.operation.MiddlewareFileReader;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class MiddlewareSchemaTest extends SchemaContract {
    private static final OperationRegistry OPERATIONS =
            new OperationRegistry("shop", List.of(new Operation(Contract.named("send"), (input, call) -> input, true)));

    MiddlewareSchemaTest() {
        super("middleware");
    }

    @Override
    protected void parse(JsonNode document) {
        MiddlewareFileReader.read(
                document,
                OPERATIONS,
                Map.of("audit", (operation, input, context, next) -> next.proceed(input)),
                (operation, code) -> {});
        // An editor flags what only warns too.
        if (!MiddlewareFileReader.warnings(document).isEmpty()) {
            throw new SetupException(MiddlewareFileReader.warnings(document));
        }
    }

    @Test
    void eachBuiltInMiddlewareHasTheOptionsThatItReads() {
        List<String> names = constant("operation.MiddlewareEntryReader", "BUILT_IN");
        assertThat(words(definition("entry").at("/properties/name"))).hasSameElementsAs(names);
        for (String name : names) {
            JsonNode entry = goodDocuments().stream()
                    .flatMap(document -> document.path("middleware").valueStream())
                    .filter(each -> each.path("name").stringValue().equals(name))
                    .findFirst()
                    .orElseThrow();
            Set<String> asked = new TreeSet<>(List.of("description"));
            parse(Json.object().set("middleware", Json.array().add(noting(entry, asked))));
            assertThat(keys(definition("entry"), definition(name))).as(name).isEqualTo(asked);
            assertThat(words(definition(name).path("propertyNames"))).as(name).hasSameElementsAs(asked);
        }
    }
}
