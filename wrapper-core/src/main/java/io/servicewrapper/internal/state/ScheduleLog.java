package io.servicewrapper.internal.state;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import io.servicewrapper.spi.StoredObject;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The numbered entries of one schedule, each written once with put-if-absent. Whoever writes the entry of a firing has
 * claimed it. Instances then take numbered turns to send the entry's message, until one marks it as sent.
 */
public final class ScheduleLog {
    static final String FOLDER = "v1/schedules/";

    private static final int VERSION = 1;
    private static final String HINT = "latest";
    private static final Pattern NUMBERED = Pattern.compile("/(entry|sent|turn)-(\\d{1,18})(-\\d+)?$");

    /** A reader starts at the hint and reads on, so it need not be written each time. */
    private static final int ENTRIES_PER_HINT = 8;

    /**
     * It is a stored format. Times are in milliseconds since 1970.
     *
     * @param rule the cron expression and the zone of its writer
     * @param through no later entry has a firing at or before this time
     * @param lastFiring the latest that has been claimed, by this entry if it has a message, or 0
     * @param unsentFrom every entry before this number is known to need no more sending
     * @param message the body of the run's first message. An entry without one only says that the rule begins
     * @param turn the first turn to send, whose number is 0
     */
    public record Entry(
            @JsonProperty("version") int version,
            @JsonProperty("number") long number,
            @JsonProperty("written_at") long writtenAt,
            @JsonProperty("rule") String rule,
            @JsonProperty("through") long through,
            @JsonProperty("last_firing") long lastFiring,
            @JsonProperty("unsent_from") long unsentFrom,
            @JsonProperty("message") @Nullable String message,
            @JsonProperty("turn") @Nullable Turn turn) {
        /** Stands before the first entry. */
        public static final Entry NONE = new Entry(VERSION, -1, 0, "", 0, 0, 0, null, null);

        /** The entry after this one, by which a new rule has missed nothing up to {@code since}. */
        public Entry beginning(String newRule, long since, long now) {
            return new Entry(
                    VERSION, number + 1, now, newRule, Math.max(through, since), lastFiring, unsentFrom, null, null);
        }

        /** The entry after this one, which claims a firing. */
        public Entry firing(String ownRule, long at, String body, @Nullable Turn first, long firstUnsent, long now) {
            return new Entry(VERSION, number + 1, now, ownRule, at, at, firstUnsent, body, first);
        }
    }

    /** Until that time, only that instance sends the message. It is a stored format. */
    public record Turn(
            @JsonProperty("number") int number,
            @JsonProperty("by") String by,
            @JsonProperty("until") long until) {}

    private final StateBucket state;
    private final String folder;

    private ScheduleLog(StateBucket state, String folder) {
        this.state = state;
        this.folder = folder;
    }

    public static ScheduleLog of(StateBucket state, String service, Schedule schedule) {
        return new ScheduleLog(state, FOLDER + StableHash.of(service, schedule.cookbook(), schedule.name()) + "/");
    }

    /** The last entry, for one who has seen {@code known} at some time. */
    public Entry last(Entry known) {
        long hint = state.read(folder + HINT).map(JsonNode::longValue).orElse(0L);
        Entry last = hint > known.number() ? read(hint).orElse(null) : known;

        // The sweep removes earlier entries first. So if this one is still there, no later one was missing for that
        // reason.
        while (true) {
            last = last == null ? null : readOn(last);
            if (last != null && state.exists(entry(last.number()))) {
                return last;
            }
            try (Stream<StoredObject> objects = state.list(folder)) {
                long highest = objects.mapToLong(ScheduleLog::entryNumber).max().orElse(-1);
                if (highest < 0) {
                    return Entry.NONE;
                }
                last = read(highest).orElse(null);
            }
        }
    }

    private Entry readOn(Entry known) {
        Entry last = known;
        for (Optional<Entry> next = read(last.number() + 1); next.isPresent(); next = read(last.number() + 1)) {
            last = next.get();
        }
        return last;
    }

    private Optional<Entry> read(long number) {
        return state.read(entry(number))
                .map(json -> StateBucket.parse(json, VERSION, Entry.class, "A schedule's state"));
    }

    /** False if the number was taken, and also if a repeated put has met its own first attempt. */
    public boolean append(Entry entry) {
        return state.putIfAbsent(entry(entry.number()), entry);
    }

    /** Now and then, lets readers start at this entry, which has just been appended. */
    public void hint(Entry entry) {
        if (entry.number() > 0 && entry.number() % ENTRIES_PER_HINT == 0) {
            state.put(folder + HINT, entry.number());
        }
    }

    /** The entry, if it has a message that is not marked as sent. */
    public Optional<Entry> unsent(long number) {
        // In this order, since the sweep removes an entry before its mark.
        return state.exists(folder + "sent-" + number)
                ? Optional.empty()
                : read(number).filter(entry -> entry.message() != null);
    }

    public void markSent(long number) {
        var unused = state.putIfAbsent(folder + "sent-" + number, true);
    }

    /** The entry's latest turn, which is over if nobody has had one. */
    public Turn lastTurn(Entry entry) {
        Turn last = requireNonNullElse(entry.turn(), new Turn(0, "", 0));
        while (true) {
            Optional<JsonNode> next = state.read(turn(entry, last.number() + 1));
            if (next.isEmpty()) {
                return last;
            }
            last = StoredJson.read(next.get(), Turn.class);
        }
    }

    /** Whether this call has taken the turn. */
    public boolean take(Entry entry, Turn turn) {
        return state.putIfAbsent(turn(entry, turn.number()), turn);
    }

    /** Removes from every schedule what is older than the limit and has been sent. Its last entry always stays. */
    static void sweep(StateBucket state, Instant limit) {
        state.forEachFolderWithOld(
                FOLDER,
                limit,
                (folder, old) -> new ScheduleLog(state, folder)
                        .remove(old.stream()
                                .filter(object -> number(object) >= 0)
                                .toList()));
    }

    private void remove(List<StoredObject> old) {
        if (old.isEmpty()) {
            return;
        }
        Entry last = last(Entry.NONE);
        List<StoredObject> done = old.stream()
                .filter(object -> number(object) < last.unsentFrom())
                .sorted(Comparator.comparingLong(ScheduleLog::number).thenComparing(object -> entryNumber(object) < 0))
                .toList();
        if (!done.isEmpty()) {
            state.put(folder + HINT, last.number());
            done.forEach(object -> state.delete(object.key()));
        }
    }

    private String entry(long number) {
        return folder + "entry-" + number;
    }

    private String turn(Entry entry, int number) {
        return folder + "turn-" + entry.number() + "-" + number;
    }

    /** The number of the entry that the object is or belongs to, or -1. */
    private static long number(StoredObject object) {
        Matcher name = NUMBERED.matcher(object.key());
        return name.find() ? Long.parseLong(name.group(2)) : -1;
    }

    private static long entryNumber(StoredObject object) {
        return object.key().contains("/entry-") ? number(object) : -1;
    }
}
