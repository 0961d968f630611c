package io.servicewrapper.internal.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.cookbook.FiringTimes;
import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.state.ScheduleLog;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StorageException;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * One instance's part in one schedule: it claims each firing that is due and that no other has claimed. It has no thread,
 * and never waits for the broker. Only {@link #lastFiring} may be called from a second thread.
 */
public final class ScheduleFirer {
    private static final Logger log = LoggerFactory.getLogger(ScheduleFirer.class);

    /** An instance that could not claim a firing for this long, for want of the store or of the processor, was down. */
    private static final Duration LONGEST_DELAY = Duration.ofMinutes(10);

    /** Before it passes over a firing, an instance leaves this much time to those that were up then, and would start it. */
    private static final long PATIENCE_MILLIS = 3 * ScheduleContext.RETRY_MILLIS;

    /** So that a schedule which catches up keeps no other waiting, and sends within its turns. */
    private static final int CLAIMS_PER_POLL = 10;

    private final ScheduleContext context;
    private final Schedule schedule;
    private final ScheduleLog entries;
    private final FiringSender sender;
    private final Instant startedAt;

    private volatile ScheduleLog.Entry last = ScheduleLog.Entry.NONE;
    private boolean begun;
    private boolean failing;

    /** Since when the store has answered, and no other instance has written an entry. */
    private long quietSince;

    public ScheduleFirer(ScheduleContext context, Schedule schedule) {
        this.context = context;
        this.schedule = schedule;
        this.entries = ScheduleLog.of(context.state(), context.service(), schedule);
        this.sender = new FiringSender(context, entries, schedule);
        this.startedAt = context.clock().instant();
    }

    /** Does what is due, and gives the time at which to call it again. An earlier call does no harm. */
    public long poll() {
        try {
            sender.markConfirmed();
            long wake = claimDue();
            wake = Math.min(wake, sender.poll());
            if (failing) {
                log.info("The schedule {} goes on", schedule.id(context.service()));
                failing = false;
            }
            return wake;
        } catch (StorageException e) {
            if (!failing) {
                log.warn("The schedule {} waits for the store: {}", schedule.id(context.service()), e.getMessage());
                failing = true;
            }
            return context.clock().millis() + ScheduleContext.RETRY_MILLIS;
        }
    }

    /** For an instance that stops. It claims and sends nothing, and tells whether the broker has answered for all that was sent. */
    public boolean finish() {
        try {
            return sender.markConfirmed();
        } catch (StorageException e) {
            log.debug("Another instance may send a copy of a scheduled run: {}", e.getMessage());
            return true;
        }
    }

    /** Whether the broker has answered since the last poll, which makes the next one due. */
    public boolean hasAnswers() {
        return sender.hasAnswers();
    }

    /** The latest firing that it knows any instance to have claimed, or 0. */
    public long lastFiring() {
        return last.lastFiring();
    }

    private long claimDue() {
        String rule = schedule.times().rule();
        for (int claims = 0; claims < CLAIMS_PER_POLL; claims++) {
            // Taken before the store is read, so that the entry of an instance that stalls after that shows its age.
            long now = context.clock().millis();
            refresh();
            if (last.number() < 0 || (!begun && !last.rule().equals(rule))) {
                // If the store has been emptied since, the firings before now may have been started.
                append(last.beginning(rule, begun ? now : startedAt.toEpochMilli(), now));
                continue;
            }
            begun = true;
            Instant unclaimed = schedule.times()
                    .next(Instant.ofEpochMilli(
                            Math.max(last.through(), last.rule().equals(rule) ? 0 : startedAt.toEpochMilli())));
            Instant firing = firstOwed(unclaimed, Instant.ofEpochMilli(now));
            long due =
                    firing.equals(unclaimed) ? millis(firing) : Math.max(millis(firing), quietSince + PATIENCE_MILLIS);
            if (due > now) {
                return due;
            }
            var claim =
                    last.firing(rule, millis(firing), message(firing), sender.firstTurn(), sender.firstUnsent(), now);
            if (append(claim) && !firing.equals(unclaimed)) {
                log.info(
                        "The schedule {} has missed its firings from {} on, and goes on with that of {} (catch_up is \"{}\")",
                        schedule.id(context.service()),
                        unclaimed,
                        firing,
                        schedule.catchUp().spelling());
            }
        }
        return context.clock().millis();
    }

    private void refresh() {
        ScheduleLog.Entry found = entries.last(last);
        if (failing || quietSince == 0 || found.number() != last.number()) {
            quietSince = context.clock().millis();
        }
        last = found;
        sender.follow(found);
    }

    private boolean append(ScheduleLog.Entry entry) {
        if (!entries.append(entry)) {
            return false;
        }
        last = entry;
        sender.follow(entry);
        // After a long stall the number may be one that the sweep has freed, and no reader must start there.
        if (context.clock().millis() - entry.writtenAt()
                < Math.min(context.turn().toMillis(), context.retention().toMillis())) {
            entries.hint(entry);
        }
        return true;
    }

    /** The first firing from {@code unclaimed} on that is to start a run. Those up to the time that this instance came up are missed. */
    private Instant firstOwed(Instant unclaimed, Instant now) {
        Instant upSince = later(startedAt, now.minus(LONGEST_DELAY));
        if (unclaimed.isAfter(upSince)) {
            return unclaimed;
        }
        FiringTimes times = schedule.times();
        return switch (schedule.catchUp()) {
            case LATEST -> times.last(unclaimed, upSince);
            case NONE -> times.next(upSince);
            case ALL -> {
                Instant oldest = now.minus(context.retention());
                yield later(unclaimed, times.next(oldest.isBefore(upSince) ? oldest : upSince));
            }
        };
    }

    private String message(Instant firing) {
        ObjectNode body = Json.object()
                .put("workflow_id", schedule.workflowId(context.service(), firing))
                .set(
                        "cookbook",
                        ShippedCookbook.scheduledCaller(
                                context.service(), schedule.cookbook(), schedule.input(), firing));
        return new String(Json.bytes(body), UTF_8);
    }

    private static long millis(Instant firing) {
        return firing.equals(Instant.MAX) ? Long.MAX_VALUE : firing.toEpochMilli();
    }

    private static Instant later(Instant one, Instant other) {
        return one.isAfter(other) ? one : other;
    }
}
