package io.servicewrapper.internal.simulation;

/** What can go wrong in a simulated run. Each seed turns on some of them, and gives each a budget. */
enum SimulatedFault {
    /** The broker delivers a message twice, and marks neither copy. */
    DUPLICATE,
    /** The client publishes its first message or its replay again. */
    RESUBMISSION,
    /** An instance dies between two calls on a port, or inside a handler. */
    CRASH,
    /** An instance stops with work unfinished, and hands its messages back. */
    ORDERLY_STOP,
    /** The broker takes an instance's messages back, while that instance works on. */
    CONNECTION_CUT,
    /** The broker takes a message and its confirm is lost. */
    LOST_CONFIRM,
    /** A message lies in its queue for seconds. */
    SLOW_QUEUE,
    /** Others get their turn between two calls on a port. */
    INTERLEAVING,
    /** An instance stands still for longer than a step's timeout, as in a long collection of garbage. */
    PAUSE,
    /** Every instance of the service beta ends, and none starts for half an hour. */
    SERVICE_DOWN,
    /** An instance has not heard the announcements of a service, and takes it for one that keeps no ledger. */
    UNHEARD_SERVICE,
    STORE_OUTAGE,
    /** The store takes a put and its reply is lost. */
    LOST_REPLY,
    /** A handler fails, hangs, or has its effect and then fails. */
    FAILING_CALL,
    /** Middleware holds a call back. */
    HELD_BACK,
    CANCELLATION,
    /** The client mends the input of a record before it replays it. */
    MEND
}
