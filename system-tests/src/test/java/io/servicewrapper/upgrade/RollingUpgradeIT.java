package io.servicewrapper.upgrade;

import static io.servicewrapper.upgrade.ServiceVersion.RELEASE;
import static io.servicewrapper.upgrade.ServiceVersion.RELEASED;
import static io.servicewrapper.upgrade.ServiceVersion.TODAY;
import static io.servicewrapper.upgrade.UpgradeCookbooks.ORDER_OUTPUT;
import static io.servicewrapper.upgrade.UpgradeCookbooks.ORDER_WRITES_OF_FIRST;
import static io.servicewrapper.upgrade.UpgradeCookbooks.ORDER_WRITES_OF_SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Services of the last release and of today share a broker and a store, and take turns on runs. */
class RollingUpgradeIT {

    private static final String[] ORDER_WRITES = Stream.concat(
                    ORDER_WRITES_OF_FIRST.stream(), ORDER_WRITES_OF_SECOND.stream())
            .toArray(String[]::new);

    /** Longer than a service needs to stop, so that the timer reaches its successor. */
    private static final String PAST_THE_HANDOVER = "10s";

    private static RabbitNode rabbit;
    private static WorkflowQueues queues;

    private final List<ServiceProcess> processes = new ArrayList<>();
    private Path folder;
    private CallLog calls;

    @BeforeEach
    void needTheReleaseAndABroker(@TempDir Path temp) throws Exception {
        assumeTrue(RELEASE.isAvailable(), RELEASE.howToGetIt());
        if (rabbit == null) {
            rabbit = RabbitNode.launch();
            queues = new WorkflowQueues(rabbit);
        }
        folder = temp;
        calls = new CallLog(folder);
    }

    @AfterEach
    void stopServices() {
        processes.forEach(ServiceProcess::close);
    }

    @AfterAll
    static void stopTheBroker() {
        if (queues != null) {
            queues.close();
            rabbit.close();
        }
    }

    @Test
    void twoServicesOfDifferentVersionsTakeTurnsOnOneRun() throws Exception {
        List<ServiceProcess> both = List.of(start(RELEASED, RELEASED.name()), start(TODAY, TODAY.name()));
        for (ServiceProcess service : both) {
            service.awaitHealthy();
        }

        for (ServiceVersion first : ServiceVersion.values()) {
            ServiceVersion second = first.other();
            var cookbooks = new UpgradeCookbooks(first.name(), second.name());

            String order = "order-begun-by-" + first;
            queues.submitTo(first.name(), cookbooks.order(order));
            queues.awaitCompleted(order, ORDER_OUTPUT);
            calls.assertWrites(order, ORDER_WRITES);
            assertThat(calls.writesBy(second, order)).containsExactlyInAnyOrderElementsOf(ORDER_WRITES_OF_SECOND);

            String approval = "approval-begun-by-" + first;
            queues.submitTo(first.name(), cookbooks.approvalInAFork(approval));
            queues.signal(approval, 40);
            queues.awaitCompleted(approval, "[2, 41]");
            calls.assertWrites(approval, "reserve=1", "charge=40");

            String saga = "saga-begun-by-" + first;
            queues.submitTo(first.name(), cookbooks.saga(saga));
            queues.awaitFailed(saga, "REFUSED", 2);
            calls.assertWrites(saga, "reserve=1", "charge=2", "refund=3", "release=2");
            assertThat(calls.writes(saga))
                    .extracting(CallLog.Call::version)
                    .containsExactly(first, second, first, second);
        }
    }

    /** Only one version is up at a time, so it alone takes the signals, the cancellation and the replays. */
    @ParameterizedTest(name = "{0} is replaced")
    @EnumSource
    void aServiceFinishesWhatTheOtherVersionLeft(ServiceVersion before) throws Exception {
        ServiceVersion after = before.other();
        String service = "left-by-" + before;
        String id = service + "-";
        var cookbooks = new UpgradeCookbooks(service, service);
        ServiceProcess predecessor = start(before, service).awaitHealthy();

        queues.submit(cookbooks.order(id + "completed"));
        queues.submit(cookbooks.saga(id + "undone"));
        queues.submit(cookbooks.saga(id + "saga"));
        queues.submit(cookbooks.payments(id + "loop", 1));
        queues.submit(cookbooks.payments(id + "lanes", 3));
        queues.signal(id + "early", 30);
        queues.submit(cookbooks.approval(id + "signalled"));
        queues.submit(cookbooks.approvalInAFork(id + "forked"));
        queues.submit(cookbooks.approval(id + "cancelled"));
        queues.awaitCompleted(id + "completed", ORDER_OUTPUT);
        queues.awaitFailed(id + "undone", "REFUSED", 2);
        List<String> failedRecords = List.of(
                queues.awaitFailed(id + "saga", "REFUSED", 2),
                queues.awaitFailed(id + "loop", "REFUSED", 0),
                queues.awaitFailed(id + "lanes", "REFUSED", 0));
        until("three runs are parked", () -> runsWithState("parked") >= 3);
        until("the early signal is stored", () -> runsWithState("signals") >= 1);
        queues.submit(cookbooks.approvalThatTimesOut(id + "timed-out", PAST_THE_HANDOVER));
        until("a fourth run is parked", () -> runsWithState("parked") >= 4);
        queues.submit(cookbooks.delayedCharge(id + "delayed", PAST_THE_HANDOVER));
        until(
                "the last runs have reserved",
                () -> calls.writes(id + "delayed").size() == 1
                        && calls.writes(id + "forked").size() == 1);

        predecessor.terminate();
        Files.createFile(folder.resolve(UpgradeService.MENDED));
        start(after, service).awaitHealthy();

        queues.submit(cookbooks.approval(id + "early"));
        queues.signal(id + "signalled", 40);
        queues.signal(id + "forked", 50);
        queues.cancel(id + "cancelled");
        for (String record : failedRecords) {
            queues.submit(record);
        }
        queues.submit(cookbooks.order(id + "completed"));
        queues.submit(cookbooks.saga(id + "undone"));

        queues.awaitCompleted(id + "early", "[31]");
        assertHandedOver(id + "early", before, List.of(), List.of("reserve=1", "charge=30"));
        queues.awaitCompleted(id + "signalled", "[41]");
        assertHandedOver(id + "signalled", before, List.of("reserve=1"), List.of("charge=40"));
        queues.awaitCompleted(id + "forked", "[2, 51]");
        assertHandedOver(id + "forked", before, List.of("reserve=1"), List.of("charge=50"));
        queues.awaitFailed(id + "cancelled", "CANCELLED", 1);
        assertHandedOver(id + "cancelled", before, List.of("reserve=1"), List.of("release=2"));

        // A replay calls the refused write under its old key, unless the run was compensated and so starts anew.
        List<String> undone = List.of("reserve=1", "charge=2", "refund=3", "release=2");
        queues.awaitCompleted(id + "saga", "[4]");
        assertHandedOver(id + "saga", before, undone, List.of("reserve=1", "charge=2", "ship=3"));
        for (String run : List.of(id + "loop", id + "lanes")) {
            queues.awaitCompleted(run, "[11, 21, 31]");
            calls.assertWrites(run, "open=1", "pay=10", "pay=20", "pay=30");
            assertThat(calls.writesBy(after, run)).contains("pay=20");
            List<String> keys = calls.keys(run, "pay=20");
            assertThat(keys).hasSize(2).containsOnly(keys.get(0));
        }

        // A first message that comes again gives the same end, and makes no write.
        queues.awaitCompleted(id + "completed", ORDER_OUTPUT);
        assertHandedOver(id + "completed", before, List.of(ORDER_WRITES), List.of());
        queues.awaitFailed(id + "undone", "REFUSED", 2);
        assertHandedOver(id + "undone", before, undone, List.of());

        // Today's timers come due in a queue that the release does not read, so some upgraded service has to be up.
        if (after == RELEASED) {
            start(TODAY, "bystander").awaitHealthy();
        }
        queues.awaitCompleted(id + "delayed", "[3]");
        assertHandedOver(id + "delayed", before, List.of("reserve=1"), List.of("charge=2"));
        queues.awaitFailed(id + "timed-out", "SIGNAL_TIMEOUT", 1);
        assertHandedOver(id + "timed-out", before, List.of("reserve=1"), List.of("release=2"));
    }

    @Test
    void instancesOfBothVersionsShareAQueueUntilTheOldOneStops() throws Exception {
        ServiceProcess released = start(RELEASED, "orders");
        start(TODAY, "orders").awaitHealthy();
        released.awaitHealthy();
        var cookbooks = new UpgradeCookbooks("orders", "orders");
        List<String> runs = IntStream.range(0, 60).mapToObj(n -> "shared-" + n).toList();
        List<String> earlier = runs.subList(0, 30);

        for (String run : earlier) {
            queues.submit(cookbooks.order(run));
        }
        until("both versions have written for one run", () -> {
            for (String run : earlier) {
                if (!calls.writesBy(RELEASED, run).isEmpty()
                        && !calls.writesBy(TODAY, run).isEmpty()) {
                    return true;
                }
            }
            return false;
        });
        for (String run : runs.subList(earlier.size(), runs.size())) {
            queues.submit(cookbooks.order(run));
        }
        released.terminate();

        for (String run : runs) {
            queues.awaitCompleted(run, ORDER_OUTPUT);
            calls.assertWrites(run, ORDER_WRITES);
        }
    }

    private void assertHandedOver(String run, ServiceVersion before, List<String> itsWrites, List<String> laterWrites)
            throws IOException {
        calls.assertWrites(
                run, Stream.concat(itsWrites.stream(), laterWrites.stream()).toArray(String[]::new));
        assertThat(calls.writesBy(before, run))
                .as("what %s wrote for %s", before, run)
                .containsExactlyInAnyOrderElementsOf(itsWrites);
    }

    private ServiceProcess start(ServiceVersion version, String service) throws IOException, InterruptedException {
        var process = new ServiceProcess(
                List.of(
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Xmx256m",
                        "-cp",
                        version.classPath(),
                        UpgradeService.class.getName(),
                        "--wrapper.service.name=" + service,
                        "--wrapper.config-dir=" + Files.createDirectories(folder.resolve("conn-config")),
                        "--upgrade.folder=" + folder),
                Map.of(
                        "RABBITMQ_URL",
                        rabbit.url(),
                        "STORAGE_URL",
                        folder.resolve("store").toUri().toString()));
        processes.add(process);
        return process;
    }

    /** The runs that have a file in this folder of their state, which is where the release looks for it. */
    private long runsWithState(String kind) throws IOException {
        try (Stream<Path> runs = Files.list(folder.resolve("store/workflow-state/v1/runs"))) {
            long count = 0;
            for (Path state :
                    runs.map(run -> run.resolve(kind)).filter(Files::exists).toList()) {
                try (Stream<Path> files = Files.walk(state)) {
                    count += files.anyMatch(Files::isRegularFile) ? 1 : 0;
                }
            }
            return count;
        }
    }

    private static void until(String what, Callable<Boolean> condition) {
        await(what).atMost(Duration.ofMinutes(1)).ignoreExceptions().until(condition);
    }
}
