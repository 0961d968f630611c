package io.servicewrapper.internal.state;

import io.servicewrapper.internal.message.RunSnapshotCodec;
import io.servicewrapper.spi.StoredObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The entries of ledgers in the state bucket. Each is written once, with put-if-absent, and never changed. */
public final class LedgerStore {
    private static final Pattern ENTRY = Pattern.compile(
            "[^/]+/[^/]+/[^/]+/(" + LedgerName.RUN + "|" + LedgerName.LANE + ")([0-9a-f-]+)-(\\d{1,9})");

    private final StateBucket state;

    public LedgerStore(StateBucket state) {
        this.state = state;
    }

    /** Tells whether this call has stored the entry. */
    public boolean put(LedgerName name, int number, LedgerEntry entry) {
        return state.putIfAbsent(name.key(number), entry);
    }

    public Optional<LedgerEntry> read(LedgerName name, int number) {
        return state.read(name.key(number)).map(LedgerStore::parse);
    }

    /** As {@link #read}. An entry that is gone gives {@code STATE_EXPIRED}. */
    public LedgerEntry require(LedgerName name, int number) {
        return parse(state.require(name.key(number)));
    }

    public boolean exists(LedgerName name, int number) {
        return number >= name.start() && state.exists(name.key(number));
    }

    /** The number of the last entry, found in about twice the logarithm of that many calls. */
    public OptionalInt last(LedgerName name) {
        if (!exists(name, 1)) {
            return exists(name, 0) ? OptionalInt.of(0) : OptionalInt.empty();
        }
        int present = 1;
        int step = 1;
        for (; exists(name, present + step); step *= 2) {
            present += step;
        }
        for (step /= 2; step > 0; step /= 2) {
            present += exists(name, present + step) ? step : 0;
        }
        return OptionalInt.of(present);
    }

    /** The runs that have used a workflow id, and have a ledger. */
    public List<LedgerName> runs(String workflowId) {
        List<LedgerName> names = new ArrayList<>();
        runs(keys(workflowId))
                .forEach((hash, keys) -> names.add(
                        new LedgerName(workflowId, false, keys.first() == null ? null : name(keys.first()), hash)));
        return names;
    }

    /** The first entry of each run that has used a workflow id. */
    List<LedgerEntry> firstEntries(String workflowId) {
        return keys(workflowId).stream()
                .filter(key -> isOfRun(key) && number(key) == 0)
                .flatMap(key -> state.read(key).stream())
                .map(LedgerStore::parse)
                .toList();
    }

    /** Whether these keys of a workflow id hold the ledger of a run that has not ended. */
    boolean holdsOpenRun(Set<String> keys) {
        return runs(keys).values().stream()
                .flatMap(run -> state.read(run.last()).stream())
                .anyMatch(last -> !isKnownFormat(last) || isOpen(parse(last).decision()));
    }

    /** A run that a peer has taken may well have ended there, and the peer needs none of its state. */
    private static boolean isOpen(LedgerDecision last) {
        return !last.ends() && !(last instanceof LedgerDecision.HandOver handed && handed.served());
    }

    private record Extent(@Nullable String first, String last) {}

    /** The keys of each run's first and last entry, by the run's hash. */
    private Map<String, Extent> runs(Set<String> keys) {
        Map<String, Extent> runs = new TreeMap<>();
        for (String key : keys) {
            if (isOfRun(key)) {
                boolean first = number(key) == 0;
                Optional<String> hash = first
                        ? state.read(key).map(entry -> RunSnapshotCodec.hash(entry.path("state")))
                        : Optional.of(name(key));
                hash.ifPresent(run -> runs.merge(
                        run,
                        new Extent(first ? key : null, key),
                        (a, b) -> new Extent(
                                a.first() != null ? a.first() : b.first(),
                                number(a.last()) > number(b.last()) ? a.last() : b.last())));
            }
        }
        return runs;
    }

    private Set<String> keys(String workflowId) {
        try (Stream<StoredObject> objects = state.list(StateBucket.folder(workflowId))) {
            return objects.map(StoredObject::key)
                    .filter(LedgerStore::isOfRun)
                    .collect(Collectors.toCollection(TreeSet::new));
        }
    }

    private static boolean isOfRun(String key) {
        Matcher entry = ENTRY.matcher(key);
        return entry.matches() && entry.group(1).equals(LedgerName.RUN);
    }

    private static String name(String key) {
        return key.substring(key.lastIndexOf(LedgerName.RUN) + LedgerName.RUN.length(), key.lastIndexOf('-'));
    }

    /** The number of the entry under this key, or -1 for any other key. */
    static int number(String key) {
        Matcher entry = ENTRY.matcher(key);
        return entry.matches() ? Integer.parseInt(entry.group(3)) : -1;
    }

    private static boolean isKnownFormat(JsonNode entry) {
        return entry.path("version").asInt(0) == LedgerEntry.VERSION;
    }

    private static LedgerEntry parse(JsonNode entry) {
        return StateBucket.parse(entry, LedgerEntry.VERSION, LedgerEntry.class, "The run's ledger");
    }
}
