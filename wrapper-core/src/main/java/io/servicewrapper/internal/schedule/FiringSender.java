package io.servicewrapper.internal.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.state.ScheduleLog;
import io.servicewrapper.internal.support.StableHash;
import java.time.Instant;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sees to it that the message of each claimed firing reaches the broker. The instance that has claimed it sends it. If that
 * has not marked it as sent when its turn is over, another takes a turn and sends the same message.
 */
final class FiringSender {
    private static final Logger log = LoggerFactory.getLogger(FiringSender.class);
    private static final int MOST_IN_FLIGHT = 50;

    private final ScheduleContext context;
    private final ScheduleLog entries;
    private final Schedule schedule;

    /** The entries that are not known to be sent, each with the time to look at it again. */
    private final NavigableMap<Long, Long> unsent = new TreeMap<>();

    /** They have no time limit: a message that waits for a blocked broker would only get a copy behind it. */
    private final Map<Long, CompletableFuture<Void>> inFlight = new TreeMap<>();

    private long known = -1;

    FiringSender(ScheduleContext context, ScheduleLog entries, Schedule schedule) {
        this.context = context;
        this.entries = entries;
        this.schedule = schedule;
    }

    /** Learns of all entries up to this one, which is the last. */
    void follow(ScheduleLog.Entry last) {
        if (last.number() < known) {
            // The store has been emptied, or restored from a backup.
            unsent.clear();
            inFlight.clear();
            known = -1;
        }
        unsent.headMap(last.unsentFrom()).clear();
        for (long number = Math.max(known + 1, last.unsentFrom()); number <= last.number(); number++) {
            unsent.put(number, 0L);
        }
        known = last.number();
    }

    long firstUnsent() {
        return unsent.isEmpty() ? known + 1 : unsent.firstKey();
    }

    /** The first turn at a firing that is about to be claimed, unless this instance could not use it. */
    ScheduleLog.@Nullable Turn firstTurn() {
        return canSend() ? turn(0) : null;
    }

    /** Does what is due, and gives the time at which to call it again. */
    long poll() {
        markConfirmed();
        long wake = Long.MAX_VALUE;
        for (Long number = unsent.ceilingKey(0L); number != null; number = unsent.higherKey(number)) {
            if (!canSend()) {
                return context.clock().millis() + ScheduleContext.RETRY_MILLIS;
            }
            if (!inFlight.containsKey(number)
                    && unsent.getOrDefault(number, 0L) <= context.clock().millis()) {
                look(number);
                markConfirmed();
            }
            if (!inFlight.containsKey(number)) {
                wake = Math.min(wake, unsent.getOrDefault(number, Long.MAX_VALUE));
            }
        }
        return wake;
    }

    boolean hasAnswers() {
        return inFlight.values().stream().anyMatch(CompletableFuture::isDone);
    }

    /** Notes the broker's answers, and tells whether it has given them all. */
    boolean markConfirmed() {
        for (var all = inFlight.entrySet().iterator(); all.hasNext(); ) {
            var sending = all.next();
            long number = sending.getKey();
            if (sending.getValue().isDone()) {
                Throwable failure =
                        sending.getValue().handle((confirmed, error) -> error).join();
                if (failure == null) {
                    entries.markSent(number);
                    unsent.remove(number);
                } else {
                    log.warn(
                            "The broker has not confirmed a run of the schedule {}, which will be sent again: {}",
                            schedule.id(context.service()),
                            failure.getMessage());
                    unsent.replace(number, context.clock().millis() + ScheduleContext.RETRY_MILLIS);
                }
                all.remove();
            }
        }
        return inFlight.isEmpty();
    }

    private void look(long number) {
        ScheduleLog.Entry entry = entries.unsent(number).orElse(null);
        if (entry == null) {
            unsent.remove(number);
            return;
        }
        ScheduleLog.Turn turn = entries.lastTurn(entry);
        if (turn.until() <= context.clock().millis()) {
            ScheduleLog.Turn next = turn(turn.number() + 1);
            turn = entries.take(entry, next) ? next : entries.lastTurn(entry);
        }
        if (!turn.by().equals(context.instance())) {
            unsent.put(number, turn.until());
        } else if (context.clock().millis() - entry.writtenAt()
                > context.retention().toMillis()) {
            // If it was sent after all, the state that would tell a copy from a second run may be gone.
            log.warn(
                    "The run {} may never have started. It is not sent again, since it is older than wrapper.state.retention",
                    workflowId(entry));
            entries.markSent(number);
            unsent.remove(number);
        } else {
            byte[] body = requireNonNull(entry.message()).getBytes(UTF_8);
            CompletableFuture<Void> answer = context.broker()
                    .publish(QueueNames.INIT, new BrokerMessage(body, StableHash.of(body), workflowId(entry), null));
            inFlight.put(number, answer);
            var unused =
                    answer.whenComplete((confirmed, error) -> context.onAnswer().run());
        }
    }

    private String workflowId(ScheduleLog.Entry entry) {
        return schedule.workflowId(context.service(), Instant.ofEpochMilli(entry.lastFiring()));
    }

    private ScheduleLog.Turn turn(int number) {
        return new ScheduleLog.Turn(
                number,
                context.instance(),
                context.clock().millis() + context.turn().toMillis());
    }

    private boolean canSend() {
        return inFlight.size() < MOST_IN_FLIGHT && context.broker().status().up();
    }
}
