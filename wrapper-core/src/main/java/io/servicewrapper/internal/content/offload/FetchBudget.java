package io.servicewrapper.internal.content.offload;

import io.servicewrapper.internal.failure.RunLimits;

/** How many more bytes one input may fetch. */
final class FetchBudget {

    private final RunLimits limits;
    private long left;

    FetchBudget(RunLimits limits) {
        this.limits = limits;
        this.left = limits.inputBytes();
    }

    long left() {
        return left;
    }

    void require(long bytes) {
        if (bytes > left) {
            throw limits.inputTooLarge("With its stored content, the resolved input");
        }
    }

    void spend(long bytes) {
        require(bytes);
        left -= bytes;
    }
}
