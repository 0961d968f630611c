package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.SchemaKeywords;
import io.servicewrapper.internal.run.SecretRedactor;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What a service tells others of its contracts. It is built from chosen parts, so nothing of how they run is in it. */
final class PublishedContracts {

    private PublishedContracts() {}

    /** Contracts too large for an announcement go without their schemas, and so are not checked. */
    static List<OperationInfo> of(List<Contract> contracts) {
        List<OperationInfo> whole =
                contracts.stream().map(PublishedContracts::of).toList();
        return StoredJson.bytes(whole).length <= ServiceAnnouncement.MAX_BYTES / 2
                ? whole
                : whole.stream()
                        .map(each -> new OperationInfo(
                                each.name(), "", each.isDefault(), each.mutates(), Json.object(), Json.object()))
                        .toList();
    }

    private static OperationInfo of(Contract contract) {
        JsonNode input = contract.input().schema();
        if (!contract.sensitiveInputFields().isEmpty()) {
            input = input.deepCopy();
            hideValues(input);
        }
        return new OperationInfo(
                contract.name(),
                contract.description(),
                contract.isDefault(),
                Objects.equals(contract.mutates(), true),
                input,
                contract.output().schema());
    }

    /** Any value in the schema may be that of a sensitive field, or of an object around one. */
    private static void hideValues(JsonNode schema) {
        if (!(schema instanceof ObjectNode object)) {
            schema.forEach(PublishedContracts::hideValues);
            return;
        }
        object.remove(List.of("const", "enum", "examples", "example", SchemaKeywords.FALLBACK));
        if (object.hasNonNull("default")) {
            object.put("default", SecretRedactor.MARK);
        }
        for (Map.Entry<String, JsonNode> keyword : object.properties()) {
            if (SchemaKeywords.SCHEMA_MAPS.contains(keyword.getKey())) {
                keyword.getValue().forEach(PublishedContracts::hideValues);
            } else {
                hideValues(keyword.getValue());
            }
        }
    }
}
