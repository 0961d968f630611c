package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.S3Server;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The store can be read, and has no room for more. */
class FullStoreIT {

    private static final String WRITE_ONCE = ", \"mutates\": true, \"retry\": {\"max_attempts\": 1}";

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void runsWithWritesWaitForRoomAndSpendNoAttempt() throws Exception {
        String name = "filling";
        environment.stopServices();
        S3Server store = S3Server.shared();
        try (var proxy = new FullStoreProxy(store.port());
                ServiceProcess service = environment
                        .start(
                                name,
                                "--wrapper.storage.url=" + proxy.url(),
                                "--wrapper.storage.access-key=" + store.accessKey(),
                                "--wrapper.storage.secret-key=" + store.secretKey())
                        .awaitHealthy();
                RunLoad load = environment.load(QueueNames.of(name), () -> SubmittedRun.order(name, name))) {
            SubmittedRun underWay = environment.send(name, SubmittedRun.task(name, "hold", 1, WRITE_ONCE));
            environment.calls.awaitCount(underWay, 1);

            proxy.setFull(true);
            environment.calls.release(underWay);
            SubmittedRun notBegun = environment.send(name, SubmittedRun.task(name, "increment", 1, WRITE_ONCE));
            // A plain step goes on. It lasts longer than three attempts would, were they spent on the full store.
            environment.assertRight(List.of(environment.send(name, SubmittedRun.task(name, "nap", 4_000))));
            assertThat(proxy.refusals()).isPositive();
            assertThat(environment.calls.of(List.of(notBegun))).isEmpty();
            assertThat(environment.records.countFinished(List.of(underWay, notBegun)))
                    .isZero();
            proxy.setFull(false);

            List<SubmittedRun> runs = new ArrayList<>(List.of(underWay, notBegun));
            environment.assertRight(runs);
            runs.addAll(load.finish());
            environment.calls.assertNothingRanTwice(runs);
            // An order's payment fails once by design.
            assertThat(environment.calls.of(runs))
                    .allMatch(call -> call.attempt() <= (call.label().equals("pay") ? 2 : 1));
            service.awaitHealthy();
        }
    }
}
