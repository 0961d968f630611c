package io.servicewrapper.internal.cookbook;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads paths, and the constants that helpers take, out of a longer text. */
final class ReferenceScanner {

    /** As JSON writes one, and short enough to be read quickly. */
    static final String NUMBER = "-?(?:0|[1-9]\\d{0,399})(?:\\.\\d{1,400})?(?:[eE][-+]?\\d{1,6})?";

    private static final Pattern CONSTANT = Pattern.compile("(?:true|false|null|undefined|" + NUMBER + ")(?=\\s*\\))");

    private final String text;
    private int at;
    private boolean sawLooseKey;

    ReferenceScanner(String text, int from) {
        this.text = text;
        this.at = from;
    }

    int position() {
        return at;
    }

    @Nullable
    Reference path() {
        return path(false);
    }

    /** Reads a path in which a key after the first may also hold {@code @}, {@code :} and inner spaces. */
    @Nullable
    Reference loosePath() {
        return path(true);
    }

    /** Whether a key that has been read held one of those. */
    boolean sawLooseKey() {
        return sawLooseKey;
    }

    /** Reads text in quotes, if that is what follows. */
    @Nullable
    String quotedText() {
        return sees('\'') || sees('"') ? quoted(text.charAt(at++)) : null;
    }

    /** Reads a number or a keyword, if a call's argument is no more than that. */
    @Nullable
    String constantWord() {
        Matcher word = CONSTANT.matcher(text).region(at, text.length());
        if (!word.lookingAt()) {
            return null;
        }
        at = word.end();
        return word.group();
    }

    private @Nullable Reference path(boolean loose) {
        int start = at;
        List<String> segments = new ArrayList<>(4);
        do {
            String segment = take('[') ? bracketed() : name(loose && !segments.isEmpty());
            if (segment == null) {
                return null;
            }
            segments.add(segment);
        } while (take('.') || sees('['));
        return new Reference(text.substring(start, at), segments);
    }

    private @Nullable String name(boolean loose) {
        int start = at;
        while (at < text.length()) {
            if (inName(text.codePointAt(at))) {
                at += Character.charCount(text.codePointAt(at));
            } else if (loose && (take('@') || take(':') || (at > start && takeInnerSpaces()))) {
                sawLooseKey = true;
            } else {
                break;
            }
        }
        return at == start ? null : text.substring(start, at);
    }

    private boolean takeInnerSpaces() {
        int next = at;
        while (next < text.length() && text.charAt(next) == ' ') {
            next++;
        }
        int c = next < text.length() ? text.codePointAt(next) : ' ';
        boolean inner = inName(c) || c == '@' || c == ':';
        at = inner ? next : at;
        return inner;
    }

    private static boolean inName(int c) {
        if (c == '_' || c == '-' || Character.isLetterOrDigit(c)) {
            return true;
        }
        // Many scripts write their vowels and accents as marks.
        int type = Character.getType(c);
        return type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK;
    }

    private @Nullable String bracketed() {
        String key = sees('\'') || sees('"') ? quoted(text.charAt(at++)) : digits();
        return take(']') ? key : null;
    }

    private @Nullable String digits() {
        int start = at;
        while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
            at++;
        }
        return at == start ? null : text.substring(start, at);
    }

    private @Nullable String quoted(char quote) {
        StringBuilder key = new StringBuilder();
        while (at < text.length()) {
            char c = text.charAt(at++);
            if (c == quote) {
                return key.toString();
            }
            key.append(c == '\\' && (sees(quote) || sees('\\')) ? text.charAt(at++) : c);
        }
        return null;
    }

    void skipSpaces() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
    }

    private boolean sees(char c) {
        return at < text.length() && text.charAt(at) == c;
    }

    boolean take(char c) {
        boolean seen = sees(c);
        at += seen ? 1 : 0;
        return seen;
    }
}
