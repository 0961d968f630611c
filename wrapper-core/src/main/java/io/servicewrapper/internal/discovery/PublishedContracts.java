package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.EndlessCallCheck;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.SchemaKeywords;
import io.servicewrapper.internal.run.SecretRedactor;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What a service tells others of its contracts. It is built from chosen parts, so nothing of how they run is in it. */
final class PublishedContracts {

    private PublishedContracts() {}

    /** Contracts too large for an announcement go without their schemas, and so are not checked. */
    static List<OperationInfo> of(OperationRegistry operations) {
        List<OperationInfo> whole =
                operations.all().stream().map(each -> of(each, operations)).toList();
        return StoredJson.bytes(whole).length <= ServiceAnnouncement.MAX_BYTES / 2
                ? whole
                : whole.stream()
                        .map(each -> new OperationInfo(
                                each.name(),
                                "",
                                each.isDefault(),
                                each.mutates(),
                                Json.object(),
                                Json.object(),
                                each.cookbook(),
                                List.of()))
                        .toList();
    }

    private static OperationInfo of(Operation operation, OperationRegistry operations) {
        Contract contract = operation.contract();
        JsonNode input = contract.input().schema();
        if (!contract.sensitiveInputFields().isEmpty()) {
            input = input.deepCopy();
            hideValues(input);
        }
        return new OperationInfo(
                contract.name(),
                contract.description(),
                contract.isDefault() || isOnlyOneBesideCookbooks(operation, operations),
                writes(operation, operations, new HashSet<>()),
                input,
                contract.output().schema(),
                operation.cookbook().isPresent(),
                operation.cookbook().stream()
                        .flatMap(shipped -> EndlessCallCheck.certainTasks(shipped.cookbook()))
                        .flatMap(task -> Stream.ofNullable(task.operation())
                                .map(name -> new OperationInfo.Call(task.service(), name)))
                        .distinct()
                        .toList());
    }

    /** A reader of 0.1.0 counts the cookbooks too, and would find no default where the service has one. */
    private static boolean isOnlyOneBesideCookbooks(Operation operation, OperationRegistry operations) {
        return operations.all().size() > 1
                && operations
                        .find(null)
                        .filter(found -> found.name().equals(operation.name()))
                        .isPresent();
    }

    /** A cookbook writes if one of its steps says so, or calls an operation of this service that writes. */
    private static boolean writes(Operation operation, OperationRegistry operations, Set<String> seen) {
        Cookbook steps = operation.cookbook().map(ShippedCookbook::cookbook).orElse(null);
        if (steps == null) {
            return Objects.equals(operation.contract().mutates(), true);
        }
        return seen.add(operation.name())
                && (steps.showsWrite()
                        || steps.tasksFrom(0)
                                .filter(task -> task.service().equals(operations.service()))
                                .flatMap(task -> operations.find(task.operation()).stream())
                                .anyMatch(called -> writes(called, operations, seen)));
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
