package io.servicewrapper.internal.support;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a value is in a document. It becomes text only when there is a fault to report. */
public final class ValuePath {
    public static final ValuePath ROOT = new ValuePath(null, null, 0, true);

    private static final ValuePath DOTTED_ROOT = new ValuePath(null, null, 0, false);

    private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{M}\\p{N}_-]+");

    private final @Nullable ValuePath parent;
    private final @Nullable String name;
    private final int index;
    private final boolean quotesKeys;

    private ValuePath(@Nullable ValuePath parent, @Nullable String name, int index, boolean quotesKeys) {
        this.parent = parent;
        this.name = name;
        this.index = index;
        this.quotesKeys = quotesKeys;
    }

    /** A path in a cookbook or a request. All keys below it are joined with dots, whatever characters they hold. */
    public static ValuePath dotted(String path) {
        return DOTTED_ROOT.field(path);
    }

    public ValuePath field(String field) {
        return new ValuePath(this, field, 0, quotesKeys);
    }

    public ValuePath item(int position) {
        return new ValuePath(this, null, position, quotesKeys);
    }

    public DocumentFault fault(String message) {
        return new DocumentFault(toString(), message);
    }

    /** The path as a reference writes it: {@code lines[0].qty}, or {@code ['any key']}. */
    @Override
    public String toString() {
        if (parent == null) {
            return "";
        }
        String before = parent.toString();
        if (name == null) {
            return before + "[" + index + "]";
        }
        if (quotesKeys && !PLAIN.matcher(name).matches()) {
            return before + "['" + name.replace("\\", "\\\\").replace("'", "\\'") + "']";
        }
        return before.isEmpty() ? name : before + "." + name;
    }
}
