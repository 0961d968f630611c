package io.servicewrapper.internal.state;

import io.servicewrapper.internal.run.KeyClaim;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Grants exclusive keys in the order of arrival, across all instances. Every call may be repeated by any copy of a run.
 *
 * <p>A claim is marked as gone before an entry is appended for that, and whoever grants a key looks at the marks after reading
 * the last entry. So a grant either sees the mark, or comes before that entry, which then takes it back.
 */
public final class ExclusiveKeyStore {
    private static final int LOCKS = 64;

    /** A run that has been granted a key, and the spot at which it may be parked. */
    public record Grant(String workflowId, String spot) {}

    private final StateBucket state;

    /** The store decides between instances. These only keep the threads of one from racing for each number. */
    private final List<ReentrantLock> locks =
            Stream.generate(() -> new ReentrantLock(true)).limit(LOCKS).toList();

    public ExclusiveKeyStore(StateBucket state) {
        this.state = state;
    }

    /** Takes the key, or else a place in its queue. Tells whether the claim holds it. A second place in the queue does no harm. */
    public boolean join(KeyClaim claim, int limit, String workflowId, String spot) {
        var claimant = new ExclusiveKeyLog.Claimant(claim.id(), limit, workflowId, spot);
        return locked(claim, log -> {
            for (var last = log.last(); ; last = log.readOn(last)) {
                if (holds(last.holders(), claim.id()) || log.isGone(claim.id())) {
                    return holds(last.holders(), claim.id());
                }
                boolean granted = last.waiting() == 0 && hasRoom(last.holders(), limit);
                var next = granted
                        ? last.next(
                                Stream.concat(last.holders().stream(), Stream.of(claimant))
                                        .toList(),
                                0,
                                0,
                                null)
                        : last.next(last.holders(), last.waiting(), last.head(), claimant);
                if (log.append(next)) {
                    return granted;
                }
            }
        });
    }

    public boolean holds(KeyClaim claim) {
        return holds(ExclusiveKeyLog.of(state, claim.key()).last().holders(), claim.id());
    }

    /** The workflow ids of the runs that hold the key. */
    public List<String> holders(String key) {
        return ExclusiveKeyLog.of(state, key).last().holders().stream()
                .map(ExclusiveKeyLog.Claimant::workflowId)
                .distinct()
                .toList();
    }

    /**
     * Gives up the key, or the place in its queue, and passes the key on.
     *
     * @return those who must be told. After an earlier try that is all holders, since it may have ended before it told any
     */
    public List<Grant> release(KeyClaim claim) {
        return locked(claim, log -> {
            boolean first = log.markGone(claim.id());
            var before = log.last();
            for (var last = before; ; last = log.readOn(last)) {
                var next = without(log, last, claim.id());
                if (log.append(next)) {
                    return next.holders().stream()
                            .filter(holder -> !first || !before.holders().contains(holder))
                            .map(holder -> new Grant(holder.workflowId(), holder.spot()))
                            .toList();
                }
            }
        });
    }

    private static ExclusiveKeyLog.Entry without(ExclusiveKeyLog log, ExclusiveKeyLog.Entry last, String gone) {
        List<ExclusiveKeyLog.Claimant> holders = new ArrayList<>(last.holders());
        holders.removeIf(holder -> holder.claim().equals(gone));
        int waiting = last.waiting();
        long head = last.head();
        for (; waiting > 0 && head <= last.number() && hasRoom(holders, Integer.MAX_VALUE); head++) {
            var waiter = (head == last.number() ? Optional.of(last) : log.read(head))
                    .map(ExclusiveKeyLog.Entry::waiter)
                    .orElse(null);
            if (waiter == null) {
                continue;
            }
            if (!holds(holders, waiter.claim()) && !log.isGone(waiter.claim())) {
                if (!hasRoom(holders, waiter.limit())) {
                    break;
                }
                holders.add(waiter);
            }
            waiting--;
        }
        return last.next(holders, head > last.number() ? 0 : waiting, head, null);
    }

    /** Where steps give one key different limits, each holder's is kept. */
    private static boolean hasRoom(List<ExclusiveKeyLog.Claimant> holders, int limit) {
        return holders.size() < limit && holders.stream().allMatch(holder -> holders.size() < holder.limit());
    }

    private static boolean holds(List<ExclusiveKeyLog.Claimant> holders, String claim) {
        return holders.stream().anyMatch(holder -> holder.claim().equals(claim));
    }

    private <T> T locked(KeyClaim claim, Function<ExclusiveKeyLog, T> work) {
        ReentrantLock lock = locks.get(Math.floorMod(claim.key().hashCode(), LOCKS));
        lock.lock();
        try {
            return work.apply(ExclusiveKeyLog.of(state, claim.key()));
        } finally {
            lock.unlock();
        }
    }
}
