package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;

/**
 * The settings that the interpreter goes by.
 *
 * @param service the name of this service
 * @param timeoutMillis for a cookbook that sets none; 0 for none
 * @param strict whether warnings are faults
 */
public record InterpreterSettings(String service, long timeoutMillis, RunLimits limits, boolean strict) {
    /** Refuses a cookbook that has warnings with {@code INVALID_COOKBOOK}, if they are faults here. */
    public void refuseIfStrict(List<DocumentFault> warnings) {
        if (strict && !warnings.isEmpty()) {
            throw ErrorCode.INVALID_COOKBOOK.exception(
                    "The cookbook has warnings, which wrapper.workflow.strict makes faults", warnings);
        }
    }

    /** The deadline of a run that starts now, or 0 for none. */
    long deadline(Cookbook cookbook, long now) {
        long timeout = cookbook.timeoutMillis(timeoutMillis);
        return timeout == 0 ? 0 : now + timeout;
    }
}
