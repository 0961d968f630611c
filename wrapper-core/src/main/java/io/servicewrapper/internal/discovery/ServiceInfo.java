package io.servicewrapper.internal.discovery;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A service as its instances have announced it. One that has no instance is known, but down.
 *
 * @param operations of all its instances. Where they differ, the instance that started last counts
 * @param queueDepth the messages that wait for it, if an instance has told
 * @param schedules of the instances that are up
 */
public record ServiceInfo(
        String name,
        List<Instance> instances,
        List<OperationInfo> operations,
        @Nullable Long queueDepth,
        List<ScheduleInfo> schedules) {

    public record Instance(String id, String version, Instant startedAt, Instant lastSeen) {}
}
