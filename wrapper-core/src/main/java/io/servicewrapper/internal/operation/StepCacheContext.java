package io.servicewrapper.internal.operation;

/**
 * What the step cache must know of a step's run.
 *
 * @param writes whether this step changes something
 * @param stretch names the run between two of its writes or waits
 * @param bypass whether the step must see the present, or the run has moved on from a write whose purge was still owed
 * @param waited whether the run has waited, after which it takes no answer that others have cached
 */
public record StepCacheContext(boolean writes, String stretch, boolean bypass, boolean waited) {}
