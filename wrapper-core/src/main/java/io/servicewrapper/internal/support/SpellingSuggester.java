package io.servicewrapper.internal.support;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** Finds the word that was meant: one letter added, dropped, changed or swapped. */
public final class SpellingSuggester {

    private SpellingSuggester() {}

    /** The known word that the given one narrowly misses. A known word misses nothing. */
    public static Optional<String> of(String word, Collection<String> known) {
        if (known.contains(word)) {
            return Optional.empty();
        }
        return known.stream().filter(each -> oneEditApart(word, each)).sorted().findFirst();
    }

    /** As {@link #of}, or else the known word that differs only in case, underscores and hyphens. */
    public static Optional<String> ofAnySpelling(String word, Collection<String> known) {
        String bare = word.replaceAll("[_-]", "");
        return known.contains(word)
                ? Optional.empty()
                : of(word, known)
                        .or(() -> known.stream()
                                .filter(each -> each.replaceAll("[_-]", "").equalsIgnoreCase(bare))
                                .findFirst());
    }

    /** A sentence to append to a message, or nothing. */
    public static String hint(String word, Collection<String> known) {
        return of(word, known).map(SpellingSuggester::didYouMean).orElse("");
    }

    /** The sentence that suggests a word, with a space in front. */
    public static String didYouMean(String meant) {
        return " Did you mean \"" + meant + "\"?";
    }

    /** The name in lower case and without underscores and hyphens, which is the same for all its spellings. */
    public static String letters(String name) {
        return name.replace("_", "").replace("-", "").toLowerCase(Locale.ROOT);
    }

    private static boolean oneEditApart(String a, String b) {
        if (a.length() > b.length()) {
            return oneEditApart(b, a);
        }
        if (b.length() - a.length() > 1) {
            return false;
        }
        int at = 0;
        while (at < a.length() && a.charAt(at) == b.charAt(at)) {
            at++;
        }
        if (a.length() < b.length()) {
            return b.startsWith(a.substring(at), at + 1);
        }
        boolean swapped = at + 1 < a.length() && a.charAt(at) == b.charAt(at + 1) && a.charAt(at + 1) == b.charAt(at);
        int rest = at + (swapped ? 2 : 1);
        return a.regionMatches(rest, b, rest, a.length() - rest);
    }
}
