package io.servicewrapper.internal.cookbook;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;

/** Patterns from cookbooks. They match in linear time, and their size is bounded before they are compiled. */
final class BoundedRegex {

    private static final int MAX_LENGTH = 1000;
    private static final long MAX_COPIES = 10_000;
    private static final Pattern REPEAT = Pattern.compile("(\\))?\\{(?:\\d*,)?(\\d{1,9}),?\\}");
    private static final Cache<String, Pattern> COMPILED =
            Caffeine.newBuilder().maximumSize(64).executor(Runnable::run).build();

    private BoundedRegex() {}

    static Pattern regex(String text) {
        return COMPILED.get(bounded(text), key -> {
            try {
                return Pattern.compile(text);
            } catch (PatternSyntaxException e) {
                throw new IncomparableValuesException(
                        "needs a pattern in RE2 syntax, which has no look-around and no back-references: "
                                + e.getDescription());
            }
        });
    }

    /** {@code %} is any text, {@code _} any character, and a backslash makes the next one plain. */
    static Pattern like(String text) {
        StringBuilder regex = new StringBuilder("(?s)");
        int[] points = bounded(text).codePoints().toArray();
        for (int i = 0; i < points.length; i++) {
            boolean escape = points[i] == '\\' && i + 1 < points.length && "%_\\".indexOf(points[i + 1]) >= 0;
            int point = escape ? points[++i] : points[i];
            regex.append(
                    escape || (point != '%' && point != '_')
                            ? Pattern.quote(Character.toString(point))
                            : point == '%' ? ".*" : ".");
        }
        return COMPILED.get(regex.toString(), Pattern::compile);
    }

    /** A counted repeat is compiled as that many copies, so repeats of repeats multiply. */
    private static String bounded(String text) {
        if (text.length() > MAX_LENGTH) {
            throw new IncomparableValuesException("takes a pattern of up to " + MAX_LENGTH + " characters");
        }
        double ofGroups = 1;
        double ofCharacters = 1;
        for (var repeat = REPEAT.matcher(text); repeat.find(); ) {
            int count = Math.max(1, Integer.parseInt(repeat.group(2)));
            ofGroups *= repeat.group(1) == null ? 1 : count;
            ofCharacters = Math.max(ofCharacters, repeat.group(1) == null ? count : 1);
        }
        if (ofGroups * ofCharacters > MAX_COPIES) {
            throw new IncomparableValuesException(
                    "takes a pattern whose counted repeats multiply to at most " + MAX_COPIES + ". Use + or * instead");
        }
        return text;
    }
}
