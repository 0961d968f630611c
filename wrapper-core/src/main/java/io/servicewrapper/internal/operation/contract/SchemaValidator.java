package io.servicewrapper.internal.operation.contract;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaException;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.SpecificationVersion;
import com.networknt.schema.path.NodePath;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import tools.jackson.databind.JsonNode;

/** Checks values against a JSON Schema that a user wrote. */
final class SchemaValidator {
    private static final SpecificationVersion VERSION = SpecificationVersion.DRAFT_2020_12;
    private static final Schema META = registry(false).getSchema(SchemaLocation.of(VERSION.getDialectId()));

    private final Schema schema;

    /** Compiles the schema, or throws a {@link SetupException} that says why it cannot be used. */
    SchemaValidator(JsonNode source) {
        List<DocumentFault> faults = validate(META, source);
        if (!faults.isEmpty()) {
            throw new SetupException(faults.stream()
                    .map(each -> "is no valid JSON Schema 2020-12: " + each)
                    .toList());
        }
        try {
            schema = registry(true).getSchema(source);
            schema.initializeValidators();
            // References and defaults that lead back to themselves show only when they are followed.
            schema.validate(DefaultValueFiller.fill(SchemaOutline.of(source), Json.object()));
        } catch (PatternSyntaxException e) {
            throw new SetupException(FieldMapReader.describe(e));
        } catch (SchemaException e) {
            if (String.valueOf(e.getMessage()).contains("load dialect")) {
                throw new SetupException(
                        "has a \"$schema\" that is not known, and nothing is fetched. Remove it, or set it to "
                                + VERSION.getDialectId() + ".");
            }
            throw new SetupException(
                    e.getCause() instanceof PatternSyntaxException cause
                            ? FieldMapReader.describe(cause)
                            : "cannot be compiled: " + e.getMessage()
                                    + ". A $ref must lead into the schema or to a file in conn-config; nothing is fetched.");
        } catch (StackOverflowError e) {
            throw new SetupException(
                    "has a $ref or a default that leads back to itself without end. Break the circle.");
        }
    }

    private static SchemaRegistry registry(boolean assertFormats) {
        SchemaRegistryConfig config = SchemaRegistryConfig.builder()
                .formatAssertionsEnabled(assertFormats)
                .locale(Locale.ROOT)
                .regularExpressionFactory(text -> {
                    Pattern pattern = Pattern.compile(text);
                    return value -> pattern.matcher(value).find();
                })
                .build();
        return SchemaRegistry.withDefaultDialect(
                VERSION,
                builder -> builder.schemaRegistryConfig(config)
                        .schemaLoader(loader -> loader.fetchRemoteResources(false)));
    }

    List<DocumentFault> validate(JsonNode value) {
        return validate(schema, value);
    }

    private static List<DocumentFault> validate(Schema against, JsonNode value) {
        List<DocumentFault> faults = new ArrayList<>();
        findOutOfRange(value, ValuePath.ROOT, faults);
        return faults.isEmpty()
                ? against.validate(value).stream()
                        .map(SchemaValidator::fault)
                        .distinct()
                        .toList()
                : faults;
    }

    private static void findOutOfRange(JsonNode value, ValuePath place, List<DocumentFault> faults) {
        if (value.isObject()) {
            value.properties().forEach(each -> findOutOfRange(each.getValue(), place.field(each.getKey()), faults));
        } else if (value.isArray()) {
            for (int i = 0; i < value.size(); i++) {
                findOutOfRange(value.path(i), place.item(i), faults);
            }
        } else if (JsonValueChecks.isOutOfRange(value)) {
            faults.add(place.fault(JsonValueChecks.OUT_OF_RANGE));
        }
    }

    private static DocumentFault fault(com.networknt.schema.Error error) {
        NodePath location = error.getInstanceLocation();
        ValuePath place = ValuePath.ROOT;
        for (int i = 0; i < location.getNameCount(); i++) {
            place = location.getElement(i) instanceof Integer index
                    ? place.item(index)
                    : place.field(location.getName(i));
        }
        return switch (String.valueOf(error.getKeyword())) {
            case "required" -> place.field(error.getProperty()).fault("is required");
            case "dependentRequired" ->
                place.field(String.valueOf(error.getArguments()[0]))
                        .fault("is required when \"" + error.getArguments()[1] + "\" is given");
            case "additionalProperties", "unevaluatedProperties" ->
                place.field(error.getProperty()).fault("is not allowed");
            default -> place.fault(error.getMessage());
        };
    }
}
