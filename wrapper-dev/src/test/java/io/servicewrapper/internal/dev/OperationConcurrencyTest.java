package io.servicewrapper.internal.dev;

import static io.servicewrapper.CookbookBuilder.steps;
import static io.servicewrapper.StepBuilder.task;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.micrometer.core.instrument.MeterRegistry;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.StepContext;
import io.servicewrapper.Workflows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** A service with four workers, whose limited operations get far more steps than that. */
class OperationConcurrencyTest {

    private static final int RUNS = 20;

    @EnableAutoConfiguration
    static class Bank {
        final Semaphore mayEnd = new Semaphore(0);
        final AtomicInteger running = new AtomicInteger();
        final AtomicInteger most = new AtomicInteger();
        final AtomicInteger intercepted = new AtomicInteger();

        @OperationHandler(value = "write", concurrency = 2, mutates = true, maxAttempts = 1)
        int write(StepContext step) throws InterruptedException {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            mayEnd.acquire();
            running.decrementAndGet();
            return step.attempt();
        }

        @OperationHandler("read")
        int read(StepContext step) throws InterruptedException {
            return write(step);
        }

        @OperationHandler("other")
        String other() {
            return "served";
        }

        @Bean
        OperationInterceptor count() {
            return (operation, input, context, next) -> {
                intercepted.incrementAndGet();
                return next.proceed(input);
            };
        }
    }

    private static ConfigurableApplicationContext application;

    @BeforeAll
    static void startBank(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("operations.json"), """
                {"operations": {"read": {"concurrency": 2}}}""");
        Files.writeString(folder.resolve("middleware.json"), """
                {"middleware": [{"name": "count", "operations": ["read"]}]}""");
        application = new SpringApplicationBuilder(Bank.class)
                .web(WebApplicationType.NONE)
                .run(
                        "--wrapper.service.name=bank",
                        "--wrapper.config-dir=" + folder,
                        "--wrapper.mq.url=",
                        "--wrapper.concurrency=4");
    }

    @AfterAll
    static void stopBank() {
        application.close();
    }

    private static <T> CompletableFuture<T> run(String operation, Class<T> type) {
        return application
                .getBean(Workflows.class)
                .run(steps(task("bank", operation)), Map.of(), type)
                .orTimeout(60, TimeUnit.SECONDS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"write", "read"})
    void stepsOverTheLimitWaitWithoutAWorkerOrAnAttemptAndEachRunsOnce(String operation) {
        Bank bank = application.getBean(Bank.class);
        MeterRegistry meters = application.getBean(MeterRegistry.class);
        bank.intercepted.set(0);

        List<CompletableFuture<Integer>> attempts =
                Stream.generate(() -> run(operation, Integer.class)).limit(RUNS).toList();
        await().atMost(Duration.ofSeconds(30))
                .until(() -> bank.running.get() == 2
                        && meters.find("wrapper.held").tag("operation", operation).counters().stream()
                                .anyMatch(held -> held.count() >= RUNS - 2));

        assertThat(run("other", String.class).join()).isEqualTo("served");
        bank.mayEnd.release(RUNS);
        assertThat(attempts).extracting(CompletableFuture::join).containsOnly(1);
        assertThat(bank.most).hasValue(2);
        assertThat(bank.mayEnd.availablePermits()).isZero();
        assertThat(bank.intercepted).hasValue(operation.equals("read") ? RUNS : 0);
    }
}
