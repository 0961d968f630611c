package io.servicewrapper.faults;

import static org.awaitility.Awaitility.await;

import io.servicewrapper.testservers.ServiceProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three instances share a schedule that fires every second, and are killed. */
class ScheduleFaultsIT {
    private static final String SERVICE = "ticking";
    private static final String ID = SERVICE + ".tick@";

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void eachFiringStartsOneRunWhoseWriteHasOneKey(@TempDir Path config) throws Exception {
        Files.writeString(Files.createDirectory(config.resolve("cookbooks")).resolve("tick.yaml"), """
                schedule: {cron: "* * * * * *", catch_up: all}
                steps: [{service: ticking, operation: increment, mutates: true, input: {label: write, value: 1}}]
                """);
        String[] settings = {"--wrapper.config-dir=" + config, "--wrapper.mq.confirm-timeout=2s"};
        try (ServiceProcess first = environment.start(SERVICE, settings);
                ServiceProcess second = environment.start(SERVICE, settings);
                ServiceProcess third = environment.start(SERVICE, settings)) {
            List<ServiceProcess> all = List.of(first, second, third);
            for (ServiceProcess instance : all) {
                instance.awaitHealthy();
            }
            awaitFiringAfterNow();

            // Whoever claims a firing now sends its message into the void, and dies before it knows.
            environment.brokers.partition();
            try {
                long claims = environment.storedClaims();
                FaultEnvironment.until("two claims", () -> environment.storedClaims() >= claims + 2);
                all.forEach(ServiceProcess::kill);
                environment.brokers.cutConnections();
            } finally {
                environment.brokers.heal();
            }
            for (ServiceProcess instance : all) {
                instance.start();
            }
            for (ServiceProcess instance : all) {
                instance.awaitHealthy();
            }

            // Each of these dies just after a claim, while that firing is being sent or run.
            for (ServiceProcess instance : List.of(first, second)) {
                long claims = environment.storedClaims();
                await().atMost(FaultEnvironment.PATIENCE)
                        .pollInterval(Duration.ofMillis(2))
                        .until(() -> environment.storedClaims() > claims);
                instance.kill();
            }
            Instant last = awaitFiringAfterNow();

            List<SubmittedRun> runs = Stream.iterate(
                            firings().first(), at -> !at.isAfter(last), at -> at.plusSeconds(1))
                    .map(at -> new SubmittedRun(ID + at, "", "{\"value\":2}", List.of("write")))
                    .toList();
            environment.assertRight(runs);
            third.terminate();
        }
    }

    private Instant awaitFiringAfterNow() {
        Instant now = Instant.now();
        FaultEnvironment.until("a scheduled run", () -> firings().higher(now) != null);
        return firings().last();
    }

    /** Those whose run has ended. */
    private NavigableSet<Instant> firings() {
        return environment.records.workflowIds().stream()
                .filter(id -> id.startsWith(ID))
                .map(id -> Instant.parse(id.substring(ID.length())))
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
