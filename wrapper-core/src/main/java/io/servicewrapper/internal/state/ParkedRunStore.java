package io.servicewrapper.internal.state;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.spi.StoredObject;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Keeps runs while they wait, where a signal or a cancellation can find them. */
public final class ParkedRunStore {
    private static final String PARKED = "parked/";
    private static final String NO_SIGNAL = "time";

    /** A spot names what the run waits for, the wait, and when it is due. */
    private static final Pattern SPOT = Pattern.compile("(?:[0-9a-f]{32}|time)/[0-9a-f]{32}-(\\d{1,18})");

    private final StateBucket state;

    public ParkedRunStore(StateBucket state) {
        this.state = state;
    }

    /** The spot at which {@link #park} stores the run. */
    public static String spot(Run run, @Nullable String signal, long due) {
        return (signal == null ? NO_SIGNAL : StableHash.of(signal)) + "/" + run.messageId() + "-" + due;
    }

    /** Stores the run's message, and gives the spot at which it is. */
    public String park(Run run, @Nullable String signal, long due, JsonNode message) {
        String spot = spot(run, signal, due);
        state.putIfAbsent(folder(run.ids().workflowId()) + spot, message);
        return spot;
    }

    /** The spots of those that wait for this signal, or of all, the longest waiting first. */
    public List<String> spots(String workflowId, @Nullable String signal) {
        String folder = folder(workflowId);
        try (Stream<StoredObject> objects =
                state.list(signal == null ? folder : folder + StableHash.of(signal) + "/")) {
            return objects.sorted(Comparator.comparing(StoredObject::modified))
                    .map(object -> object.key().substring(folder.length()))
                    .toList();
        }
    }

    /** The message at a spot, unless the run has left it. */
    public Optional<JsonNode> message(String workflowId, String spot) {
        if (!SPOT.matcher(spot).matches()) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(
                    FinalRecord.PROGRESS_SUBJECT + " names a parked run wrongly. Was it edited?");
        }
        return state.read(folder(workflowId) + spot);
    }

    /** Only for the waker whose successors the broker has confirmed. */
    public void vacate(String workflowId, String spot) {
        state.delete(folder(workflowId) + spot);
    }

    /** When the run at this spot is due. */
    public static long dueAt(String spot) {
        return due(PARKED + spot);
    }

    /** When the run that is parked under this key is due, or 0 for any other key. */
    static long due(String key) {
        int at = key.indexOf(PARKED);
        Matcher spot = SPOT.matcher(at < 0 ? "" : key.substring(at + PARKED.length()));
        return spot.matches() ? Long.parseLong(spot.group(1)) : 0;
    }

    /** Whether the keys in this folder of a workflow id show a run that is parked and has not been woken. */
    static boolean holdsRun(String folder, Set<String> keys) {
        return keys.stream()
                .filter(key -> due(key) != 0)
                .map(key -> key.substring(key.lastIndexOf('/') + 1, key.lastIndexOf('-')))
                .anyMatch(messageId -> !keys.contains(folder + LegacyKeyStore.WOKEN + messageId));
    }

    private static String folder(String workflowId) {
        return StateBucket.folder(workflowId) + PARKED;
    }
}
