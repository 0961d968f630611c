package io.servicewrapper.internal.run;

import io.servicewrapper.internal.cookbook.LargeValueSource;

/** All that the interpreter reads besides a run. None of it changes. */
public record InterpreterContext(
        InterpreterSettings settings, LargeValueSource values, ClaimCheckStore claimCheckStore) {}
