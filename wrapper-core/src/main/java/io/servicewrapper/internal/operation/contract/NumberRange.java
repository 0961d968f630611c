package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.ValuePath;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Inclusive bounds, either of which may be open. */
record NumberRange(@Nullable BigDecimal min, @Nullable BigDecimal max) {
    static final NumberRange OPEN = new NumberRange(null, null);

    boolean isOpen() {
        return min == null && max == null;
    }

    /** Reports a broken bound through a sentence that has {@code %s} in place of "at least 3". */
    void check(BigDecimal value, String sentence, ValuePath place, List<DocumentFault> faults) {
        if (min != null && value.compareTo(min) < 0) {
            faults.add(place.fault(sentence.replace("%s", "at least " + min)));
        } else if (max != null && value.compareTo(max) > 0) {
            faults.add(place.fault(sentence.replace("%s", "at most " + max)));
        }
    }

    void describe(ObjectNode schema, String minKey, String maxKey) {
        if (min != null) {
            schema.put(minKey, min);
        }
        if (max != null) {
            schema.put(maxKey, max);
        }
    }
}
