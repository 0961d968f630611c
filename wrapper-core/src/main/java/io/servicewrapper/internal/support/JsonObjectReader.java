package io.servicewrapper.internal.support;

import static java.util.Objects.requireNonNullElseGet;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * Reads the keys of one JSON object that a person has written. A wrong value adds a fault and counts as left out, so
 * one reading finds all faults. A key whose value is {@code null} counts as left out too.
 *
 * <p>Steps are read for each message, so a getter builds a path or a message only when it has a fault to report.
 *
 * @param warnings for what is accepted but not honoured, or null if nobody would be told
 */
public record JsonObjectReader(
        JsonNode object,
        ValuePath place,
        List<DocumentFault> faults,
        @Nullable List<DocumentFault> warnings) {

    private static final long MAX_MILLIS = Duration.ofDays(36_500).toMillis();
    private static final Set<String> ANNOTATIONS = Set.of("description", "name", "version");

    public JsonObjectReader(JsonNode object, ValuePath place, List<DocumentFault> faults) {
        this(object, place, faults, null);
    }

    /** Reads the object at a {@linkplain ValuePath#dotted dotted} path. */
    public JsonObjectReader(JsonNode object, String path, List<DocumentFault> faults) {
        this(object, ValuePath.dotted(path), faults);
    }

    public boolean has(String key) {
        return !Json.absent(get(key));
    }

    /** The key's value as it was written, or a missing node. */
    public JsonNode get(String key) {
        return object.path(key);
    }

    /** As {@link #get}, with a fault that ends in the fix if the key is left out. */
    public JsonNode required(String key, String fix) {
        if (!has(key)) {
            fault(key, "is missing. " + fix);
        }
        return get(key);
    }

    /** The key's value if it fits, and else a missing node. The expectation completes "must be". */
    public JsonNode value(String key, Predicate<JsonNode> fits, String expectation) {
        JsonNode value = get(key);
        if (!Json.absent(value)) {
            if (fits.test(value)) {
                return value;
            }
            fault(key, "must be " + expectation);
        }
        return MissingNode.getInstance();
    }

    public @Nullable String text(String key) {
        return value(key, JsonNode::isString, "text").stringValue(null);
    }

    /** Whether the key is set to {@code true}. */
    public boolean flag(String key) {
        return value(key, JsonNode::isBoolean, "true or false, without quotes").booleanValue(false);
    }

    /** A count or a time. A value above a hundred years in milliseconds is cut down to that. */
    public @Nullable Long wholeNumber(String key, long least) {
        JsonNode value = get(key);
        if (Json.absent(value)) {
            return null;
        }
        double number = value.isNumber() ? value.decimalValue().doubleValue() : Double.NaN;
        if (number >= (double) least && number == Math.rint(number)) {
            return Math.min((long) number, MAX_MILLIS);
        }
        fault(key, "must be a whole number of at least " + least + Json.quotesHint(value));
        return null;
    }

    /** Refuses each key that is one letter away from a known one, and warns of other unknown keys. */
    public void refuseNearMisses(Collection<String> known) {
        refuseNearMisses(known, Map.of());
    }

    /** Also refuses the keys of the map, each of which is a common mistake for the known key that it maps to. */
    public void refuseNearMisses(Collection<String> known, Map<String, String> mistakes) {
        refuseNearMisses(known, mistakes, List.of(), Map.of());
    }

    /**
     * As {@link #refuseNearMisses(Collection, Map)}, for an object that has gained keys since release 0.1.0.
     *
     * @param released the keys that 0.1.0 knew
     * @param added the later ones. A near miss of one only warns, since 0.1.0 accepted it
     * @param advice for some unknown keys, the whole text of the warning
     */
    public void refuseNearMisses(
            Collection<String> released,
            Map<String, String> mistakes,
            Collection<String> added,
            Map<String, String> advice) {
        checkKeys(
                released,
                added,
                key -> SpellingSuggester.of(key, released).or(() -> Optional.ofNullable(mistakes.get(key))),
                null,
                advice);
    }

    /** Also refuses a key that differs from a known one only in case, underscores and hyphens. */
    public void refuseNearMissesInAnySpelling(Collection<String> known) {
        refuseNearMissesInAnySpelling(known, List.of());
    }

    /** The same for an object that has gained keys since release 0.1.0, whose near misses only warn. */
    public void refuseNearMissesInAnySpelling(Collection<String> released, Collection<String> added) {
        checkKeys(released, added, key -> SpellingSuggester.ofAnySpelling(key, released), null, Map.of());
    }

    /** Refuses every unknown key, with a fault that ends in the fix. */
    public void refuseUnknownKeys(Collection<String> known, String fix) {
        checkKeys(known, List.of(), key -> SpellingSuggester.of(key, known), fix, Map.of());
    }

    /** Warns of every unknown key, in an object whose keys release 0.1.0 did not check. */
    public void warnOfUnknownKeys(Collection<String> known) {
        checkKeys(List.of(), known, key -> Optional.empty(), null, Map.of());
    }

    /** Whether a key is a note for people or for other tools, which never warns. */
    public static boolean isAnnotation(String key) {
        return key.startsWith("_") || key.startsWith("$") || key.startsWith("x-") || ANNOTATIONS.contains(key);
    }

    /** Every check for unknown keys ends here. Without a fix, a key is refused only if there is a suggestion for it. */
    private void checkKeys(
            Collection<String> released,
            Collection<String> added,
            Function<String, Optional<String>> suggest,
            @Nullable String fix,
            Map<String, String> advice) {
        for (String key : object.propertyNames()) {
            if (released.contains(key) || added.contains(key)) {
                continue;
            }
            String hint = suggest.apply(key).map(SpellingSuggester::didYouMean).orElse("");
            if (fix != null) {
                fault(key, "unknown key." + hint + " " + fix);
            } else if (!hint.isEmpty()) {
                fault(key, "unknown key." + hint);
            } else if (warnings != null && !isAnnotation(key)) {
                warn(key, requireNonNullElseGet(advice.get(key), () -> ignored(key, released, added)));
            }
        }
    }

    private static String ignored(String key, Collection<String> released, Collection<String> added) {
        Set<String> known = new TreeSet<>(released);
        known.addAll(added);
        return "unknown key, which is ignored."
                + SpellingSuggester.ofAnySpelling(key, known)
                        .map(SpellingSuggester::didYouMean)
                        .orElseGet(() -> " Use one of " + known + ", or begin a key of your own with \"x-\"");
    }

    /** Tells of a key that is not honoured. The message says what happens instead, and what to write. */
    public void warn(String key, String message) {
        if (warnings != null) {
            warnings.add(place.field(key).fault(message));
        }
    }

    /** A reader of the object under a key, which reports to the same lists. */
    public JsonObjectReader child(String key) {
        return at(get(key), place.field(key));
    }

    /** A reader of any other object, which reports to the same lists. */
    public JsonObjectReader at(JsonNode other, ValuePath otherPlace) {
        return new JsonObjectReader(other, otherPlace, faults, warnings);
    }

    public String path(String key) {
        return place.field(key).toString();
    }

    public void fault(String key, String message) {
        faults.add(place.field(key).fault(message));
    }

    /** Adds a fault of the object as a whole. */
    public void fault(String message) {
        faults.add(place.fault(message));
    }
}
