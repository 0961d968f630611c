package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Makes shapes from field maps. */
public final class FieldMapSchemas {
    /** Marks an object, derived from a Java type, that has more fields than can be listed. */
    public static final String OPEN = "x-open";

    /** An input that declares nothing. */
    public static final PayloadSchema ANY_OBJECT = compile(Map.of());

    /** An output that declares nothing. */
    public static final PayloadSchema ANY_VALUE = new CompiledPayloadSchema(Json.object(), value -> List.of());

    private FieldMapSchemas() {}

    /**
     * The shape of an object with these fields, written as in operations.json.
     *
     * @throws SetupException if the field map has faults
     */
    public static PayloadSchema of(JsonNode fieldMap) {
        return of(fieldMap, false);
    }

    /** As {@link #of(JsonNode)}. The schema of an {@code open} object says that it has other fields too. */
    public static PayloadSchema of(JsonNode fieldMap, boolean open) {
        List<DocumentFault> faults = new ArrayList<>();
        Map<String, ContractField> fields =
                FieldMapReader.fields(new JsonObjectReader(fieldMap, ValuePath.ROOT, faults));
        if (!faults.isEmpty()) {
            throw new SetupException(
                    faults.stream().map(DocumentFault::toString).toList());
        }
        return compile(fields, open);
    }

    static PayloadSchema compile(Map<String, ContractField> fields) {
        return compile(fields, false);
    }

    private static PayloadSchema compile(Map<String, ContractField> fields, boolean open) {
        ContractField whole = new ContractField(
                FieldType.OBJECT,
                true,
                Json.object().put(OPEN, open),
                MissingNode.getInstance(),
                NumberRange.OPEN,
                null,
                null,
                fields);
        return new CompiledPayloadSchema(
                FieldSchemaWriter.of(whole, false), FieldSchemaWriter.of(whole, true), value -> {
                    if (!value.isObject()) {
                        return List.of(ValuePath.ROOT.fault("must be an object, but is " + Json.kind(value)));
                    }
                    List<DocumentFault> faults = new ArrayList<>();
                    whole.check(value, ValuePath.ROOT, faults);
                    return faults;
                });
    }
}
