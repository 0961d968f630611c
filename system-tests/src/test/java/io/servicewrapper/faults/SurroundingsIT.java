package io.servicewrapper.faults;

import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.testservers.S3Server;
import io.servicewrapper.testservers.ServiceProcess;
import io.servicewrapper.testservers.TcpProxy;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A service's store and queue are not as it would have them. */
class SurroundingsIT {

    private final Rig rig = Rig.shared();

    @Test
    void runsWaitForAStoreThatIsDownAndAQueueWithOtherArgumentsIsUsedAsItIs() throws Exception {
        String name = "storing";
        rig.stopServices();
        Brokers.Work declare = channel -> channel.queueDeclare(
                Queues.of(name), true, false, false, Map.of("x-max-priority", 5, "x-message-ttl", 600_000));
        rig.brokers.withChannel(declare);
        S3Server store = S3Server.shared();
        try (var proxy = new TcpProxy(store.port());
                ServiceProcess service = rig.start(
                                name,
                                "--wrapper.storage.url=http://127.0.0.1:" + proxy.port(),
                                "--wrapper.storage.access-key=" + store.accessKey(),
                                "--wrapper.storage.secret-key=" + store.secretKey())
                        .awaitHealthy();
                Load load = rig.load(Queues.of(name), () -> Submission.order(name, name))) {
            proxy.refuse();
            service.awaitHealth(503);
            // Longer than the three attempts of a step would last, were they spent on the outage.
            Submission clock = rig.send(name, Submission.task(name, "nap", 4_000));
            rig.assertRight(List.of(clock));
            proxy.resume();

            rig.calls.assertNothingRanTwice(load.finish());
        }
        // The broker would refuse this if the arguments had changed.
        rig.brokers.withChannel(declare);
    }
}
