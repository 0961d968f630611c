package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.discovery.OperationInfo;
import io.servicewrapper.internal.discovery.ServiceInfo;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A service with its contracts, as the page lists them. */
public record ServiceView(ServiceInfo info, String versions, List<Contract> contracts) {
    private static final int MAX_FIELDS = 50;

    public record Contract(OperationInfo info, List<Field> input, List<Field> output, List<JsonPreview> schemas) {

        /** What the form that starts it begins with: each required field, for the person to fill in. */
        public String draft() {
            ObjectNode draft = Json.object();
            input.stream().filter(Field::required).forEach(field -> draft.putNull(field.name()));
            return draft.toPrettyString();
        }
    }

    public record Field(String name, String type, boolean required) {}

    static ServiceView of(ServiceInfo service) {
        String versions = service.instances().stream()
                .map(ServiceInfo.Instance::version)
                .distinct()
                .sorted()
                .collect(Collectors.joining(", "));
        return new ServiceView(
                service,
                versions,
                service.operations().stream().map(ServiceView::contract).toList());
    }

    private static Contract contract(OperationInfo operation) {
        List<JsonPreview> schemas = Stream.concat(
                        JsonPreview.of("Input schema", operation.input()),
                        JsonPreview.of("Output schema", operation.output()))
                .toList();
        return new Contract(operation, fields(operation.input()), fields(operation.output()), schemas);
    }

    private static List<Field> fields(JsonNode schema) {
        Set<String> required =
                schema.path("required").valueStream().map(Json::text).collect(Collectors.toSet());
        return schema.path("properties").properties().stream()
                .limit(MAX_FIELDS)
                .map(field -> new Field(field.getKey(), type(field.getValue()), required.contains(field.getKey())))
                .toList();
    }

    private static String type(JsonNode schema) {
        JsonNode type = schema.path("type");
        String plain = type.isArray()
                ? type.valueStream()
                        .map(Json::text)
                        .filter(name -> !name.equals("null"))
                        .collect(Collectors.joining(" | "))
                : type.stringValue("");
        return schema.path("format").stringValue(plain);
    }
}
