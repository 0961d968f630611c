package io.servicewrapper.internal.kit;

import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.ledger.Ledger;
import io.servicewrapper.internal.run.Cursor;
import io.servicewrapper.internal.run.Interpreter;
import io.servicewrapper.internal.run.Retry;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunOrder;
import io.servicewrapper.internal.run.World;
import io.servicewrapper.internal.state.LedgerStore;
import io.servicewrapper.internal.state.Parking;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StoredVault;
import io.servicewrapper.internal.wire.Envelope;
import io.servicewrapper.internal.wire.RunReader;
import io.servicewrapper.internal.wire.Timer;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Says what a run waits for, and what a test can do about it. Each wait has one delayed message. */
final class WaitReport {

    private static final int MAX_WAITS = 10;

    private final RunReader reader;
    private final Parking parking;
    private final Ledger ledger;
    private final long now;

    WaitReport(Application application, StateBucket state, Clock clock) {
        World world = new World(
                application.settings().rules(), application.ports().contents().offloader(), new StoredVault(state));
        reader = new RunReader(new Interpreter(world), world);
        parking = new Parking(state);
        ledger = new Ledger(new LedgerStore(state), reader, new RunOrder(world.vault()));
        now = clock.millis();
    }

    String describe(String workflowId, List<Message> delayed) {
        List<Run> waiting = delayed.stream()
                .flatMap(message -> waiting(workflowId, message).stream())
                .toList();
        StringBuilder text = new StringBuilder("Run \"" + workflowId + "\" has not ended.");
        waiting.stream().limit(MAX_WAITS).forEach(run -> text.append("\n  ").append(describe(run)));
        if (waiting.size() > MAX_WAITS) {
            text.append("\n  And ").append(waiting.size() - MAX_WAITS).append(" more.");
        }
        return text.append("\nrun.advanceToEnd() moves the clock past every wait, timeout and retry.")
                .toString();
    }

    /** A timer stays with the broker after a signal has ended its wait, and then stands for nothing. */
    private Optional<Run> waiting(String workflowId, Message message) {
        JsonNode body = Json.read(message.body());
        Optional<String> spot = Timer.read(Envelope.of(body, message)).map(Timer::spot);
        return (spot.isPresent() ? parking.message(workflowId, spot.get()) : Optional.of(body))
                .map(run -> reader.read(Envelope.of(run, message), null, now))
                .filter(run -> spot.isEmpty() || ledger.beyond(run).isEmpty());
    }

    private String describe(Run run) {
        Cursor cursor = run.progress().cursor();
        String step = "Step \"" + cursor.step() + "\" waits ";
        if (cursor instanceof Cursor.Waiting waiting) {
            Duration left = Duration.ofMillis(waiting.due() - now);
            return waiting.signal() == null
                    ? step + "for another " + left + ". Call scenario.advance(duration)."
                    : step + "for the signal \"" + waiting.signal() + "\", and times out in " + left
                            + ". Call run.signal(\"" + waiting.signal()
                            + "\", payload), or scenario.advance(duration).";
        }
        return run.progress().retries().stream()
                .filter(retry -> retry.stepId().equals(cursor.step()))
                .reduce((earlier, later) -> later)
                .map(retry -> step + "for attempt " + run.attempt() + " after " + retry.errorCode() + " ("
                        + retry.error() + "). " + advice(retry))
                .orElse(step + "to be taken again. Call scenario.advance(duration).");
    }

    private static String advice(Retry retry) {
        boolean missing = Stream.of(Code.UNKNOWN_SERVICE, Code.UNKNOWN_OPERATION)
                .anyMatch(code -> code.name().equals(retry.errorCode()));
        return missing
                ? "If it is another service's, call scenario.stub(service, operation, output) before the run starts."
                : "Call scenario.advance(duration).";
    }
}
