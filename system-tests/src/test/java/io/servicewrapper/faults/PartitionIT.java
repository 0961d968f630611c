package io.servicewrapper.faults;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import org.junit.jupiter.api.Test;

/** The network between the services and the broker drops everything, and says nothing. */
class PartitionIT {

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void heartbeatsNoticeAPartitionAndNoRunIsLost() throws Exception {
        String name = "partitioned";
        try (ServiceProcess service = environment
                        .start(name, "--spring.rabbitmq.requested-heartbeat=2s")
                        .awaitHealthy();
                RunLoad load = environment.load(QueueNames.of(name), () -> SubmittedRun.order(name, name))) {
            environment.brokers.partition();
            try {
                FaultEnvironment.until(
                        "the service to notice", () -> service.get("/health").statusCode() == 503);
                FaultEnvironment.until(
                        "the broker to notice",
                        () -> environment.brokers.inspect(QueueNames.of(name)).getConsumerCount() == 0);
            } finally {
                environment.brokers.heal();
            }

            service.awaitHealthy();
            load.finish();
        }
    }
}
