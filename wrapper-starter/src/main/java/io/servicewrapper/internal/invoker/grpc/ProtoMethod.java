package io.servicewrapper.internal.invoker.grpc;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.TypeRegistry;
import com.google.protobuf.util.JsonFormat;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A method's messages as JSON: protobuf's mapping, with the names of the .proto file and with numbers as numbers. */
final class ProtoMethod {
    private static final Set<String> WRAPPED_LONGS =
            Set.of("google.protobuf.Int64Value", "google.protobuf.UInt64Value");

    private final MethodDescriptor method;
    private final JsonFormat.Parser parser;
    private final JsonFormat.Printer printer;

    ProtoMethod(MethodDescriptor method, TypeRegistry types) {
        this.method = method;
        parser = JsonFormat.parser().usingTypeRegistry(types);
        printer = JsonFormat.printer()
                .usingTypeRegistry(types)
                .preservingProtoFieldNames()
                .alwaysPrintFieldsWithNoPresence()
                .omittingInsignificantWhitespace();
    }

    boolean streams() {
        return method.isServerStreaming();
    }

    DynamicMessage replyType() {
        return DynamicMessage.getDefaultInstance(method.getOutputType());
    }

    /** @throws FailureException {@code INVALID_INPUT}, with the fields at fault and none of their values */
    DynamicMessage request(JsonNode json) {
        return parse(json)
                .filter(DynamicMessage::isInitialized)
                .orElseThrow(() -> ErrorCode.INVALID_INPUT.exception(
                        "The input is no " + method.getInputType().getFullName(), faults(json)));
    }

    private Optional<DynamicMessage> parse(JsonNode json) {
        DynamicMessage.Builder message = DynamicMessage.newBuilder(method.getInputType());
        try {
            parser.merge(Json.MAPPER.writeValueAsString(json), message);
            return Optional.of(message.buildPartial());
        } catch (InvalidProtocolBufferException e) {
            // Drop the exception, because its message quotes the value.
            return Optional.empty();
        }
    }

    private List<DocumentFault> faults(JsonNode json) {
        List<DocumentFault> faults = new ArrayList<>();
        json.forEachEntry((name, value) -> {
            if (parse(Json.object().set(name, value)).isEmpty()) {
                faults.add(new DocumentFault(name, expectation(name)));
            }
        });
        return faults.isEmpty()
                ? List.of(new DocumentFault("", "a required field is missing, or two fields exclude each other"))
                : faults;
    }

    private String expectation(String name) {
        return method.getInputType().getFields().stream()
                .filter(field ->
                        field.getName().equals(name) || field.getJsonName().equals(name))
                .map(field -> "must be a valid " + (field.isRepeated() ? "repeated " : "") + typeName(field))
                .findFirst()
                .orElse("is no field of that message. Remove it, or choose the fields with mapping.input");
    }

    private static String typeName(FieldDescriptor field) {
        return switch (field.getJavaType()) {
            case MESSAGE -> field.getMessageType().getFullName();
            case ENUM -> field.getEnumType().getFullName();
            default -> field.getType().name().toLowerCase(Locale.ROOT);
        };
    }

    JsonNode reply(DynamicMessage message) {
        try {
            return withNumbers(Json.read(printer.print(message)), method.getOutputType());
        } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
            throw ErrorCode.INVALID_OUTPUT.exception(
                    "The reply of " + method.getFullName() + " has no JSON form. It holds"
                            + " a value out of range, or an Any whose type is not in the descriptors.");
        }
    }

    /** The mapping quotes 64-bit integers, which would then fail an {@code integer} output and every comparison. */
    private static JsonNode withNumbers(JsonNode json, Descriptor type) {
        if (WRAPPED_LONGS.contains(type.getFullName())) {
            return Json.read(json.asString());
        }
        if (json instanceof ObjectNode object && !type.getFullName().startsWith("google.protobuf.")) {
            for (FieldDescriptor field : type.getFields()) {
                JsonNode value = object.path(field.getName());
                if (value instanceof ObjectNode map && field.isMapField()) {
                    FieldDescriptor entry = field.getMessageType().findFieldByName("value");
                    map.properties().forEach(each -> each.setValue(withNumbers(each.getValue(), entry)));
                } else if (value instanceof ArrayNode list && field.isRepeated()) {
                    for (int i = 0; i < list.size(); i++) {
                        list.set(i, withNumbers(list.get(i), field));
                    }
                } else if (!value.isMissingNode()) {
                    object.set(field.getName(), withNumbers(value, field));
                }
            }
        }
        return json;
    }

    private static JsonNode withNumbers(JsonNode json, FieldDescriptor field) {
        return switch (field.getJavaType()) {
            case LONG -> Json.read(json.asString());
            case MESSAGE -> withNumbers(json, field.getMessageType());
            default -> json;
        };
    }
}
