package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.support.StableHash;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run as a {@link RunStore} takes and gives it.
 *
 * @param events without the run's ids, in the order of their times
 * @param document the bytes of the latest record, or before there is one the submitted cookbook. It is null if there is
 *     neither or it has not been loaded, and a write then keeps the stored one
 */
@SuppressWarnings("ArrayRecordComponent") // Records are large, and nobody changes them.
public record StoredRun(String key, RunState state, List<StepEvent> events, byte @Nullable [] document) {
    /** A hash of the text's UTF-16 units, so that even texts with lone surrogates stay apart. */
    public static String keyOf(String text) {
        ByteBuffer units = ByteBuffer.allocate(2 * text.length());
        units.asCharBuffer().put(text);
        return StableHash.of(units.array());
    }

    RunListPosition position() {
        return new RunListPosition(state.startedAt(), key);
    }

    StoredRun withDocument(byte @Nullable [] other) {
        return new StoredRun(key, state, events, other);
    }
}
