package io.servicewrapper.internal.discovery;

import java.util.List;

/**
 * What is known of a service when a cookbook is checked.
 *
 * @param versions the operations of each kind of instance, any of which may get a step. None if they are not all known
 */
record ServiceContracts(State state, List<List<OperationInfo>> versions) {

    enum State {
        UP,
        /** It has been heard, and has no instance now. */
        DOWN,
        /** It has not been heard, but its queue exists. */
        SILENT,
        /** It has not been heard, and the broker has not said whether its queue exists. */
        UNCERTAIN,
        /** There is no registry to ask. */
        OUT_OF_SIGHT,
        /** It has neither been heard nor has a queue. */
        MISSING
    }

    static ServiceContracts unheard(State state) {
        return new ServiceContracts(state, List.of());
    }
}
