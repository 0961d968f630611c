package io.servicewrapper.internal.engine;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.message.ControlMessage;
import io.servicewrapper.internal.support.StableHash;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The spots that the last listing for a signal's name has shown, and that no signal has tried since. They are only hints,
 * which spare a thousand signals for a thousand lanes a listing each.
 */
final class WaitingRunCache {
    private static final int MAX_NAMES = 1000;

    private final Cache<String, Queue<String>> untried = Caffeine.newBuilder()
            .maximumSize(MAX_NAMES)
            .expireAfterWrite(Duration.ofMinutes(10))
            .executor(Runnable::run)
            .build();

    Queue<String> of(ControlMessage.Signal signal) {
        return requireNonNullElse(untried.getIfPresent(key(signal)), new ArrayDeque<>());
    }

    void keep(ControlMessage.Signal signal, Queue<String> spots) {
        if (!spots.isEmpty()) {
            untried.put(key(signal), new ConcurrentLinkedQueue<>(spots));
        }
    }

    private static String key(ControlMessage.Signal signal) {
        return StableHash.of(signal.workflowId(), signal.name());
    }
}
