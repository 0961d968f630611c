package io.servicewrapper.internal.simulation;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** What the outside saw of one simulated run: what the client sent, the calls on handlers, and the final records. */
final class SimulationHistory {
    /** How a handler answered. */
    enum Answer {
        NONE,
        SUCCESS,
        BAD_OUTPUT,
        FAILURE
    }

    /** One call of a write or a compensation. {@code begun} and {@code ended} are places in the order of all events. */
    static final class Write {
        String step;
        String key;
        String undoneKey;
        JsonNode input;
        long at;
        long deadline;
        int begun;
        int ended = Integer.MAX_VALUE;
        boolean tookEffect;
        boolean inTime;
        Answer answer = Answer.NONE;

        boolean undoes() {
            return input.has("undo");
        }

        /** Whether both are for the same items and iterations. */
        boolean isAtSamePlace(Write other) {
            return input.path("at").equals(other.input.path("at"))
                    && input.path("rounds").equals(other.input.path("rounds"));
        }
    }

    /** A step was refused, which no retry follows. */
    record Refusal(String step, long at) {}

    record FinalRecord(int place, long at, String id, JsonNode body) {}

    record DispatcherAnswer(int place, long at) {}

    record Replay(int place, JsonNode record, boolean mended) {}

    /** A write of any run inside exclusive steps, with the holder of each key. */
    record CallUnderKeys(int place, String idempotencyKey, JsonNode holding) {}

    private final Clock clock;
    private final List<Supplier<String>> lines = new ArrayList<>();
    final List<Write> writes = new ArrayList<>();
    final List<FinalRecord> records = new ArrayList<>();
    final List<Replay> replays = new ArrayList<>();

    final List<Refusal> refusals = new ArrayList<>();
    final List<Long> cancellations = new ArrayList<>();
    final List<FinalRecord> requests = new ArrayList<>();
    final List<DispatcherAnswer> answers = new ArrayList<>();

    final List<CallUnderKeys> callsUnderKeys = new ArrayList<>();

    /** The rivals that have not ended, or have ended without their key. */
    final Set<String> rivalsOpen = new TreeSet<>();

    /** The runs that hold a key when nothing is left to happen. */
    final List<String> holdersAtTheEnd = new ArrayList<>();

    /** Whether the run calls cookbooks that no service has announced. */
    boolean unannouncedCalls;

    /** Whether a ledger says that a run has failed. A copy of its first message may try it again before any record does. */
    boolean failureStored;

    /** Whether the queue for requests for delivery exists. */
    boolean hasDispatcher;

    /** When the service beta went down, or 0. */
    long serviceDownAt;

    /** Whether an instance of beta has died with a message, outside a handler. It may have decided the end, and not sent it. */
    boolean betaDiedBetweenSteps;

    /** Whether an instance has been held at a port, by a pause or by others' turns, so long that its lease may have run out. */
    boolean stoodStill;

    /** Whether the broker has marked any delivery as a repeated one. */
    boolean redelivered;

    SimulationHistory(Clock clock) {
        this.clock = clock;
    }

    /** Notes an event, and gives its place. The text is built only if someone reads it. */
    int note(Supplier<String> text) {
        long at = clock.millis() - SimulationScheduler.START;
        lines.add(() -> "%8d ms  %s".formatted(at, text.get()));
        return lines.size();
    }

    @Override
    public String toString() {
        return lines.stream()
                .limit(Integer.getInteger("lines", 200))
                .map(Supplier::get)
                .collect(Collectors.joining("\n"));
    }
}
