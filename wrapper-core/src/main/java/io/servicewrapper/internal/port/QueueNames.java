package io.servicewrapper.internal.port;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The names of the queues. Node.js peers use the same ones. */
public final class QueueNames {

    public static final String INIT = "workflow.init";
    public static final String CONTROL = "workflow.control";
    public static final String SIGNAL = "workflow.signal";

    /** Delayed messages come back through it, so that none depends on the service that has sent it. */
    public static final String DUE = "workflow.due";

    public static final String COMPLETED = "workflow.completed";
    public static final String FAILED = "workflow.failed";

    /** It is the user's dispatcher that declares it, so that its absence shows that there is none. */
    public static final String DELIVERY_REQUESTED = "workflow.delivery_requested";

    public static final String REPLY_PREFIX = "workflow.reply.";

    /** Every service declares these. */
    public static final List<String> SHARED = List.of(INIT, CONTROL, SIGNAL, DUE, COMPLETED, FAILED);

    /** Leaves room for the suffixes within AMQP's 255 bytes. */
    public static final int MAX_SERVICE_NAME_BYTES = 200;

    private static final String SERVICE_SUFFIX = ".workflow";

    private QueueNames() {}

    public static boolean holdsRecords(String queue) {
        return queue.equals(COMPLETED) || queue.equals(FAILED);
    }

    public static String of(String service) {
        return service + SERVICE_SUFFIX;
    }

    public static boolean isOfService(String queue) {
        return queue.endsWith(SERVICE_SUFFIX);
    }

    /** The queue that an AMQP {@code reply_to} names, if it is one that may get a copy of the final record. */
    public static @Nullable String replyQueue(@Nullable String replyTo) {
        return replyTo != null && replyTo.startsWith(REPLY_PREFIX) ? replyTo : null;
    }
}
