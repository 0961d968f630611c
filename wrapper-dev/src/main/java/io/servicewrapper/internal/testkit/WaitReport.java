package io.servicewrapper.internal.testkit;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.RunReader;
import io.servicewrapper.internal.message.TimerMessage;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.run.InterpreterContext;
import io.servicewrapper.internal.run.RetryHistoryEntry;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunInterpreter;
import io.servicewrapper.internal.run.RunProgressComparator;
import io.servicewrapper.internal.run.StepCursor;
import io.servicewrapper.internal.state.BucketClaimCheckStore;
import io.servicewrapper.internal.state.ExclusiveKeyStore;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.support.Json;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Says what a run waits for, and what a test can do about it. Each wait has one delayed message. */
final class WaitReport {

    private static final int MAX_WAITS = 10;

    private final RunReader reader;
    private final ParkedRunStore parkedRuns;
    private final Ledger ledger;
    private final ExclusiveKeyStore keys;
    private final long now;

    WaitReport(ApplicationUnderTest application, StateBucket state, Clock clock) {
        InterpreterContext context = new InterpreterContext(
                application.settings().interpreter(),
                application.ports().contents().offloader(),
                new BucketClaimCheckStore(state));
        reader = new RunReader(new RunInterpreter(context), context);
        parkedRuns = new ParkedRunStore(state);
        keys = new ExclusiveKeyStore(state);
        ledger = new Ledger(new LedgerStore(state), reader, new RunProgressComparator(context.claimCheckStore()));
        now = clock.millis();
    }

    String describe(String workflowId, List<BrokerMessage> delayed) {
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

    /** The run that a delayed message belongs to. Empty for a timer whose wait a signal has already ended. */
    private Optional<Run> waiting(String workflowId, BrokerMessage message) {
        JsonNode body = Json.read(message.body());
        Optional<String> spot =
                TimerMessage.read(MessageEnvelope.of(body, message)).map(TimerMessage::spot);
        return (spot.isPresent() ? parkedRuns.message(workflowId, spot.get()) : Optional.of(body))
                .map(run -> reader.read(MessageEnvelope.of(run, message), null, now))
                .filter(run -> spot.isEmpty() || ledger.beyond(run).isEmpty());
    }

    private String describe(Run run) {
        StepCursor cursor = run.progress().cursor();
        String step = "Step \"" + run.qualifiedStep() + "\" waits ";
        if (cursor instanceof StepCursor.Waiting waiting) {
            Duration left = Duration.ofMillis(waiting.due() - now);
            if (waiting.key() != null) {
                return step + forKey(waiting.key().claim().key(), left);
            }
            if (run.step() instanceof Step.Repeat) {
                return step + "for another " + left
                        + " of its interval, before the next iteration. Call scenario.advance(duration).";
            }
            return waiting.signal() == null
                    ? step + "for another " + left + ". Call scenario.advance(duration)."
                    : step + "for the signal \"" + waiting.signal() + "\", and times out in " + left
                            + ". Call run.signal(\"" + waiting.signal()
                            + "\", payload), or scenario.advance(duration).";
        }
        return run.progress().retries().stream()
                .filter(retry -> retry.stepId().equals(run.qualifiedStep()))
                .reduce((earlier, later) -> later)
                .map(retry -> step + "for attempt " + run.attempt() + " after " + retry.errorCode() + " ("
                        + retry.error() + "). " + advice(retry))
                .orElse(step + "to be taken again. Call scenario.advance(duration).");
    }

    private String forKey(String key, Duration left) {
        List<String> holders = keys.holders(key);
        return "for the key \"" + key + "\", which is held by the run" + (holders.size() == 1 ? " " : "s ")
                + holders.stream().map(id -> "\"" + id + "\"").collect(Collectors.joining(", "))
                + ", and times out in " + left + ". Let a holder's step end, or call scenario.advance(duration).";
    }

    private static String advice(RetryHistoryEntry retry) {
        boolean missing = Stream.of(ErrorCode.UNKNOWN_SERVICE, ErrorCode.UNKNOWN_OPERATION)
                .anyMatch(code -> code.name().equals(retry.errorCode()));
        return missing
                ? "If it is another service's, call scenario.stub(service, operation, output) before the run starts."
                : "Call scenario.advance(duration).";
    }
}
