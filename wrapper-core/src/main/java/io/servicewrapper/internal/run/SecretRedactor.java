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
 * Replaces secrets wherever they have been copied, inside other text too. A short one, such as {@code 7}, is left in
 * a longer word or number, in the address of a file, and in the structure of a cookbook.
 */
public final class SecretRedactor {

    public static final String MARK = "[REDACTED]";

    private static final int TELLING_LENGTH = ShortSecretMatcher.MAX_LENGTH + 1;
    private static final JsonNode REDACTED = StringNode.valueOf(MARK);

    /** The keys under which a cookbook holds values, as against its own ids, counts and times. */
    private static final Set<String> COOKBOOK_VALUES =
            Set.of("api_input", "input", "output", "items", "condition", "value", "error", "details", "delivery");

    private final Map<String, Set<JsonNode>> byName = new HashMap<>();
    private final ShortSecretMatcher shortTexts = new ShortSecretMatcher();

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
                } else {
                    shortTexts.add(form);
                }
            }
        } else {
            value.forEach(this::addTexts);
        }
    }

    public JsonNode redact(JsonNode value) {
        return redact(null, value, true);
    }

    /** For a cookbook or its steps, in which a PIN of 1 must not hide a step's id or its number of attempts. */
    public JsonNode redactCookbook(JsonNode cookbook) {
        JsonNode redacted = redact(null, cookbook, false);
        return shortTexts.isEmpty() ? redacted : redactValues(redacted);
    }

    private JsonNode redactValues(JsonNode part) {
        return JsonTreeRewriter.map(
                part,
                (key, child) -> key != null && COOKBOOK_VALUES.contains(key) ? redact(child) : redactValues(child));
    }

    public Failure redact(Failure failure) {
        return new Failure(
                failure.type(),
                redact(failure.code(), failure.foreign() && !failure.code().equals("HTTP_" + failure.status())),
                failure.status(),
                redact(failure.message(), true),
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
            String masked = redact(name, true);
            result.set(result.has(masked) ? masked + " " + result.size() : masked, redactNames(child));
        });
        return result;
    }

    private JsonNode redact(@Nullable String name, JsonNode value, boolean shortToo) {
        if (byName.getOrDefault(name, Set.of()).contains(value)) {
            return REDACTED;
        }
        if (value.isString()) {
            String text = redact(value.stringValue(), shortToo && !DescriptorFormat.isReference(value.stringValue()));
            return text.equals(value.stringValue()) ? value : StringNode.valueOf(text);
        }
        if (value.isNumber()) {
            return redact(Json.text(value), shortToo).equals(MARK) ? REDACTED : value;
        }
        boolean file = DescriptorFormat.isMarked(value);
        String hash = file ? value.path("fingerprint").stringValue("") : "";
        if (hash.matches("[0-9a-f]{64}") && endOfSecretAt(hash, 0) < hash.length()) {
            return JsonTreeRewriter.map(
                    value, (key, child) -> redactAround(hash, key, child, shortToo && (!file || isFileText(key))));
        }
        // An array's item is known by its position if a reference picked it.
        AtomicInteger position = new AtomicInteger();
        return JsonTreeRewriter.map(
                value,
                (key, child) -> redact(
                        key == null ? Integer.toString(position.getAndIncrement()) : key,
                        child,
                        shortToo && (!file || isFileText(key))));
    }

    private static boolean isFileText(@Nullable String key) {
        return "filename".equals(key) || "content".equals(key);
    }

    /** A PIN occurs in a file's hash only by chance, and hiding it there would lose the file. */
    private JsonNode redactAround(String hash, @Nullable String name, JsonNode value, boolean shortToo) {
        String text = value.stringValue("");
        int at = text.indexOf(hash);
        return at < 0 || endOfSecretAt(text, 0) == text.length()
                ? redact(name, value, shortToo)
                : StringNode.valueOf(redact(text.substring(0, at), false)
                        + hash
                        + redact(text.substring(at + hash.length()), false));
    }

    private String redact(String text, boolean shortToo) {
        StringBuilder result = new StringBuilder();
        int hiddenUpTo = 0;
        for (int at = 0; at < text.length(); at++) {
            int end = Math.max(endOfSecretAt(text, at), shortToo ? shortTexts.endAt(text, at) : at);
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
