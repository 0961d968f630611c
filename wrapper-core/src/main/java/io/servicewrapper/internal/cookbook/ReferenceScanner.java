package io.servicewrapper.internal.cookbook;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads one path out of a longer text. */
final class ReferenceScanner {

    private final String text;
    private int at;

    ReferenceScanner(String text, int from) {
        this.text = text;
        this.at = from;
    }

    int position() {
        return at;
    }

    /** Reads a path and its closing braces, with spaces allowed around the path. */
    @Nullable
    Reference enclosedPath() {
        skipSpaces();
        Reference path = path();
        skipSpaces();
        if (!text.startsWith("}}", at)) {
            return null;
        }
        at += 2;
        return path;
    }

    @Nullable
    Reference path() {
        int start = at;
        List<String> segments = new ArrayList<>(4);
        do {
            String segment = take('[') ? bracketed() : name();
            if (segment == null) {
                return null;
            }
            segments.add(segment);
        } while (take('.') || sees('['));
        return new Reference(text.substring(start, at), segments);
    }

    private @Nullable String name() {
        int start = at;
        while (at < text.length() && inName(text.codePointAt(at))) {
            at += Character.charCount(text.codePointAt(at));
        }
        return at == start ? null : text.substring(start, at);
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

    private void skipSpaces() {
        while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
    }

    private boolean sees(char c) {
        return at < text.length() && text.charAt(at) == c;
    }

    private boolean take(char c) {
        boolean seen = sees(c);
        at += seen ? 1 : 0;
        return seen;
    }
}
