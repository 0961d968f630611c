package io.servicewrapper.internal.state;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.message.RunReader;
import io.servicewrapper.internal.message.RunSnapshotCodec;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.OpenWrite;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.RunProgressComparator;
import io.servicewrapper.internal.support.JsonDelta;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * Makes the copies of a run agree. Before a copy does what cannot be taken back, it appends an entry with its state. Of
 * all copies that try one number, one succeeds. The others drop what they had learnt, and take up the last entry.
 */
public final class Ledger {
    private final LedgerStore store;
    private final RunReader reader;
    private final RunProgressComparator order;

    public Ledger(LedgerStore store, RunReader reader, RunProgressComparator order) {
        this.store = store;
        this.reader = reader;
        this.order = order;
    }

    /**
     * The copy of a run that writes an entry.
     *
     * @param id random. Nothing derives from it: it only tells a copy's own entries from those of others
     * @param outside whether it holds no message of the run, and is ending the run in that message's place
     */
    public record Author(String id, boolean outside) {
        public static Author random(boolean outside) {
            return new Author(Long.toHexString(ThreadLocalRandom.current().nextLong()), outside);
        }
    }

    /** An entry of a ledger, mostly its last, before the state that it settles has been built. */
    public record Tail(LedgerName name, int number, LedgerEntry entry) {}

    /** Appends an entry to the innermost ledger, unless another copy was first. Either way, gives the last entry. */
    public LedgerHead append(Run run, LedgerDecision decision, Author author, long now) {
        String by = author.id();
        LedgerName name = innermost(run);
        LedgerPosition position = run.ledger();
        int number = position.number();
        if (number == LedgerPosition.UNKNOWN) {
            LedgerHead last = last(Seeker.of(run), name).orElse(null);
            if (last != null && isNoLaterThan(run, last)) {
                return last;
            }
            number = last == null
                    ? name.start()
                    : isTwin(run, last) ? 1 : last.run().ledger().number();
            position = last == null
                    ? position
                    : position.withKey(last.run().ledger().key());
        }
        JsonNode state = RunSnapshotCodec.of(run);
        JsonNode base = position.base();
        LedgerEntry entry = new LedgerEntry(
                LedgerEntry.VERSION,
                by,
                now,
                author.outside(),
                run.progress().runningDeadline(),
                run.progress().origin().replyTo(),
                name.ofLane() ? null : position.key(),
                decision,
                base == null ? state : null,
                base == null ? null : JsonDelta.between(base, state));
        if (!store.put(name, number, entry)) {
            LedgerEntry first = store.require(name, number);
            // A store's client that repeats a put may meet its own first attempt.
            if (!first.by().equals(by)) {
                return readOn(Seeker.of(run), name, number, first);
            }
        }
        Run placed = run.at(behind(position, number, entry, state));
        return new LedgerHead(placed, decision, by, true, null, Set.of(), false, false);
    }

    /** The last entry of the innermost ledger, if this copy has not come that far. */
    public Optional<LedgerHead> beyond(Run run) {
        LedgerName name = innermost(run);
        int number = run.ledger().number();
        return number == LedgerPosition.UNKNOWN
                ? last(Seeker.of(run), name).filter(head -> isNoLaterThan(run, head))
                : store.read(name, number).map(entry -> readOn(Seeker.of(run), name, number, entry));
    }

    /** The last entry, for someone who holds no copy of the run. */
    public Optional<Tail> tail(LedgerName name) {
        return store.last(name).stream()
                .mapToObj(number -> new Tail(name, number, store.require(name, number)))
                .findFirst();
    }

    /** The entry that this copy stands behind, if it knows of one and that still exists. */
    public Optional<Tail> known(Run run) {
        LedgerName name = innermost(run);
        int number = run.ledger().number() - 1;
        return number < name.start()
                ? Optional.empty()
                : store.read(name, number).map(entry -> new Tail(name, number, entry));
    }

    /** The latest entry with such a decision. It reads back from the last one. */
    public Optional<Tail> latest(LedgerName name, Predicate<LedgerDecision> wanted) {
        for (int number = store.last(name).orElse(-1); number >= name.start(); number--) {
            Optional<LedgerEntry> entry = store.read(name, number).filter(each -> wanted.test(each.decision()));
            if (entry.isPresent()) {
                return Optional.of(new Tail(name, number, entry.get()));
            }
        }
        return Optional.empty();
    }

    /**
     * A copy of the run, made from that entry or a later one.
     *
     * @param position for the ledgers around this one
     */
    public LedgerHead open(Tail tail, RunIds ids, LedgerPosition position) {
        LedgerHead head = readOn(
                new Seeker(ids, tail.entry().replyTo(), position, null, 0), tail.name(), tail.number(), tail.entry());
        return head.with(head.run().correlatedBy(head.run().ids().correlationId()));
    }

    /** The runs that have used a workflow id, and have a ledger. */
    public List<LedgerName> runs(String workflowId) {
        return store.runs(workflowId);
    }

    /** Whether the last entry that this copy knows has been swept away. */
    public boolean isSwept(Run run) {
        List<Integer> next = run.ledger().next();
        for (int level = next.size() - 1; level >= 0; level--) {
            if (next.get(level) > 0) {
                return !store.exists(LedgerName.of(run, level), next.get(level) - 1);
            }
        }
        return false;
    }

    /**
     * What a reader of the ledger keeps of itself when it takes up an entry.
     *
     * @param deadline its own. A first message that comes again must not undo, at the old deadline, a run that a peer or a
     *     service of 0.1.0 has completed with no entry
     */
    private record Seeker(
            RunIds ids,
            @Nullable String replyTo,
            LedgerPosition position,
            @Nullable Run newcomer,
            long deadline) {
        static Seeker of(Run run) {
            return new Seeker(
                    run.ids(),
                    run.progress().origin().replyTo(),
                    run.ledger(),
                    LedgerHead.ifNew(run),
                    run.progress().deadline());
        }
    }

    private Optional<LedgerHead> last(Seeker seeker, LedgerName name) {
        return tail(name).map(tail -> readOn(seeker, name, tail.number(), tail.entry()));
    }

    /** For a run that a service of 0.1.0 has moved: whether it must take up this entry, and not write the next. */
    private boolean isNoLaterThan(Run run, LedgerHead head) {
        if (isTwin(run, head)) {
            return false;
        }
        if (head.decision() instanceof LedgerDecision.Fail) {
            return run.progress().origin().generation()
                    <= head.run().progress().origin().generation();
        }
        return head.decision().ends() || order.compare(run, head.run()) <= 0;
    }

    /** To 0.1.0 an input with its keys in another order makes another run, which may own the shared first entry. */
    private static boolean isTwin(Run run, LedgerHead head) {
        return !run.progress()
                .origin()
                .hash()
                .equals(head.run().progress().origin().hash());
    }

    private LedgerHead readOn(Seeker seeker, LedgerName given, int firstNumber, LedgerEntry first) {
        LedgerName name = given.settledBy(first, given.later());
        JsonNode state = seeker.position().base();
        if (state == null) {
            state = first.delta() == null ? MissingNode.getInstance() : stateAt(name, firstNumber - 1);
        }
        Set<String> succeeded = new HashSet<>();
        boolean overtaken = false;
        LedgerEntry entry = first;
        for (int number = firstNumber; ; number++) {
            state = apply(state, entry);
            name = name.settledBy(entry, RunSnapshotCodec.hash(state));
            if (entry.decision() instanceof LedgerDecision.Outcome outcome && outcome.succeeded()) {
                succeeded.add(outcome.position());
            }
            overtaken |= entry.outside();
            Optional<LedgerEntry> next = store.read(name, number + 1);
            if (next.isEmpty()) {
                LedgerPosition position = behind(seeker.position(), number, entry, state);
                Run run = reader.restore(
                        state,
                        seeker.ids(),
                        seeker.replyTo(),
                        name.ofLane() ? position : position.withKey(name.first()));
                return new LedgerHead(
                        run.withDeadlineNoSoonerThan(seeker.deadline()),
                        entry.decision(),
                        entry.by(),
                        false,
                        seeker.newcomer(),
                        succeeded,
                        overtaken,
                        entry.outside());
            }
            entry = next.get();
        }
    }

    /** Reads back to an entry that holds a whole state, and builds on that. */
    private JsonNode stateAt(LedgerName given, int number) {
        Deque<LedgerEntry> entries = new ArrayDeque<>();
        LedgerName name = given;
        do {
            entries.addFirst(store.require(name, number - entries.size()));
            name = name.settledBy(entries.getFirst(), name.later());
        } while (entries.getFirst().delta() != null);
        JsonNode state = MissingNode.getInstance();
        for (LedgerEntry entry : entries) {
            state = apply(state, entry);
        }
        return state;
    }

    private static JsonNode apply(JsonNode state, LedgerEntry entry) {
        return entry.delta() == null ? requireNonNull(entry.state()) : JsonDelta.apply(state, entry.delta());
    }

    private static LedgerPosition behind(LedgerPosition position, int number, LedgerEntry entry, JsonNode state) {
        OpenWrite open = entry.decision() instanceof LedgerDecision.Call call ? call.write() : null;
        return position.behind(number, entry.at(), open, entry.decision() instanceof LedgerDecision.HandOver, state);
    }

    private static LedgerName innermost(Run run) {
        return LedgerName.of(run, run.ledger().level());
    }
}
