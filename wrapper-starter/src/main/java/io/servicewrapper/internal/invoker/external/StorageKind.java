package io.servicewrapper.internal.invoker.external;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.POJONode;

/** {@code storage}: one action on one of the buckets that references may read. */
public final class StorageKind implements ExternalKind {

    private static final List<String> ACTIONS = List.of("put", "get", "list", "delete", "presign");
    private static final int WEEK_SECONDS = 7 * 24 * 3600;

    /** The part of a bucket that an operation works in. Keys in its input and output start after the prefix. */
    private record Area(String bucket, String prefix) {

        /** Throws {@code CONTENT_FORBIDDEN} for a key that could lead out of the area. */
        ContentResolver.Location at(String key) {
            return ContentResolver.parseReference("minio://" + bucket + "/" + prefix + key);
        }
    }

    private final ObjectStore store;
    private final ContentResolver contents;
    private final String contentBucket;
    private final Set<String> allowed = new TreeSet<>();

    public StorageKind(ObjectStore store, ContentResolver contents, String contentBucket, List<String> otherBuckets) {
        this.store = store;
        this.contents = contents;
        this.contentBucket = contentBucket;
        allowed.add(contentBucket);
        allowed.addAll(otherBuckets);
    }

    @Override
    public String type() {
        return "storage";
    }

    @Override
    public OperationInvoker invoker(ExternalSpec spec) {
        spec.keys("type", "action", "bucket", "prefix", "max_objects", "expires_in", "mapping");
        String action = spec.choice("action", ACTIONS, null);
        if (action.equals("put") || action.equals("delete")) {
            spec.impliesMutation();
        }
        Area area = area(spec);
        int maxObjects = spec.number("max_objects", 1000, 1, 100_000);
        Duration validity = Duration.ofSeconds(spec.number("expires_in", 3600, 1, WEEK_SECONDS));
        ExternalSpec mapping = JsonMapping.section(spec);
        JsonMapping toRequest = JsonMapping.input(mapping, "input");
        JsonMapping output = JsonMapping.output(mapping, "output");
        return (input, call) -> {
            Request request = new Request(toRequest.apply(input), spec.describe(call));
            JsonNode result;
            try {
                result = switch (action) {
                    case "put" -> put(area, request);
                    case "get" -> describe(area, request.key());
                    case "list" -> list(area, request.text("prefix").orElse(""), maxObjects);
                    case "delete" -> delete(area, request.key());
                    default -> presign(area, request.key(), validity);
                };
            } catch (IllegalArgumentException e) {
                throw ErrorCode.CONTENT_FORBIDDEN.exception(
                        "The store refuses the key of " + request.operation() + ": " + e.getMessage());
            }
            return output.apply(result);
        };
    }

    private Area area(ExternalSpec spec) {
        Area area = new Area(
                requireNonNullElse(spec.text("bucket"), contentBucket), requireNonNullElse(spec.text("prefix"), ""));
        if (!allowed.contains(area.bucket())) {
            spec.faultOnce(
                    "bucket",
                    "is not one of " + allowed + ". Name one, or list it in wrapper.content.allowed-buckets.");
        }
        if (JsonPathParser.isPath(spec.written("prefix")) || !area.prefix().matches("((?!\\.\\.?/)[^/\\\\]+/)*")) {
            spec.faultOnce("prefix", "must be a constant that names a folder, such as \"invoices/2026/\".");
        }
        return area;
    }

    private JsonNode put(Area area, Request request) throws IOException {
        ContentResolver.Location location = writable(area, request.key());
        JsonNode given = request.fields().path("content");
        if (!(given.isPojo() || given.isString() || ContentResolver.isDescriptor(given))) {
            throw request.invalid("content", "must be text or a file, but is " + Json.kind(given));
        }
        Content content = contents.resolve(given instanceof POJONode file ? file.getPojo() : given);
        // Text gets text/plain by default, so prefer the type that the key's extension implies.
        String type = request.text("content_type")
                .or(() -> content.contentType().filter(own -> !own.equals(ContentTypes.TEXT)))
                .or(() -> ContentTypes.ofName(location.key()))
                .or(content::contentType)
                .orElse(ContentTypes.BINARY);
        if (!type.matches("[!-~]+/[ -~]+")) {
            throw request.invalid("content_type", "must be a media type, such as text/plain");
        }
        // Copy to a file first. That gives the length, and a broken source fails before any object is replaced.
        Path spool = Files.createTempFile("wrapper-put", null);
        try {
            try (InputStream in = content.openStream();
                    OutputStream out = Files.newOutputStream(spool)) {
                in.transferTo(out);
            }
            try (InputStream in = Files.newInputStream(spool)) {
                store.put(location.bucket(), location.key(), in, Files.size(spool), type);
            }
        } finally {
            Files.deleteIfExists(spool);
        }
        return describe(area, request.key());
    }

    private JsonNode describe(Area area, String key) {
        JsonNode file = contents.getMetadata(area.at(key).reference()).toJson();
        return Json.object().put("key", key).set("size", file.path("size")).set("file", file);
    }

    private JsonNode list(Area area, String prefix, int max) {
        String inFolder =
                area.at(prefix.substring(0, prefix.lastIndexOf('/') + 1) + "x").key();
        List<StoredObject> found;
        try (Stream<StoredObject> all = store.list(area.bucket(), inFolder.substring(0, inFolder.length() - 1))) {
            found = all.filter(object -> object.key().startsWith(area.prefix() + prefix))
                    .limit(max + 1L)
                    .toList();
        }
        ObjectNode output = Json.object();
        ArrayNode objects = output.putArray("objects");
        found.stream()
                .limit(max)
                .sorted(Comparator.comparing(StoredObject::key))
                .forEach(object -> objects.addObject()
                        .put("key", object.key().substring(area.prefix().length()))
                        .put("size", object.size())
                        .put("modified", object.modified().toString()));
        return output.put("truncated", found.size() > max);
    }

    private JsonNode delete(Area area, String key) {
        ContentResolver.Location location = writable(area, key);
        store.delete(location.bucket(), location.key());
        return Json.object().put("key", key);
    }

    private JsonNode presign(Area area, String key, Duration validity) {
        Instant expiry = Instant.now().truncatedTo(ChronoUnit.SECONDS).plus(validity);
        try {
            URI link = contents.presign(area.at(key).reference(), validity);
            return Json.object().put("url", link.toString()).put("expires_at", expiry.toString());
        } catch (UnsupportedOperationException e) {
            throw ErrorCode.CONTENT_FORBIDDEN.exception(String.valueOf(e.getMessage()));
        }
    }

    private ContentResolver.Location writable(Area area, String key) {
        ContentResolver.Location location = area.at(key);
        if (location.bucket().equals(contentBucket)
                && location.key().toLowerCase(Locale.ROOT).startsWith("content/")) {
            throw ErrorCode.CONTENT_FORBIDDEN.exception(
                    location.reference() + " is among the files of runs, under content/. Choose another key");
        }
        return location;
    }

    /** The input, after its mapping. */
    private record Request(JsonNode fields, String operation) {

        String key() {
            return text("key").orElseThrow(() -> invalid("key", "is required"));
        }

        Optional<String> text(String name) {
            JsonNode value = fields.path(name);
            if (!Json.absent(value) && !value.isString() && !value.isNumber()) {
                throw invalid(name, "must be text, but is " + Json.kind(value));
            }
            return Json.absent(value) ? Optional.empty() : Optional.of(Json.text(value));
        }

        FailureException invalid(String name, String problem) {
            return ErrorCode.INVALID_INPUT.exception(
                    "Invalid input of " + operation, List.of(new DocumentFault(name, problem)));
        }
    }
}
