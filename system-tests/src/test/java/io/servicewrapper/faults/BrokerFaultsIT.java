package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The broker fails, or the way to it. {@code -Dcluster=true} runs these on three nodes. */
class BrokerFaultsIT {

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void runsSurviveTheKillingOfTheBroker() throws Exception {
        List<ServiceProcess> services = environment.services();
        try (RunLoad load = environment.load()) {
            environment.brokers.kill();
            try {
                services.get(0).awaitHealth(503);
            } finally {
                environment.brokers.start();
            }
            load.finish();
        }
    }

    @Test
    @EnabledIfSystemProperty(named = "cluster", matches = "true")
    void runsGoOnWhileTheLeaderOfAQueueIsDead() throws Exception {
        environment.services();
        RabbitNode leader = environment.brokers.leaderOf(QueueNames.of(FaultEnvironment.ORDERS));
        try (RunLoad load = environment.load()) {
            leader.kill();
            try {
                load.awaitProgress();
                load.finish();
            } finally {
                leader.start();
            }
        }
    }

    @Test
    void runsSurviveCutConnections() throws Exception {
        try (RunLoad load = environment.load()) {
            for (int cuts = 0; cuts < 3; cuts++) {
                environment.brokers.cutConnections();
                load.awaitProgress();
            }
            load.finish();
        }
    }

    @Test
    void cutConnectionsDoNotMakeALongStepPoison() throws Exception {
        environment.services();
        SubmittedRun run =
                environment.send(FaultEnvironment.BILLING, SubmittedRun.task(FaultEnvironment.BILLING, "hold", 1));
        for (int cuts = 1; cuts <= 4; cuts++) {
            environment.calls.awaitCount(run, cuts);
            environment.brokers.cutConnections();
        }
        environment.calls.awaitCount(run, 5);
        environment.calls.release(run);

        environment.assertRight(List.of(run));
    }

    @Test
    void aMemoryAlarmRefusesNewRunsAndOnlyDelaysAcceptedOnes() throws Exception {
        List<ServiceProcess> services = environment.services();
        try (RunLoad load = environment.load()) {
            environment.brokers.control("set_vm_memory_high_watermark", "0");
            try {
                for (ServiceProcess service : services) {
                    FaultEnvironment.until(
                            "the alarm in /health",
                            () -> service.get("/health").body().contains("low on memory"));
                    assertThat(service.get("/health").statusCode()).isEqualTo(503);
                }
                assertThat(services.get(0).get("/submit").body()).isEqualTo("BROKER_UNAVAILABLE");
            } finally {
                environment.brokers.control("set_vm_memory_high_watermark", "0.4");
            }
            load.finish();
        }
        FaultEnvironment.until(
                "an accepted submission",
                () -> !services.get(0).get("/submit").body().equals("BROKER_UNAVAILABLE"));
    }

    @Test
    void queuesThatAreDeletedInUseComeBack() throws Exception {
        environment.services();
        SubmittedRun running =
                environment.send(FaultEnvironment.BILLING, SubmittedRun.task(FaultEnvironment.BILLING, "hold", 1));
        environment.calls.awaitCount(running, 1);

        environment.brokers.withChannel(channel -> {
            channel.queueDelete(QueueNames.of(FaultEnvironment.BILLING));
            channel.queueDelete(QueueNames.COMPLETED);
            channel.queueDelete("workflow.delay.25ms");
        });
        environment.calls.release(running);

        try (RunLoad load = environment.load()) {
            load.finish();
        }
        environment.assertRight(List.of(running));
    }

    @Test
    void aMessageOverTheBrokersLimitIsShrunkAndHarmsNoOther() throws Exception {
        environment.services();
        environment.brokers.set(Map.of("max_message_size", 500_000));
        try {
            environment.brokers.cutConnections();
            try (RunLoad load = environment.load()) {
                SubmittedRun large =
                        environment.send(FaultEnvironment.BILLING, SubmittedRun.of("""
                        {"steps": [
                          {"step_id": "a", "service": "billing", "operation": "inflate",
                           "input": {"label": "a", "value": 1000}},
                          {"service": "orders", "operation": "measure", "input": {"of": "{{steps.a.output.lines}}"}}]}
                        """, "{\"value\":1000}"));

                environment.assertRight(List.of(large));
                load.finish();
            }
        } finally {
            environment.brokers.set(Map.of("max_message_size", 128 << 20));
        }
    }

    @Test
    void anErrorTextOfAMegabyteIsCut() throws Exception {
        environment.services();
        SubmittedRun loud = environment.send(
                FaultEnvironment.ORDERS,
                SubmittedRun.task(FaultEnvironment.ORDERS, "shout", 1 << 20).failingWith("LOUD"));

        environment.records.assertRight(List.of(loud));

        assertThat(environment.records.of(loud).get(0).error()).contains("!!!").hasSizeLessThanOrEqualTo(4096);
    }
}
