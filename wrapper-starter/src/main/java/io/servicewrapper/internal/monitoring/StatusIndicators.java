package io.servicewrapper.internal.monitoring;

import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerStatus;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** The health indicators that read in-memory state and make no call. */
public final class StatusIndicators {

    private StatusIndicators() {}

    public static HealthIndicator broker(Broker broker) {
        return () -> {
            BrokerStatus status = broker.status();
            Health.Builder health = (status.up() ? Health.up() : Health.down()).withDetail("kind", status.kind());
            String note = status.publicNote();
            return (note.isEmpty() ? health : health.withDetail("note", note)).build();
        };
    }

    /** Down once as many handlers ignore their timeout as may run at once. */
    public static HealthIndicator handlers(TimeoutWatchdog watchdog, int concurrency) {
        return () -> {
            int overdue = watchdog.overdue();
            Health.Builder health = overdue < concurrency
                    ? Health.up()
                    : Health.down()
                            .withDetail("note", "Every handler thread is stuck past its timeout. Restart the service.");
            return health.withDetail("overdue", overdue).build();
        };
    }
}
