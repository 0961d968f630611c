package io.servicewrapper.internal.port;

import io.servicewrapper.internal.support.StableHash;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A place in a trace, as the two headers of W3C Trace Context. Both are safe to put into any header.
 *
 * @param traceparent in version 00
 */
public record TraceContext(String traceparent, @Nullable String tracestate) {
    public static final String TRACEPARENT = "traceparent";
    private static final String TRACESTATE = "tracestate";

    private static final int LENGTH = 55;
    /** A later version may append fields. */
    private static final Pattern PARENT =
            Pattern.compile("(?!ff|00.{53}-)[0-9a-f]{2}-(?!0{32})[0-9a-f]{32}-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2}(-.*)?");

    private static final Pattern STATE = Pattern.compile("[\t -~]{1,512}");

    /** Reads the headers. Faulty ones count as absent, since no run may fail for its trace. */
    public static @Nullable TraceContext read(Function<String, @Nullable String> headers) {
        String parent = headers.apply(TRACEPARENT);
        if (parent == null || !PARENT.matcher(parent).matches()) {
            return null;
        }
        String state = headers.apply(TRACESTATE);
        return new TraceContext(
                "00" + parent.substring(2, LENGTH),
                state != null && STATE.matcher(state).matches() ? state : null);
    }

    /** For work that has no trace. It is marked as sampled, since a callee would else stop recording its own spans. */
    static TraceContext inventedFor(String seed) {
        String spanId = HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong() | 1);
        return new TraceContext("00-" + StableHash.of("trace", seed) + "-" + spanId + "-01", null);
    }

    public Map<String, String> headers() {
        return tracestate == null
                ? Map.of(TRACEPARENT, traceparent)
                : Map.of(TRACEPARENT, traceparent, TRACESTATE, tracestate);
    }
}
