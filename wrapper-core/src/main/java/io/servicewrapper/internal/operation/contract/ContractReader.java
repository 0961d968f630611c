package io.servicewrapper.internal.operation.contract;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.RetryRule;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads one operation's entry in operations.json. */
final class ContractReader {
    private static final Set<String> KEYS = Set.of(
            "description",
            "handler",
            "endpoint",
            "method",
            "input",
            "output",
            "default",
            "mutates",
            "resource_type",
            "cache_ttl",
            "timeout_ms",
            "retry",
            "sensitive_input_fields",
            "external");

    /** Release 0.1.0 accepted these with any value, so neither a near miss nor a wrong value is a fault. */
    private static final Set<String> ADDED_KEYS = Stream.concat(
                    Stream.of("concurrency"), ApiDocumentation.KEYS.stream())
            .collect(Collectors.toUnmodifiableSet());

    /** Spellings from other tools, which are too far from ours to count as near misses. */
    private static final Map<String, String> MISTAKES = Map.of(
            "timeout", "timeout_ms", "timeoutMs", "timeout_ms", "sensitiveInputFields", "sensitive_input_fields");

    private final JsonObjectReader keys;
    private final SchemaFiles files;

    ContractReader(JsonObjectReader entry, SchemaFiles files) {
        this.keys = entry;
        this.files = files;
    }

    Contract read(String name, JsonNode securitySchemes) {
        keys.refuseNearMisses(KEYS, MISTAKES, ADDED_KEYS, Map.of());
        JsonNode external = keys.value("external", JsonNode::isObject, "an object with a \"type\"");
        PayloadSchema input = shape("input", FieldMapSchemas.ANY_OBJECT);
        Contract contract = new Contract(
                name,
                requireNonNullElse(keys.text("description"), ""),
                keys.text("handler"),
                keys.value("endpoint", each -> each.stringValue("").startsWith("/"), "a path that starts with \"/\"")
                        .stringValue(null),
                method(),
                keys.flag("default"),
                mutates(),
                keys.wholeNumber("cache_ttl", 0),
                keys.wholeNumber("timeout_ms", 1),
                RetryRule.read(keys),
                concurrency(),
                sensitiveFields(input),
                input,
                shape("output", FieldMapSchemas.ANY_VALUE),
                external.isObject() ? external : null,
                null,
                ApiDocumentation.read(keys, securitySchemes));
        return keys.has("method") ? contract.withStatedMethod(contract.method()) : contract;
    }

    /** Null if the entry does not say, which is not the same as false. */
    private @Nullable Boolean mutates() {
        boolean mutates = keys.flag("mutates");
        return keys.get("mutates").isBoolean() ? mutates : null;
    }

    private @Nullable Integer concurrency() {
        List<DocumentFault> faults = new ArrayList<>();
        Long limit = new JsonObjectReader(keys.object(), keys.place(), faults).wholeNumber("concurrency", 1);
        faults.forEach(fault -> keys.warn("concurrency", "is ignored, since it " + fault.message()));
        return limit == null ? null : (int) Math.min(limit, Integer.MAX_VALUE);
    }

    private String method() {
        String method = requireNonNullElse(keys.text("method"), "POST").toUpperCase(Locale.ROOT);
        if (!Contract.METHODS.contains(method)) {
            keys.fault("method", "must be one of " + Contract.METHODS);
        }
        return method;
    }

    private PayloadSchema shape(String side, PayloadSchema undeclared) {
        JsonNode written = keys.value(side, JsonNode::isObject, "a map of fields, or {\"schema\": ...}");
        ValuePath place = ValuePath.ROOT.field(side);
        if (written.isEmpty()) {
            return undeclared;
        }
        if (written.size() == 1 && written.has("schema")) {
            return schema(written.path("schema"), place.field("schema"), undeclared);
        }
        List<DocumentFault> faults = new ArrayList<>();
        List<DocumentFault> warnings = new ArrayList<>();
        Map<String, ContractField> fields =
                FieldMapReader.fields(new JsonObjectReader(written, place, faults, warnings));
        if (!faults.isEmpty() && BareSchemaDetector.isSchema(written)) {
            keys.child(side).warnOfUnknownKeys(BareSchemaDetector.KEYWORDS);
            return schema(written, place, undeclared);
        }
        if (faults.isEmpty() && BareSchemaDetector.resemblesSchema(written)) {
            keys.warn(
                    side,
                    "is read as a map of fields, one of which is named \"type\". Put a JSON Schema under \"schema\","
                            + " or write that field as {\"type\": {\"type\": ...}}");
        }
        keys.faults().addAll(faults);
        requireNonNull(keys.warnings()).addAll(warnings);
        return FieldMapSchemas.compile(fields);
    }

    private PayloadSchema schema(JsonNode written, ValuePath place, PayloadSchema undeclared) {
        try {
            JsonNode schema = SchemaBundler.of(written, files);
            return new CompiledPayloadSchema(schema, new SchemaValidator(schema)::validate);
        } catch (SetupException e) {
            e.problems().forEach(problem -> keys.faults().add(place.fault(problem)));
            return undeclared;
        }
    }

    private List<String> sensitiveFields(PayloadSchema input) {
        List<String> names = keys.value(
                        "sensitive_input_fields",
                        each -> each.isArray() && each.valueStream().allMatch(JsonNode::isString),
                        "an array of field names")
                .valueStream()
                .map(JsonNode::stringValue)
                .toList();
        SensitiveFieldCheck.nearMisses(names, input).forEach(message -> keys.fault("sensitive_input_fields", message));
        return names;
    }
}
