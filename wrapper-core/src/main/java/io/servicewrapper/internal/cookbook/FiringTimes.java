package io.servicewrapper.internal.cookbook;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The instants at which a cron expression fires in a time zone. They are whole seconds.
 *
 * @param cron as it was written
 * @param nextLocal gives the first local time after its argument that the expression matches, or null for none
 */
public record FiringTimes(String cron, ZoneId zone, Function<LocalDateTime, @Nullable LocalDateTime> nextLocal) {
    /**
     * The first firing after this instant, or {@link Instant#MAX} if there is none. Local times that a clock change
     * skips fire once, at the end of the gap. One that occurs twice fires the first time.
     */
    public Instant next(Instant after) {
        ZoneRules rules = zone.getRules();
        LocalDateTime from = LocalDateTime.ofInstant(after, zone);
        ZoneOffsetTransition overlap = rules.getTransition(from);
        if (overlap != null && !after.isBefore(overlap.getInstant())) {
            from = overlap.getDateTimeBefore().minusSeconds(1);
        }
        LocalDateTime local = nextLocal.apply(from.truncatedTo(ChronoUnit.SECONDS));
        if (local == null) {
            return Instant.MAX;
        }
        ZoneOffsetTransition change = rules.getTransition(local);
        return change != null && change.isGap()
                ? change.getInstant()
                : local.atZone(zone).toInstant();
    }

    /** The last firing up to {@code limit}, for a caller who knows the firing {@code first}, which is no later. */
    public Instant last(Instant first, Instant limit) {
        // By halves, since a service may have missed millions.
        Instant last = first;
        long end = limit.getEpochSecond();
        while (last.getEpochSecond() < end) {
            long middle = Math.floorDiv(last.getEpochSecond() + end, 2);
            Instant later = next(Instant.ofEpochSecond(middle));
            if (later.getEpochSecond() <= end) {
                last = later;
            } else {
                end = middle;
            }
        }
        return last;
    }

    /** Text that changes when the expression or the zone does. */
    public String rule() {
        return cron + " " + zone.getId();
    }
}
