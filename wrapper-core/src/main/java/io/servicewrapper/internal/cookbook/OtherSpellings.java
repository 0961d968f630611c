package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys that release 0.1.0 ignored. It accepted any value for them, so a wrong one only warns. They are read
 * where they stand, and not normalised, since the normalised cookbook is part of a run's identity.
 */
final class OtherSpellings {

    private OtherSpellings() {}

    /** Reads with each fault turned into a warning that ends in what happens instead. */
    static <T> @Nullable T leniently(
            JsonObjectReader keys, String instead, Function<JsonObjectReader, @Nullable T> read) {
        List<DocumentFault> faults = new ArrayList<>();
        List<DocumentFault> warnings = keys.warnings();
        T value = read.apply(new JsonObjectReader(keys.object(), keys.place(), faults, warnings));
        if (warnings != null) {
            faults.forEach(fault -> warnings.add(followedBy(fault, instead)));
        }
        return value;
    }

    static DocumentFault followedBy(DocumentFault fault, String sentence) {
        String text = fault.message();
        return new DocumentFault(
                fault.path(), text + (text.endsWith("?") || text.endsWith(".") ? " " : ". ") + sentence);
    }

    /**
     * The value of our key, or else that of the first other spelling that can be read.
     *
     * @param read gives null for a value that is wrong, and adds its fault
     */
    static <T> @Nullable T either(
            JsonObjectReader keys,
            String ours,
            @Nullable T own,
            List<String> others,
            BiFunction<JsonObjectReader, String, @Nullable T> read) {
        T value = own;
        String winner = ours;
        for (int i = 0; i < others.size(); i++) {
            String key = others.get(i);
            T other = keys.has(key) ? leniently(keys, "It is ignored", each -> read.apply(each, key)) : null;
            if (other != null && value == null && !keys.has(ours)) {
                value = other;
                winner = key;
            } else if (other != null && !other.equals(value)) {
                keys.warn(key, "is ignored, since \"" + winner + "\" means the same. Keep one of them");
            }
        }
        return value;
    }

    /** Whether the key is set to {@code true}. */
    static boolean flag(JsonObjectReader keys, String key) {
        return keys.has(key) && Boolean.TRUE.equals(leniently(keys, "It is ignored", each -> each.flag(key)));
    }

    /** A time limit, as milliseconds or a duration. */
    static @Nullable Long millis(JsonObjectReader keys, String key, long least) {
        long millis = WaitTimeParser.after(0, keys.get(key)).orElse(-1);
        if (millis >= least) {
            return millis;
        }
        keys.fault(
                key,
                "must be a duration" + (least > 0 ? " above 0" : "")
                        + " with no reference in it, such as \"90s\" or a number of milliseconds");
        return null;
    }
}
