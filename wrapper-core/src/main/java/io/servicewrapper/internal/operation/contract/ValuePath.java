package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a value is in a document. It becomes text only when there is a fault to report. */
public final class ValuePath {
    public static final ValuePath ROOT = new ValuePath(null, null, 0);

    private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{M}\\p{N}_-]+");

    private final @Nullable ValuePath parent;
    private final @Nullable String name;
    private final int index;

    private ValuePath(@Nullable ValuePath parent, @Nullable String name, int index) {
        this.parent = parent;
        this.name = name;
        this.index = index;
    }

    public ValuePath field(String field) {
        return new ValuePath(this, field, 0);
    }

    public ValuePath item(int position) {
        return new ValuePath(this, null, position);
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
        if (!PLAIN.matcher(name).matches()) {
            return before + "['" + name.replace("\\", "\\\\").replace("'", "\\'") + "']";
        }
        return before.isEmpty() ? name : before + "." + name;
    }
}
