package io.servicewrapper.internal.state;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import io.servicewrapper.internal.support.StableHash;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.IntNode;

/**
 * What one instance has read of the numbered log of one signal name. Entries and their marks never change, so it reads
 * each once, however many steps wait. Its user must hold its lock.
 */
final class SignalLog {
    /**
     * A signal in the log, without its payload.
     *
     * @param sentAt its sender's stamp in microseconds, or 0
     * @param storedAt in milliseconds
     */
    record Entry(int position, long sentAt, long storedAt) {
        long time() {
            return sentAt != 0 ? sentAt : storedAt * 1000;
        }
    }

    private static final String TAKEN = "-taken";

    /** It is held during calls of the store, where a monitor would pin a virtual thread before Java 24. */
    final Lock lock = new ReentrantLock();

    private final StateBucket state;
    private final String prefix;
    private final Set<String> identities = new HashSet<>();
    private final Map<String, List<Entry>> byPayload = new HashMap<>();
    private final Map<String, Integer> timeouts = new HashMap<>();
    private final Map<Integer, JsonNode> takers = new HashMap<>();
    private final Map<String, Integer> takenBy = new HashMap<>();
    private final NavigableMap<Integer, Entry> entries = new TreeMap<>();

    /** Those that are not known to be taken, the earliest first. */
    private final NavigableSet<Entry> free =
            new TreeSet<>(Comparator.comparingLong(Entry::time).thenComparingInt(Entry::position));

    private int size;

    SignalLog(StateBucket state, String prefix) {
        this.state = state;
        this.prefix = prefix;
    }

    void readOn() {
        for (Optional<JsonNode> next = state.read(prefix + size); next.isPresent(); next = state.read(prefix + size)) {
            note(next.get());
        }
    }

    /** Appends an entry unless the log has grown since it was last read, and gives its position. */
    OptionalInt append(JsonNode entry) {
        if (!state.putIfAbsent(prefix + size, entry)) {
            return OptionalInt.empty();
        }
        note(entry);
        return OptionalInt.of(size - 1);
    }

    /** Whether the log has this very signal: one with its {@code signal_id}, or with its message id and its payload. */
    boolean holds(JsonNode signal) {
        return identity(signal).filter(identities::contains).isPresent();
    }

    List<Entry> equalTo(JsonNode signal) {
        return byPayload.getOrDefault(payloadHash(signal), List.of());
    }

    /** The position of the timeout of the wait with this id. No later signal is for that wait. */
    OptionalInt timeout(String wait) {
        Integer position = timeouts.get(wait);
        return position == null ? OptionalInt.empty() : OptionalInt.of(position);
    }

    /** The earliest signal that nobody has taken, of those that pass the test. */
    Optional<Entry> earliestFree(Predicate<Entry> wanted) {
        for (Entry entry = free.isEmpty() ? null : free.first(); entry != null; entry = free.higher(entry)) {
            if (wanted.test(entry) && taker(entry.position()).isEmpty()) {
                return Optional.of(entry);
            }
        }
        return Optional.empty();
    }

    Optional<JsonNode> taker(int position) {
        JsonNode known = takers.get(position);
        return known != null
                ? Optional.of(known)
                : state.read(prefix + position + TAKEN).map(mark -> noteTaker(position, mark));
    }

    /**
     * Has a step try for a signal. Copies of a step may see different signals as the earliest, and must not take one each.
     * So they first agree on which one is their n-th try.
     */
    void tryFor(int proposed, int n, JsonNode taker) {
        int position = state.settle(prefix + "try-" + taker.path("by").asString() + "-" + n, IntNode.valueOf(proposed))
                .intValue();
        if (!takers.containsKey(position)) {
            noteTaker(position, state.settle(prefix + position + TAKEN, taker));
        }
    }

    /** The payload of the signal that the step with this key is known to have taken. */
    Optional<JsonNode> takenBy(String step) {
        return Optional.ofNullable(takenBy.get(step))
                .map(position -> state.require(prefix + position).path("payload"));
    }

    private void note(JsonNode json) {
        int position = size;
        if (json.has("payload")) {
            Entry entry = new Entry(position, json.path("sent_at").longValue(0), storedAt(json, position));
            identity(json).ifPresent(identities::add);
            byPayload
                    .computeIfAbsent(payloadHash(json), hash -> new ArrayList<>())
                    .add(entry);
            entries.put(position, entry);
            if (!takers.containsKey(position)) {
                free.add(entry);
            }
        } else {
            timeouts.putIfAbsent(json.path("timeout").asString(""), position);
        }
        size++;
    }

    /** A service of 0.1.0 notes no time, and a store may keep only whole seconds. */
    private long storedAt(JsonNode json, int position) {
        return json.has("stored_at")
                ? json.path("stored_at").longValue()
                : state.modified(prefix + position)
                        .map(time -> time.toEpochMilli() + (time.toEpochMilli() % 1000 == 0 ? 999 : 0))
                        .orElse(0L);
    }

    private JsonNode noteTaker(int position, JsonNode mark) {
        takers.put(position, mark);
        takenBy.putIfAbsent(mark.path("by").asString(""), position);
        Optional.ofNullable(entries.get(position)).ifPresent(free::remove);
        return mark;
    }

    private static Optional<String> identity(JsonNode signal) {
        return signal.path("signal_id")
                .stringValueOpt()
                .map(id -> StableHash.of("signal", id))
                .or(() -> signal.path("message_id").stringValueOpt().map(id -> StableHash.of(id, payloadHash(signal))));
    }

    /** Payloads are equal whatever the order of their keys, and {@code 1} equals {@code 1.0}. */
    private static String payloadHash(JsonNode signal) {
        return StableHash.of(Json.bytes(JsonTreeRewriter.sorted(withPlainNumbers(signal.path("payload")))));
    }

    private static JsonNode withPlainNumbers(JsonNode value) {
        return value.isNumber()
                ? DecimalNode.valueOf(new BigDecimal(
                                value.decimalValue().unscaledValue(),
                                value.decimalValue().scale())
                        .stripTrailingZeros())
                : JsonTreeRewriter.map(value, (key, child) -> withPlainNumbers(child));
    }
}
