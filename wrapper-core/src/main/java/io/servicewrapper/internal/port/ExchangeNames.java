package io.servicewrapper.internal.port;

import java.util.List;

/** The names of the fanout exchanges, on which every listening instance gets every message. */
public final class ExchangeNames {
    public static final String CANCEL = "workflow.cancel";

    /** Each final record, once a gateway has stored it. */
    public static final String RESULTS = "workflow.results";

    public static final String REGISTRY = "workflow.registry";
    public static final String EVENTS = "workflow.events";

    /** Every service declares these. */
    public static final List<String> ALL = List.of(CANCEL, RESULTS, REGISTRY, EVENTS);

    /** No run needs what is sent on these, so it is never stored, and a listener that falls behind loses some. */
    public static final List<String> TRANSIENT = List.of(REGISTRY, EVENTS);

    private ExchangeNames() {}
}
