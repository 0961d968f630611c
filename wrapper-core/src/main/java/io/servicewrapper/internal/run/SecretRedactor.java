package io.servicewrapper.internal.run;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/**
 * Replaces secrets wherever they have been copied, inside other text too. A value too short to be told from innocent
 * ones, such as {@code 7}, is replaced only under the names that it is known by.
 */
public final class SecretRedactor {

    public static final String MARK = "[REDACTED]";

    private static final int TELLING_LENGTH = 4;
    private static final JsonNode REDACTED = StringNode.valueOf(MARK);

    private final Map<String, Set<JsonNode>> byName = new HashMap<>();

    /** Keyed by how they begin, so that one pass over a text finds any of thousands. */
    private final Map<String, Set<String>> texts = new HashMap<>();

    /** @param secrets each as {@code {name, value}} */
    public SecretRedactor(List<JsonNode> secrets) {
        for (JsonNode secret : secrets) {
            byName.computeIfAbsent(secret.path("name").asString(""), name -> new HashSet<>())
                    .add(secret.path("value"));
            addTexts(secret.path("value"));
        }
    }

    private void addTexts(JsonNode value) {
        if (DescriptorFormat.isMarked(value)) {
            List.of("content", "storage_ref", "fingerprint").forEach(key -> addTexts(value.path(key)));
        } else if (value.isString() || value.isNumber()) {
            String text = Json.text(value);
            String quoted = Json.text(Json.array().add(text));
            // An error often quotes the JSON that it refused.
            for (String form : List.of(text, quoted.substring(2, quoted.length() - 2))) {
                if (form.length() >= TELLING_LENGTH) {
                    texts.computeIfAbsent(form.substring(0, TELLING_LENGTH), start -> new HashSet<>())
                            .add(form);
                }
            }
        } else {
            value.forEach(this::addTexts);
        }
    }

    public JsonNode redact(JsonNode value) {
        return redact(null, value);
    }

    public Failure redact(Failure failure) {
        return new Failure(
                failure.type(),
                redact(failure.code()),
                failure.status(),
                redact(failure.message()),
                failure.details().stream()
                        .map(this::redact)
                        .map(this::redactNames)
                        .toList(),
                failure.retryAfterMillis(),
                failure.foreign());
    }

    /** Only for errors. Elsewhere, names are what references and readers find values by. */
    private JsonNode redactNames(JsonNode value) {
        if (!value.isObject()) {
            return JsonTreeRewriter.map(value, (none, item) -> redactNames(item));
        }
        ObjectNode result = Json.object();
        value.forEachEntry((name, child) -> {
            String masked = redact(name);
            result.set(result.has(masked) ? masked + " " + result.size() : masked, redactNames(child));
        });
        return result;
    }

    private JsonNode redact(@Nullable String name, JsonNode value) {
        if (byName.getOrDefault(name, Set.of()).contains(value)) {
            return REDACTED;
        }
        if (value.isString()) {
            String text = redact(value.stringValue());
            return text.equals(value.stringValue()) ? value : StringNode.valueOf(text);
        }
        if (value.isNumber()) {
            return redact(Json.text(value)).equals(MARK) ? REDACTED : value;
        }
        String hash =
                DescriptorFormat.isMarked(value) ? value.path("fingerprint").stringValue("") : "";
        if (hash.matches("[0-9a-f]{64}") && endOfSecretAt(hash, 0) < hash.length()) {
            return JsonTreeRewriter.map(value, (key, child) -> redactAround(hash, key, child));
        }
        // An array's item is known by its position if a reference picked it.
        AtomicInteger position = new AtomicInteger();
        return JsonTreeRewriter.map(
                value, (key, child) -> redact(key == null ? Integer.toString(position.getAndIncrement()) : key, child));
    }

    /** A PIN occurs in a file's hash only by chance, and hiding it there would lose the file. */
    private JsonNode redactAround(String hash, @Nullable String name, JsonNode value) {
        String text = value.stringValue("");
        int at = text.indexOf(hash);
        return at < 0 || endOfSecretAt(text, 0) == text.length()
                ? redact(name, value)
                : StringNode.valueOf(redact(text.substring(0, at)) + hash + redact(text.substring(at + hash.length())));
    }

    private String redact(String text) {
        StringBuilder result = new StringBuilder();
        int hiddenUpTo = 0;
        for (int at = 0; at < text.length(); at++) {
            int end = endOfSecretAt(text, at);
            if (at >= hiddenUpTo) {
                result.append(end > at ? MARK : text.charAt(at));
            }
            hiddenUpTo = Math.max(hiddenUpTo, end);
        }
        return result.toString();
    }

    private int endOfSecretAt(String text, int at) {
        int end = at;
        for (String secret :
                texts.getOrDefault(text.substring(at, Math.min(text.length(), at + TELLING_LENGTH)), Set.of())) {
            end = text.startsWith(secret, at) ? Math.max(end, at + secret.length()) : end;
            // A text that was cut to size may end in the middle of a secret.
            if (text.endsWith("…") && secret.regionMatches(0, text, at, text.length() - 1 - at)) {
                end = text.length();
            }
        }
        return end;
    }

    /** Puts the originals back into a redacted copy. What has been edited in the copy since stays as edited. */
    public static JsonNode restore(JsonNode copy, JsonNode original) {
        if (copy.isString() && copy.stringValue().contains(MARK) && !original.isMissingNode()) {
            return original;
        }
        AtomicInteger position = new AtomicInteger();
        return JsonTreeRewriter.map(
                copy,
                (key, child) ->
                        restore(child, key == null ? original.path(position.getAndIncrement()) : original.path(key)));
    }
}
