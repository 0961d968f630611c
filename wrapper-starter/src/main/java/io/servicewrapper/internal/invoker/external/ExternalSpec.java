package io.servicewrapper.internal.invoker.external;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.SpellingSuggester;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;
import tools.jackson.databind.JsonNode;

/**
 * Reads one object of an entry's {@code external}, and fills its variables. A wrong or missing value adds a fault and
 * gives a stand-in, so that one start-up lists all faults. No fault shows what a variable holds.
 */
public final class ExternalSpec {

    /** What all the objects of one entry share. */
    private record Entry(
            Map<String, Contract> all,
            PlaceholderResolver placeholders,
            OperationSecrets secrets,

            AtomicReference<Contract> contract) {}

    private final Entry entry;
    private final JsonObjectReader reader;

    ExternalSpec(Contract contract, Map<String, Contract> all, PlaceholderResolver placeholders) {
        this(
                new Entry(all, placeholders, new OperationSecrets(), new AtomicReference<>(contract)),
                new JsonObjectReader(
                        requireNonNull(contract.external()),
                        ValuePath.ROOT.field("external"),
                        new ArrayList<>(),
                        new ArrayList<>()));
    }

    private ExternalSpec(Entry entry, JsonObjectReader reader) {
        this.entry = entry;
        this.reader = reader;
    }

    /** The contract, with what the kind has implied so far. */
    public Contract contract() {
        return requireNonNull(entry.contract().get());
    }

    /** Says that the operation writes, unless its entry has {@code mutates}. Else the cache could skip the write. */
    public void impliesMutation() {
        entry.contract()
                .set(contract()
                        .withHandling(
                                requireNonNullElse(contract().mutates(), true),
                                contract().sensitiveInputFields()));
    }

    void impliesSensitive(String field) {
        List<String> fields = Stream.concat(contract().sensitiveInputFields().stream(), Stream.of(field))
                .distinct()
                .toList();
        entry.contract().set(contract().withHandling(contract().mutates(), fields));
    }

    /** Notes the HTTP method that the {@code external} names, which goes before the entry's own. */
    void stateMethod(String method) {
        entry.contract().set(contract().withStatedMethod(method));
    }

    /** Every contract of the service, by name. */
    public Map<String, Contract> contracts() {
        return entry.all();
    }

    public OperationSecrets secrets() {
        return entry.secrets();
    }

    /** The operation, for a message about a call. */
    public String describe(OperationAttempt call) {
        return call.describe(contract().name());
    }

    /** Refuses each key that narrowly misses one of these, or is one of them in another spelling. Others warn. */
    public void keys(String... known) {
        reader.refuseNearMissesInAnySpelling(List.of(known));
    }

    /** As {@link #keys(String...)}, for a kind with keys that release 0.1.0 ignored. Their near misses only warn. */
    public void keys(List<String> released, List<String> added) {
        reader.refuseNearMissesInAnySpelling(released, added);
    }

    /** The same object, for reading keys that release 0.1.0 ignored: each fault is only a warning. */
    public ExternalSpec lenient() {
        return new ExternalSpec(
                entry, new JsonObjectReader(reader.object(), reader.place(), requireNonNull(reader.warnings())));
    }

    /** What is not honoured, each with its place. */
    List<String> warnings() {
        return requireNonNull(reader.warnings()).stream()
                .map(warning -> OperationsFileReader.problem(
                        contract().name(), secrets().mask(warning.toString())))
                .toList();
    }

    public boolean has(String key) {
        return reader.has(key);
    }

    /** The key's value as it was written, or a missing node. */
    public JsonNode written(String key) {
        return reader.get(key);
    }

    /** The keys of this object. */
    public Collection<String> names() {
        return reader.object().propertyNames();
    }

    /** The object under the key, which may be left out. */
    public ExternalSpec child(String key) {
        if (has(key) && !written(key).isObject()) {
            fault(key, "must be an object, but is " + Json.kind(written(key)));
        }
        JsonNode object = written(key).isObject() ? written(key) : Json.object();
        return new ExternalSpec(entry, reader.at(object, reader.place().field(key)));
    }

    /** Text that must be there. The fix is a sentence such as {@code Give the server's URL.} */
    public String required(String key, String fix) {
        String text = requireNonNullElse(text(key), "");
        if (text.isBlank()) {
            faultOnce(key, (has(key) ? "is empty. " : "is missing. ") + fix);
        }
        return text;
    }

    public @Nullable String text(String key) {
        return text(key, (value, before) -> value);
    }

    /** As {@link #text(String)}, and each variable's value is masked in messages from now on. */
    public @Nullable String secret(String key) {
        return text(key, (value, before) -> keptSecret(value));
    }

    /** As {@link #fill(String, String)}, and each variable's value is masked in messages from now on. */
    String fillSecret(String key, String written) {
        return fill(key, written, (value, before) -> keptSecret(value));
    }

    private String keptSecret(String value) {
        secrets().add(value);
        return value;
    }

    /** One text or an array of them. */
    public List<String> texts(String key) {
        JsonNode written = written(key);
        List<JsonNode> items =
                written.isArray() ? List.copyOf(written.values()) : has(key) ? List.of(written) : List.of();
        if (!items.stream().allMatch(JsonNode::isString)) {
            fault(key, "must be text, or an array of texts");
            return List.of();
        }
        return items.stream().map(item -> fill(key, item.stringValue())).toList();
    }

    /** One of the words, as it is spelt there, whatever its case in the file. With no fallback, it must be there. */
    public String choice(String key, Collection<String> words, @Nullable String fallback) {
        String word = fallback != null && !has(key) ? fallback : required(key, "Give one of " + words + ".");
        return words.stream().filter(word::equalsIgnoreCase).findFirst().orElseGet(() -> {
            String written = Json.text(written(key));
            faultOnce(key, "\"" + written + "\" is not one of " + words + "." + SpellingSuggester.hint(written, words));
            return "";
        });
    }

    public boolean flag(String key, boolean fallback) {
        String word = choice(key, List.of("true", "false", "yes", "no"), String.valueOf(fallback));
        return word.equals("true") || word.equals("yes");
    }

    /** A whole number within the bounds. */
    public int number(String key, int fallback, int min, int max) {
        return bounded(key, fallback, min, max, Long::parseLong, "a whole number from " + min + " to " + max);
    }

    /** A number of bytes, written as a number or as {@code "4MB"}. */
    public int size(String key, int fallback) {
        return bounded(
                key,
                fallback,
                1,
                Integer.MAX_VALUE,
                text -> DataSize.parse(text.toUpperCase(Locale.ROOT)).toBytes(),
                "a size below 2GB, such as \"4MB\"");
    }

    /** Text from under the key, with its variables filled. */
    public String fill(String key, String written) {
        return fill(key, written, (value, before) -> value);
    }

    public void fault(String key, String message) {
        reader.fault(key, message);
    }

    /** Adds the fault unless the key already has one, since a second would only follow from the first. */
    public void faultOnce(String key, String message) {
        if (reader.faults().stream().map(DocumentFault::path).noneMatch(reader.path(key)::equals)) {
            fault(key, message);
        }
    }

    /**
     * Stops here if there are faults. A kind calls it before it builds anything that a stand-in would break.
     *
     * @throws SetupException with every fault so far
     */
    public void check() {
        List<String> paths = reader.faults().stream().map(DocumentFault::path).toList();
        List<String> problems = reader.faults().stream()
                // Keep the faults of one key together.
                .sorted(Comparator.comparingInt(fault -> paths.indexOf(fault.path())))
                .map(fault -> OperationsFileReader.problem(
                        contract().name(), fault.path() + ": " + secrets().mask(fault.message())))
                .toList();
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
    }

    /** The key's text. Each variable is replaced by {@code put.apply(its value, the text before it)}. */
    @Nullable
    String text(String key, BinaryOperator<String> put) {
        if (has(key) && written(key).isContainer()) {
            fault(key, "must be text, but is " + Json.kind(written(key)));
            return null;
        }
        return has(key) ? fill(key, Json.text(written(key)), put) : null;
    }

    private String fill(String key, String written, BinaryOperator<String> put) {
        return entry.placeholders().fill(written, new PlaceholderResolver.Use() {
            @Override
            public String found(String value, String before) {
                return put.apply(value, before);
            }

            @Override
            public void missing(String name) {
                fault(key, "${" + name + "} is not set. Set the variable, or give a default: ${" + name + ":value}.");
            }
        });
    }

    private int bounded(String key, int fallback, int min, int max, ToLongFunction<String> parse, String expected) {
        String text = text(key);
        if (text == null) {
            return fallback;
        }
        long value;
        try {
            value = parse.applyAsLong(text.strip());
        } catch (IllegalArgumentException | ArithmeticException e) {
            value = Long.MIN_VALUE;
        }
        if (value < min || value > max) {
            faultOnce(key, "must be " + expected);
            return fallback;
        }
        return (int) value;
    }
}
