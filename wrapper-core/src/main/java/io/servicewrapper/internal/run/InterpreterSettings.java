package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.failure.RunLimits;

/**
 * The settings that the interpreter goes by.
 *
 * @param service the name of this service
 * @param timeoutMillis for a cookbook that sets none; 0 for none
 */
public record InterpreterSettings(String service, long timeoutMillis, RunLimits limits) {
    /** The deadline of a run that starts now, or 0 for none. */
    long deadline(Cookbook cookbook, long now) {
        long timeout = cookbook.timeoutMillis(timeoutMillis);
        return timeout == 0 ? 0 : now + timeout;
    }
}
