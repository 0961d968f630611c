package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the {@code condition} that lets a step be skipped. Release 0.1.0 ignored it, so a faulty one only warns. */
final class StepConditionParser {
    private static final String KEY = "condition";

    private StepConditionParser() {}

    /** The condition, or null if the step always runs. */
    static @Nullable Condition parse(JsonObjectReader step) {
        if (!step.has(KEY)) {
            return null;
        }
        if (step.get(KEY).isBoolean()) {
            // All of no conditions hold, and none of them does.
            return new Condition.Combined(step.get(KEY).booleanValue(), List.of());
        }
        return OtherSpellings.leniently(
                step.child(KEY), "The condition is ignored, so the step always runs", StepConditionParser::readable);
    }

    private static @Nullable Condition readable(JsonObjectReader keys) {
        Condition condition = ConditionParser.parse(keys);
        condition.visit((path, template) -> template.visit(path, (place, reference) -> {
            if (reference.root().equals("steps") && !ReferenceCheck.namesOutput(reference.segments())) {
                keys.faults().add(new DocumentFault(place, "{{" + reference.text() + "}} " + ReferenceCheck.STEP_FORM));
            }
        }));
        return keys.faults().isEmpty() ? condition : null;
    }
}
