package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Instances that run side by side do not match. */
class MixedDeploymentIT {

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void aServiceThatIsGivenAnotherStoreIsUnhealthyAndSaysWhy(@TempDir Path freshStore) throws Exception {
        String name = "misplaced";
        environment.services();
        try (ServiceProcess service = environment.start(name, "--wrapper.storage.url=" + freshStore.toUri())) {
            try {
                await().atMost(FaultEnvironment.PATIENCE)
                        .ignoreExceptionsInstanceOf(IOException.class)
                        .untilAsserted(() -> {
                            HttpResponse<String> health = service.get("/health");
                            assertThat(health.statusCode()).isEqualTo(503);
                            assertThat(health.body())
                                    .contains(name, "wrapper.storage.url")
                                    .containsAnyOf(FaultEnvironment.ORDERS, FaultEnvironment.BILLING);
                        });
            } finally {
                // In good order, so that the others hear that it has gone.
                service.terminate();
            }
        }
    }

    @Test
    void anInstanceThatLacksAnOperationLeavesItToOneThatHasIt() throws Exception {
        String name = "deploying";
        try (ServiceProcess older = environment.start(name);
                ServiceProcess newer = environment.start(name, "--faults.added-operation=true")) {
            older.awaitHealthy();
            newer.awaitHealthy();
            List<SubmittedRun> runs = SubmittedRun.times(
                    40, () -> SubmittedRun.task(name, "added", 1, ", \"retry\": {\"max_attempts\": 1}"));

            environment.send(QueueNames.of(name), runs);

            environment.records.assertRight(runs);
        }
    }
}
