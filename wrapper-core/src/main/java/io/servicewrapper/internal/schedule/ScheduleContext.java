package io.servicewrapper.internal.schedule;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.state.StateBucket;
import java.time.Clock;
import java.time.Duration;

/**
 * What the schedules of one instance share.
 *
 * @param instance names this instance in the turns that it takes. No other may ever have the same name
 * @param turn how long an instance has to send a firing's message, before another sends it too
 * @param onAnswer hears that the broker has answered, so that it is time to poll again. It must not block
 */
public record ScheduleContext(
        String service,
        String instance,
        StateBucket state,
        Broker broker,
        Clock clock,
        Duration retention,
        Duration turn,
        Runnable onAnswer) {
    /** What a turn may take beside the wait for the broker. */
    public static final Duration TURN_MARGIN = Duration.ofSeconds(5);

    /** The pause before the store or the broker is tried again. */
    static final long RETRY_MILLIS = 1000;
}
