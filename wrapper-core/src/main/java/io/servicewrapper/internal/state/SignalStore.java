package io.servicewrapper.internal.state;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.message.ControlMessage;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The signals of one name form a numbered log, and each is taken by one step. A timeout enters the same log, so
 * everyone who reads it agrees on whether the signal or the timeout came first, and no signal is spent on a step that
 * has timed out.
 */
public final class SignalStore {
    /** A signal as it has come, with the id of its AMQP message. */
    public record Incoming(
            ControlMessage.Signal signal, @Nullable String messageId) {}

    /** What has become of a signal. */
    public sealed interface Receipt {
        record Stored(int position) implements Receipt {}

        /** This very signal is in the log already. */
        record Copy() implements Receipt {}

        /** It has no {@code signal_id}, and an earlier one has its payload. It may be a copy or not. */
        record Equal() implements Receipt {}
    }

    private static final Duration REMEMBERED = Duration.ofMinutes(1);
    private static final int MAX_LOGS = 10_000;

    private final StateBucket state;
    private final Clock clock;
    private final SignalCutoffStore cutoffs;
    private final Cache<String, SignalLog> logs;

    /** Creates the signals of a bucket. A log is not remembered for as long as the retention, after which it may be swept. */
    public SignalStore(StateBucket state, Clock clock, Duration retention) {
        this.state = state;
        this.clock = clock;
        this.cutoffs = new SignalCutoffStore(state);
        this.logs = Caffeine.newBuilder()
                .maximumSize(MAX_LOGS)
                .expireAfterWrite(Collections.min(List.of(REMEMBERED, retention.dividedBy(2))))
                .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
                .executor(Runnable::run)
                .build();
    }

    /** Adds a signal, unless it may be a copy of one that is there already. */
    public Receipt add(Incoming incoming) {
        return addIf(
                incoming,
                (log, entry) -> entry.has("signal_id") || log.equalTo(entry).isEmpty());
    }

    /** Adds a signal that equals an earlier one, if this step is waiting and has none. */
    public Receipt addFor(Run run, Incoming incoming) {
        long sentAt = incoming.signal().sentAt();
        return addIf(
                incoming,
                (log, entry) -> take(log, run).isEmpty() && cutoffs.of(run).admits(sentAt, clock.millis()));
    }

    /** Adds a signal that equals earlier ones, if all of those were for a run that was undone, or for an earlier run. */
    public Receipt addIfOthersAreSpent(Incoming incoming) {
        String id = incoming.signal().workflowId();
        SignalCutoffStore.Cutoff latest = cutoffs.ofLatest(id);
        return addIf(
                incoming,
                (log, entry) -> log.equalTo(entry).stream()
                        .allMatch(earlier ->
                                !latest.admits(earlier.sentAt(), earlier.storedAt()) || wasUndone(id, log, earlier)));
    }

    public boolean isTaken(ControlMessage.Signal signal, int position) {
        SignalLog log = log(signal.workflowId(), signal.name());
        log.lock.lock();
        try {
            return log.taker(position).isPresent();
        } finally {
            log.lock.unlock();
        }
    }

    /**
     * What ends the wait of the step at the cursor, if anything does yet.
     *
     * @param timeIsUp whether to time out if there is no signal
     */
    public Optional<RunEvent> take(Run run, String name, boolean timeIsUp) {
        SignalLog log = log(run.ids().workflowId(), name);
        log.lock.lock();
        try {
            while (true) {
                log.readOn();
                Optional<RunEvent> outcome = take(log, run);
                if (outcome.isPresent() || !timeIsUp) {
                    return outcome;
                }
                if (log.append(Json.object().put("timeout", run.messageId())).isPresent()) {
                    return Optional.of(new RunEvent.Elapsed());
                }
            }
        } finally {
            log.lock.unlock();
        }
    }

    private Optional<RunEvent> take(SignalLog log, Run run) {
        String step = run.idempotencyKey();
        JsonNode taker = Json.object().put("by", step).put("life", run.lifeKey());
        OptionalInt timeout = log.timeout(run.messageId());
        AtomicReference<SignalCutoffStore.@Nullable Cutoff> cutoff = new AtomicReference<>();
        Predicate<SignalLog.Entry> wanted = entry -> entry.position() < timeout.orElse(Integer.MAX_VALUE)
                && requireNonNull(cutoff.updateAndGet(known -> known != null ? known : cutoffs.of(run)))
                        .admits(entry.sentAt(), entry.storedAt());
        for (int tries = 0; ; tries++) {
            Optional<SignalLog.Entry> next = log.earliestFree(wanted);
            Optional<JsonNode> payload = log.takenBy(step);
            if (payload.isPresent()) {
                return Optional.of(new RunEvent.Signalled(payload.get()));
            }
            if (next.isEmpty()) {
                return timeout.isPresent() ? Optional.of(new RunEvent.Elapsed()) : Optional.empty();
            }
            log.tryFor(next.get().position(), tries, taker);
        }
    }

    /** The condition is held against the log as it is when the signal enters it. */
    private Receipt addIf(Incoming incoming, BiPredicate<SignalLog, JsonNode> wanted) {
        ControlMessage.Signal signal = incoming.signal();
        ObjectNode entry = Json.object().put("message_id", incoming.messageId()).set("payload", signal.payload());
        entry.put("stored_at", clock.millis()).put("sent_at", signal.sentAt());
        if (signal.signalId() != null) {
            entry.put("signal_id", signal.signalId());
        }
        SignalLog log = log(signal.workflowId(), signal.name());
        log.lock.lock();
        try {
            while (true) {
                log.readOn();
                if (log.holds(entry)) {
                    return new Receipt.Copy();
                }
                if (!wanted.test(log, entry)) {
                    return new Receipt.Equal();
                }
                OptionalInt position = log.append(entry);
                if (position.isPresent()) {
                    return new Receipt.Stored(position.getAsInt());
                }
            }
        } finally {
            log.lock.unlock();
        }
    }

    /** Whether the run that took this signal has been compensated since, so that its replay needs the signal anew. */
    private boolean wasUndone(String workflowId, SignalLog log, SignalLog.Entry signal) {
        return log.taker(signal.position())
                .filter(taker -> state.exists(
                        LegacyKeyStore.undoingKey(workflowId, taker.path("life").asString())))
                .isPresent();
    }

    private SignalLog log(String workflowId, String name) {
        return logs.get(
                StateBucket.folder(workflowId) + "signals/" + StableHash.of(name) + "/",
                prefix -> new SignalLog(state, prefix));
    }
}
