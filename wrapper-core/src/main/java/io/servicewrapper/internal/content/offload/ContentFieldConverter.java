package io.servicewrapper.internal.content.offload;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.BinaryNode;
import tools.jackson.databind.node.POJONode;
import tools.jackson.databind.node.StringNode;

/**
 * Gives an operation's fields the form that their types promise. Between here and an invoker, a file is a
 * {@link POJONode} that holds a {@link Content}.
 */
public final class ContentFieldConverter {

    private static final Set<String> TEMP_FILE_KEYS = Set.of("temp_path", "filename", "content_type");

    private final ContentResolver contents;
    private final LargeValueOffloader offloader;
    private final Path tempDir;
    private final RunLimits limits;

    public ContentFieldConverter(
            ContentResolver contents, LargeValueOffloader offloader, Path tempDir, RunLimits limits) {
        this.contents = contents;
        this.offloader = offloader;
        this.tempDir = tempDir;
        this.limits = limits;
    }

    /** Before validation: reads offloaded values, and whatever a {@code content} or {@code string} field takes as text. */
    public JsonNode readTexts(JsonNode input, SchemaOutline outline) {
        return readTexts(input, outline, new FetchBudget(limits), 0);
    }

    private JsonNode readTexts(JsonNode written, SchemaOutline outline, FetchBudget budget, int depth) {
        JsonNode given = written.isNull() && hasDefault(outline) ? outline.defaultValue() : written;
        if (!given.isObject()
                && !given.isArray()
                && !(given.isString() && DescriptorFormat.isReference(given.stringValue()))) {
            return given;
        }
        if (outline.isFile()) {
            return withOwnText(given, budget, depth);
        }
        JsonNode value = withOwnText(offloader.open(given, budget, depth), budget, depth);
        boolean offloadedText = value.isString() && !given.isString();
        boolean asContent =
                outline.isContent() && !offloadedText && (value.isString() || DescriptorFormat.isDescriptor(value));
        if (asContent || (DescriptorFormat.isMarked(value) && outline.types().equals(List.of("string")))) {
            return StringNode.valueOf(offloader.readText(value, budget));
        }
        return JsonTreeRewriter.map(
                withDefaults(value, outline),
                (name, child) -> readTexts(child, below(outline, name), budget, depth + 1));
    }

    /** A default may be a reference or a descriptor too, so it must be in place before texts are read. */
    private static JsonNode withDefaults(JsonNode value, SchemaOutline outline) {
        JsonNode filled = value;
        for (String name : outline.names()) {
            if (value.isObject() && !value.has(name) && hasDefault(outline.field(name))) {
                filled = Json.shallowCopy(filled).set(name, outline.field(name).defaultValue());
            }
        }
        return filled;
    }

    private static boolean hasDefault(SchemaOutline outline) {
        return !Json.absent(outline.defaultValue());
    }

    /** An older or a corrupt inline descriptor is plain data on the way, so its text may have been offloaded. */
    private JsonNode withOwnText(JsonNode value, FetchBudget budget, int depth) {
        JsonNode content = value.path("content");
        return DescriptorFormat.isOffloaded(content)
                        && (DescriptorFormat.isMarked(value)
                                || value.path("type").asString("").equals("inline"))
                ? Json.shallowCopy(value).set("content", offloader.open(content, budget, depth))
                : value;
    }

    /** After validation: makes each {@code file} field a lazy {@link Content}. */
    public JsonNode openFiles(JsonNode value, SchemaOutline outline) {
        if (outline.isFile()) {
            return value.isNull() || value.isPojo() ? value : new POJONode(lazy(value));
        }
        return outline.isEmpty()
                ? value
                : JsonTreeRewriter.map(value, (name, child) -> openFiles(child, below(outline, name)));
    }

    /** Short text gets the name and the type that it would have if it were long enough to be offloaded. */
    private Content lazy(JsonNode value) {
        Content content = contents.resolve(value);
        boolean text = value.isString()
                ? !DescriptorFormat.isReference(value.stringValue())
                : DescriptorFormat.isInlineText(value);
        return text && content.contentType().isEmpty()
                ? content.withFilename(content.filename().orElse("content.txt")).withContentType(ContentTypes.TEXT)
                : content;
    }

    /** As {@link #storeFiles}. An output that is wholly a temporary file fills the only {@code file} field. */
    public JsonNode storeOutput(JsonNode output, SchemaOutline outline) {
        if (output.path("temp_path").isString()
                && TEMP_FILE_KEYS.containsAll(output.propertyNames())
                && !outline.names().contains("temp_path")
                && outline.fileNames().size() == 1) {
            return Json.shallowCopy(output)
                    .retain(outline.names())
                    .set(outline.fileNames().get(0), file(output));
        }
        return storeFiles(output, outline);
    }

    /** Before validation: stores the files of an output, and puts their descriptors in their place. */
    public JsonNode storeFiles(JsonNode value, SchemaOutline outline) {
        if (value instanceof POJONode node && node.getPojo() instanceof Content content) {
            return contents.store(content).toJson();
        }
        if (value instanceof BinaryNode bytes) {
            return contents.store(Content.of(bytes.binaryValue())).toJson();
        }
        if (outline.isFile() && !value.isNull()) {
            return file(value);
        }
        return JsonTreeRewriter.map(value, (name, child) -> storeFiles(child, below(outline, name)));
    }

    private JsonNode file(JsonNode value) {
        if (value.path("temp_path").isString()) {
            Path file = insideTempDir(value.path("temp_path").stringValue());
            return contents.createDescriptorFromFile(
                            file,
                            value.path("filename").stringValue(null),
                            value.path("content_type").stringValue(null),
                            true)
                    .toJson();
        }
        if (value.isString() && !DescriptorFormat.isReference(value.stringValue())) {
            return contents.store(Content.of(value.stringValue())).toJson();
        }
        return value.isString() || DescriptorFormat.isDescriptor(value)
                ? contents.normalizeToDescriptor(value).toJson()
                : value;
    }

    private Path insideTempDir(String given) {
        try {
            Path file = tempDir.resolve(given);
            // Refuse a path outside the folder in the same way whether or not it exists, so that a caller cannot probe
            // for files.
            Path existing = file;
            while (existing.getParent() != null && !Files.exists(existing)) {
                existing = existing.getParent();
            }
            Path real = existing.toRealPath().resolve(existing.relativize(file)).normalize();
            if (real.startsWith(tempDir.toRealPath())
                    && (existing.equals(file) || !Files.exists(real, LinkOption.NOFOLLOW_LINKS))) {
                return real;
            }
        } catch (IOException | InvalidPathException e) {
            // Refuse the path below: if it cannot be resolved, it is not known to be inside the folder.
        }
        throw ErrorCode.CONTENT_FORBIDDEN.exception("The temp_path " + given + " is not inside " + tempDir
                + ", the folder set by wrapper.content.temp-dir");
    }

    private static SchemaOutline below(SchemaOutline outline, @Nullable String name) {
        return outline.isEmpty() ? outline : name == null ? outline.items() : outline.field(name);
    }
}
