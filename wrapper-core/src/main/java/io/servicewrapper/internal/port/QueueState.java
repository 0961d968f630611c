package io.servicewrapper.internal.port;

/** Whether anyone takes a queue's messages. */
public enum QueueState {
    MISSING,
    /** It has a consumer. */
    SERVED,
    /** It has neither consumers nor messages. */
    IDLE,
    /** Messages wait in it, and it has no consumer. */
    UNATTENDED
}
