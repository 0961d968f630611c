package io.servicewrapper.internal.web;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.Content;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.content.StepFileScope;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.http.FileHeaders;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.Part;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.POJONode;

/** Turns the files of a multipart request into input fields. The web server has parsed it, and deletes its files. */
final class MultipartInputReader {
    private final RunLimits limits;

    MultipartInputReader(RunLimits limits) {
        this.limits = limits;
    }

    /** Whether the field, or each of its items, is a {@code file} or a {@code content}. */
    static boolean takesUpload(SchemaOutline field) {
        return field.itemsOrSelf().isFile() || field.itemsOrSelf().isContent();
    }

    /** The parts that have a file name. The others are among the request's parameters. */
    ObjectNode read(HttpServletRequest request, PayloadSchema shape, String operation) {
        try {
            return fields(files(request, operation), shape, operation);
        } catch (IOException | UncheckedIOException e) {
            throw new FailureException(UploadErrorResolver.failure(e, operation));
        }
    }

    private static List<Part> files(HttpServletRequest request, String operation) throws IOException {
        try {
            // A browser sends a file input that was left blank as an empty part with an empty name.
            return request.getParts().stream()
                    .filter(part -> part.getSubmittedFileName() != null)
                    .filter(part ->
                            part.getSize() > 0 || !part.getSubmittedFileName().isEmpty())
                    .toList();
        } catch (ServletException | IllegalStateException e) {
            throw new FailureException(UploadErrorResolver.failure(e, operation));
        }
    }

    private ObjectNode fields(List<Part> parts, PayloadSchema shape, String operation) {
        ObjectNode fields = Json.object();
        Map<String, List<String>> texts = new LinkedHashMap<>();
        Set<DocumentFault> faults = new LinkedHashSet<>();
        long textBytes = 0;
        for (Part part : parts) {
            String name = part.getName();
            SchemaOutline field = shape.outline().field(name);
            if (!shape.outline().names().contains(name)) {
                faults.add(new DocumentFault(name, "is an uploaded file, but no field of that name is declared"));
                continue;
            }
            textBytes += field.itemsOrSelf().isFile() ? 0 : part.getSize();
            if (textBytes > limits.inputBytes()) {
                throw limits.inputTooLarge("The text uploaded to " + operation);
            }
            try {
                if (!takesUpload(field)) {
                    texts.computeIfAbsent(name, key -> new ArrayList<>())
                            .add(content(part).text());
                } else if (field.types().contains("array")) {
                    fields.withArrayProperty(name).add(value(part, field.items()));
                } else if (fields.replace(name, value(part, field)) != null) {
                    faults.add(new DocumentFault(name, "takes one file, but got several"));
                }
            } catch (OperationException e) {
                faults.add(new DocumentFault(name, "is not text in UTF-8, or in the charset of its Content-Type"));
            }
        }
        if (!faults.isEmpty()) {
            throw ErrorCode.INVALID_INPUT.exception("Invalid input of " + operation, List.copyOf(faults));
        }
        return fields.setAll(shape.coerce(texts));
    }

    private static JsonNode value(Part part, SchemaOutline field) {
        // Wrap it in a descriptor, so that text which looks like a reference is not resolved as one.
        return field.isFile()
                ? new POJONode(content(part))
                : Json.object()
                        .put("type", "inline")
                        .put("content", content(part).text());
    }

    private static Content content(Part part) {
        Content.Source source = () -> {
            InputStream stream = part.getInputStream();
            StepFileScope.current().ifPresent(step -> step.closeAfterStep(stream));
            return stream;
        };
        String disposition = requireNonNullElse(part.getHeader("Content-Disposition"), "");
        // Clients send this type for whatever they do not know, and the name may tell more.
        String type = ContentTypes.BINARY.equals(part.getContentType()) ? null : part.getContentType();
        return Content.of(source, part.getSize())
                .withFilename(FileHeaders.uploadedName(disposition).orElse(null))
                .withContentType(type);
    }
}
