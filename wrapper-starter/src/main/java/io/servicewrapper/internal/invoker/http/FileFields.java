package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.operation.contract.SchemaOutline;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Finds the {@code file} and {@code content} fields of a contract. */
public final class FileFields {
    private FileFields() {}

    /** Whether a {@code file} field is declared at any depth. */
    public static boolean anyIn(SchemaOutline outline) {
        return anyIn(outline, new HashSet<>());
    }

    private static boolean anyIn(SchemaOutline outline, Set<List<JsonNode>> seen) {
        return seen.add(outline.parts())
                && (outline.isFile()
                        || anyIn(outline.items(), seen)
                        || outline.names().stream().anyMatch(name -> anyIn(outline.field(name), seen)));
    }

    /** The name of the {@code file} field, if there is exactly one. */
    public static Optional<String> single(SchemaOutline fields) {
        List<String> files = fields.fileNames();
        return files.size() == 1 ? Optional.of(files.get(0)) : Optional.empty();
    }
}
