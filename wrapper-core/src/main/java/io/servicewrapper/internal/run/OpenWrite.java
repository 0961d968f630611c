package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A write that has begun and has no recorded outcome yet.
 *
 * @param leases one for each call that may be under way
 * @param doubtful whether an earlier call has ended without an answer
 */
public record OpenWrite(
        @JsonProperty("leases") List<Lease> leases,
        @JsonProperty("doubtful") boolean doubtful) {
    public static final OpenWrite NO_CALLS = new OpenWrite(List.of(), false);

    /** The copy with the id {@code by} is calling the write, and has its answer by {@code until} or never. */
    public record Lease(
            @JsonProperty("by") String by,
            @JsonProperty("until") long until) {}

    /** The write with this further call. */
    public OpenWrite with(Lease lease) {
        return new OpenWrite(Stream.concat(leases.stream(), Stream.of(lease)).toList(), doubtful);
    }

    /** The write as a copy sees it: without its own calls, and with each call whose time is over counted as a doubt. */
    public OpenWrite others(Predicate<String> own, long now) {
        List<Lease> others =
                leases.stream().filter(lease -> !own.test(lease.by())).toList();
        List<Lease> live = others.stream().filter(lease -> lease.until() > now).toList();
        return new OpenWrite(live, doubtful || live.size() < others.size());
    }

    public OpenWrite inDoubt() {
        return new OpenWrite(leases, true);
    }

    public boolean isUnderWay() {
        return !leases.isEmpty();
    }
}
