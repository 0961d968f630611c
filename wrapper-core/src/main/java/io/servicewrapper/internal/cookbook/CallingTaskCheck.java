package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.ArrayList;
import java.util.List;

/** Finds what is not honoured on a task because it calls a shipped cookbook. */
public final class CallingTaskCheck {

    private CallingTaskCheck() {}

    public static List<DocumentFault> warnings(Step.Task task) {
        String path = task.header().path();
        String cookbook = "the cookbook \"" + task.operation() + "\"";
        List<DocumentFault> warnings = new ArrayList<>();
        if (task.timeoutMillis() != null) {
            warnings.add(new DocumentFault(
                    path + ".timeout_ms",
                    "is ignored, since the task calls " + cookbook + ", whose steps have their own timeouts"));
        }
        if (!task.retry().equals(RetryRule.NONE)) {
            warnings.add(new DocumentFault(
                    path + ".retry",
                    "counts only until the task reaches " + cookbook + ", whose steps have their own retries"));
        }
        if (task.compensateInDoubt()) {
            warnings.add(new DocumentFault(
                    path + ".compensate_in_doubt",
                    "is ignored, since the task calls " + cookbook + ". Write it on the steps in there"));
        }
        return warnings;
    }
}
