package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.LargeValueSource;

/** The interpreter's settings, and the two places where it keeps values that are too large for a message. */
public record InterpreterContext(
        InterpreterSettings settings, LargeValueSource values, ClaimCheckStore claimCheckStore) {}
