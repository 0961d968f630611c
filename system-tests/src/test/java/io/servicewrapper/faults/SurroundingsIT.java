package io.servicewrapper.faults;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.S3Server;
import io.servicewrapper.testservers.ServiceProcess;
import io.servicewrapper.testservers.TcpProxy;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A service's store and queue are not as it would have them. */
class SurroundingsIT {

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void runsWaitForAStoreThatIsDownAndAQueueWithOtherArgumentsIsUsedAsItIs() throws Exception {
        String name = "storing";
        environment.stopServices();
        FaultBrokers.Work declare = channel -> channel.queueDeclare(
                QueueNames.of(name), true, false, false, Map.of("x-max-priority", 5, "x-message-ttl", 600_000));
        environment.brokers.withChannel(declare);
        S3Server store = S3Server.shared();
        try (var proxy = new TcpProxy(store.port());
                ServiceProcess service = environment
                        .start(
                                name,
                                "--wrapper.storage.url=http://127.0.0.1:" + proxy.port(),
                                "--wrapper.storage.access-key=" + store.accessKey(),
                                "--wrapper.storage.secret-key=" + store.secretKey())
                        .awaitHealthy();
                RunLoad load = environment.load(QueueNames.of(name), () -> SubmittedRun.order(name, name))) {
            proxy.refuse();
            service.awaitHealth(503);
            // Longer than the three attempts of a step would last, were they spent on the outage.
            SubmittedRun clock = environment.send(name, SubmittedRun.task(name, "nap", 4_000));
            environment.assertRight(List.of(clock));
            proxy.resume();

            environment.calls.assertNothingRanTwice(load.finish());
        }
        // The broker would refuse this if the arguments had changed.
        environment.brokers.withChannel(declare);
    }
}
