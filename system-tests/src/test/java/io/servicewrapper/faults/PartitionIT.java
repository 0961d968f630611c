package io.servicewrapper.faults;

import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.testservers.ServiceProcess;
import org.junit.jupiter.api.Test;

/** The network between the services and the broker drops everything, and says nothing. */
class PartitionIT {

    private final Rig rig = Rig.shared();

    @Test
    void heartbeatsNoticeAPartitionAndNoRunIsLost() throws Exception {
        String name = "partitioned";
        try (ServiceProcess service = rig.start(name, "--spring.rabbitmq.requested-heartbeat=2s")
                        .awaitHealthy();
                Load load = rig.load(Queues.of(name), () -> Submission.order(name, name))) {
            rig.brokers.partition();
            try {
                Rig.until("the service to notice", () -> service.get("/health").statusCode() == 503);
                Rig.until(
                        "the broker to notice",
                        () -> rig.brokers.inspect(Queues.of(name)).getConsumerCount() == 0);
            } finally {
                rig.brokers.heal();
            }

            service.awaitHealthy();
            load.finish();
        }
    }
}
