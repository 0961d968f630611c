package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.testservers.S3Server;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The store can be read, and has no room for more. */
class FullStoreIT {

    private static final String WRITE_ONCE = ", \"mutates\": true, \"retry\": {\"max_attempts\": 1}";

    private final Rig rig = Rig.shared();

    @Test
    void runsWithWritesWaitForRoomAndSpendNoAttempt() throws Exception {
        String name = "filling";
        rig.stopServices();
        S3Server store = S3Server.shared();
        try (var proxy = new FullStoreProxy(store.port());
                ServiceProcess service = rig.start(
                                name,
                                "--wrapper.storage.url=" + proxy.url(),
                                "--wrapper.storage.access-key=" + store.accessKey(),
                                "--wrapper.storage.secret-key=" + store.secretKey())
                        .awaitHealthy();
                Load load = rig.load(Queues.of(name), () -> Submission.order(name, name))) {
            Submission underWay = rig.send(name, Submission.task(name, "hold", 1, WRITE_ONCE));
            rig.calls.awaitCount(underWay, 1);

            proxy.setFull(true);
            rig.calls.release(underWay);
            Submission notBegun = rig.send(name, Submission.task(name, "increment", 1, WRITE_ONCE));
            // A plain step goes on. It lasts longer than three attempts would, were they spent on the full store.
            rig.assertRight(List.of(rig.send(name, Submission.task(name, "nap", 4_000))));
            assertThat(proxy.refusals()).isPositive();
            assertThat(rig.calls.of(List.of(notBegun))).isEmpty();
            assertThat(rig.records.countFinished(List.of(underWay, notBegun))).isZero();
            proxy.setFull(false);

            List<Submission> runs = new ArrayList<>(List.of(underWay, notBegun));
            rig.assertRight(runs);
            runs.addAll(load.finish());
            rig.calls.assertNothingRanTwice(runs);
            // An order's payment fails once by design.
            assertThat(rig.calls.of(runs))
                    .allMatch(call -> call.attempt() <= (call.label().equals("pay") ? 2 : 1));
            service.awaitHealthy();
        }
    }
}
