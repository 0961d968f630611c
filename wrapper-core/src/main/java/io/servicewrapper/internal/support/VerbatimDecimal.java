package io.servicewrapper.internal.support;

import java.math.BigDecimal;
import java.util.regex.Pattern;

/** A decimal that is written as it was read. A plain one would turn {@code 0.00000010} into {@code 1.0E-7}. */
final class VerbatimDecimal extends BigDecimal {

    private static final long serialVersionUID = 1L;
    private static final Pattern JSON_NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][+-]?\\d+)?");

    private final String text;

    private VerbatimDecimal(String text) {
        super(text);
        this.text = text;
    }

    static BigDecimal of(String text) {
        BigDecimal plain = new BigDecimal(text);
        // YAML allows spellings such as "+.5", which JSON does not.
        return plain.toString().equals(text) || !JSON_NUMBER.matcher(text).matches()
                ? plain
                : new VerbatimDecimal(text);
    }

    @Override
    public String toString() {
        return text;
    }
}
