package io.servicewrapper.internal.run;

import java.util.HashSet;
import java.util.Set;

/**
 * Finds secrets of up to three characters in a text. They occur by chance in most ids and words, so one counts only
 * where it is not a part of a longer word or number.
 */
final class ShortSecretMatcher {
    static final int MAX_LENGTH = 3;

    private final Set<String> secrets = new HashSet<>();

    void add(String secret) {
        if (!secret.isBlank()) {
            secrets.add(secret);
        }
    }

    boolean isEmpty() {
        return secrets.isEmpty();
    }

    /** Where the longest secret that begins at {@code at} ends, or {@code at} if there is none. */
    int endAt(String text, int at) {
        for (int end = Math.min(text.length(), at + MAX_LENGTH); end > at && !secrets.isEmpty(); end--) {
            boolean longest = end - at == MAX_LENGTH;
            if (isBreak(text, at, longest)
                    && isBreak(text, end, longest)
                    && secrets.contains(text.substring(at, end))) {
                return end;
            }
        }
        return at;
    }

    /** @param betweenKinds whether a change between letters and digits is a break, as in {@code cvv123} */
    private static boolean isBreak(String text, int at, boolean betweenKinds) {
        if (at == 0 || at == text.length() || !isInWord(text, at - 1) || !isInWord(text, at)) {
            return true;
        }
        return betweenKinds && Character.isLetter(text.charAt(at - 1)) != Character.isLetter(text.charAt(at));
    }

    private static boolean isInWord(String text, int at) {
        return Character.isLetterOrDigit(text.charAt(at))
                || (text.charAt(at) == '.' && isDigit(text, at - 1) && isDigit(text, at + 1));
    }

    private static boolean isDigit(String text, int at) {
        return at >= 0 && at < text.length() && Character.isDigit(text.charAt(at));
    }
}
