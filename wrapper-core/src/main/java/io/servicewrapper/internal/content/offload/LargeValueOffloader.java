package io.servicewrapper.internal.content.offload;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.content.StepFileScope;
import io.servicewrapper.internal.cookbook.LargeValueSource;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.BlockingCacheLoader;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.internal.support.JsonTreeCache;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Function;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Replaces large values with descriptors, and reads them back. */
public final class LargeValueOffloader implements LargeValueSource {

    private static final int MAX_FIELD_BYTES = 1 << 20;

    /** A large field with more long texts than this is stored once, and not text by text. */
    private static final int MAX_TEXTS = 16;

    private final ContentResolver contents;
    private final int threshold;
    private final RunLimits limits;

    /** A loop may look into one stored value for each of its items. */
    private final Cache<String, JsonNode> opened = JsonTreeCache.create(Function.identity());

    public LargeValueOffloader(ContentResolver contents, int threshold, RunLimits limits) {
        this.contents = contents;
        this.threshold = threshold;
        this.limits = limits;
    }

    @Override
    public JsonNode offload(JsonNode output, String workflowId, String stepId) {
        if (!JsonSizeEstimator.exceeds(output, Math.min(threshold, MAX_FIELD_BYTES))) {
            return output;
        }
        try (StepFileScope step = StepFileScope.enter(workflowId, stepId)) {
            return output.isObject() && !DescriptorFormat.isMarked(output)
                    ? JsonTreeRewriter.map(output, (name, value) -> field(value))
                    : field(output);
        }
    }

    @Override
    public JsonNode store(JsonNode value, String workflowId, String stepId) {
        try (StepFileScope step = StepFileScope.enter(workflowId, stepId)) {
            return store(value);
        }
    }

    @Override
    public JsonNode storeFile(String text, String workflowId, String stepId) {
        try (StepFileScope step = StepFileScope.enter(workflowId, stepId)) {
            return contents.store(textFile(text)).toJson();
        }
    }

    @Override
    public String readText(JsonNode file) {
        try {
            return readText(file, new FetchBudget(limits));
        } catch (OperationException e) {
            throw new FailureException(Failure.reported(e));
        }
    }

    String readText(JsonNode file, FetchBudget budget) {
        Content content = contents.resolve(file);
        return Content.of(read(content, budget))
                .withFilename(content.filename().orElse(null))
                .withContentType(content.contentType().orElse(null))
                .text();
    }

    private static Content textFile(String text) {
        return Content.of(text).withFilename("content.txt").withContentType("text/plain");
    }

    private JsonNode field(JsonNode value) {
        boolean whole = JsonSizeEstimator.exceeds(value, MAX_FIELD_BYTES) && countTexts(value) > MAX_TEXTS;
        JsonNode rest = whole ? value : texts(value);
        return JsonSizeEstimator.exceeds(rest, MAX_FIELD_BYTES) ? store(rest) : rest;
    }

    private JsonNode texts(JsonNode value) {
        if (isLongText(value)) {
            return store(value);
        }
        if (DescriptorFormat.isMarked(value) && DescriptorFormat.isDescriptor(value)) {
            // A descriptor's own fields must stay text, so a long inline one becomes a file.
            try {
                return isLongText(value.path("content"))
                        ? contents.store(contents.resolve(value)).toJson()
                        : value;
            } catch (OperationException e) {
                // Treat a broken descriptor as plain data, so that only the step that reads it fails.
                return JsonTreeRewriter.map(value, (name, child) -> texts(child));
            }
        }
        return JsonTreeRewriter.map(value, (name, child) -> texts(child));
    }

    private long countTexts(JsonNode value) {
        return isLongText(value)
                ? 1
                : value.valueStream().mapToLong(this::countTexts).sum();
    }

    private boolean isLongText(JsonNode value) {
        return value.isString() && JsonSizeEstimator.utf8(value.stringValue()) > threshold;
    }

    private JsonNode store(JsonNode value) {
        // An unpaired surrogate cannot be encoded in UTF-8. Only JSON can keep it, as an escape.
        boolean text = value.isString() && !hasLoneSurrogate(value.stringValue());
        Content content = text
                ? textFile(value.stringValue())
                : Content.of(Json.bytes(value)).withFilename("content.json").withContentType("application/json");
        return Json.shallowCopy(contents.store(content).toJson())
                .put(DescriptorFormat.OFFLOADED, text ? DescriptorFormat.TEXT : DescriptorFormat.JSON);
    }

    private static boolean hasLoneSurrogate(String text) {
        for (int i = 0; i < text.length(); ) {
            int codePoint = text.codePointAt(i);
            if (codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE) {
                return true;
            }
            i += Character.charCount(codePoint);
        }
        return false;
    }

    @Override
    public JsonNode open(JsonNode value) {
        if (!DescriptorFormat.isOffloaded(value)) {
            return value;
        }
        if (!value.path(DescriptorFormat.OFFLOADED).asString("").equals(DescriptorFormat.JSON)) {
            return StringNode.valueOf(new String(read(value, new FetchBudget(limits)), UTF_8));
        }
        return BlockingCacheLoader.get(opened, Json.text(value), key -> {
            byte[] bytes = read(value, new FetchBudget(limits));
            try {
                return Json.read(bytes);
            } catch (JacksonException e) {
                throw ErrorCode.CONTENT_CORRUPT.exception(
                        value.path("storage_ref").asString("The content") + " is marked as JSON, and is none");
            }
        });
    }

    @Override
    public JsonNode expand(JsonNode value) {
        return expand(value, new FetchBudget(limits), 0);
    }

    private JsonNode expand(JsonNode value, FetchBudget budget, int depth) {
        return JsonTreeRewriter.map(open(value, budget, depth), (name, child) -> expand(child, budget, depth + 1));
    }

    /** As {@link #open(JsonNode)}, counted against one input's limit. The depth stops a value that holds itself. */
    JsonNode open(JsonNode value, FetchBudget budget, int depth) {
        if (depth > 2 * limits.jsonDepth()) {
            throw limits.jsonTooDeep("The resolved input");
        }
        if (!DescriptorFormat.isOffloaded(value)) {
            return value;
        }
        budget.require(value.path("size").longValue(0));
        JsonNode original = open(value);
        budget.spend(JsonSizeEstimator.of(original, limits.inputBytes()) - (original.isString() ? 2 : 0));
        return original;
    }

    /** The bytes of a source. One that is past the limit is refused before, or at the latest while, it is read. */
    byte[] read(Object source, FetchBudget budget) {
        try {
            Content content = contents.resolve(source);
            budget.require(content.size().orElse(0));
            try (InputStream in = content.openStream()) {
                byte[] bytes = in.readNBytes((int) Math.min(budget.left() + 1, Integer.MAX_VALUE));
                budget.spend(bytes.length);
                return bytes;
            }
        } catch (OperationException e) {
            throw new FailureException(Failure.reported(e));
        } catch (IOException e) {
            throw new StorageException("Stored content could not be read: " + e, e);
        }
    }
}
