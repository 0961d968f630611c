package io.servicewrapper.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import io.servicewrapper.internal.adapter.storage.ObjectStoreFactory;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * What all fault tests share: the broker, a store, two instances of {@code orders} and one of {@code billing}. A test
 * leaves them running, and starts a service of its own where it needs other settings. The store is a folder, or
 * PostgreSQL with {@code -Dfaults.postgres=true}.
 */
final class FaultEnvironment {

    static final String ORDERS = "orders";
    static final String BILLING = "billing";

    static final Duration PATIENCE =
            Duration.ofSeconds(Integer.getInteger("faults.patience", Boolean.getBoolean("cluster") ? 60 : 30));

    private static FaultEnvironment shared;

    private final Path folder = Files.createTempDirectory("faults");
    private final String storageUrl = Boolean.getBoolean("faults.postgres")
            ? PostgresServer.shared().newDatabase() + "?user=" + PostgresServer.USER
            : folder.resolve("store").toUri().toString();
    private final ObjectStore store = ObjectStoreFactory.open(
            new WrapperProperties.Storage(storageUrl, null, null, null, WrapperProperties.StorageLogin.KEYS));
    private final ServiceJvm jvm = new ServiceJvm(folder, storageUrl);

    final FaultBrokers brokers = new FaultBrokers();
    final FinalRecordCollector records = new FinalRecordCollector(brokers);
    final HandlerCallLog calls = new HandlerCallLog(folder);

    private List<ServiceProcess> services = List.of();

    private FaultEnvironment() throws IOException, SQLException {

        Runtime.getRuntime().addShutdownHook(new Thread(() -> FileSystemUtils.deleteRecursively(folder.toFile())));
    }

    static synchronized FaultEnvironment shared() {
        if (shared == null) {
            try {
                shared = new FaultEnvironment();
            } catch (IOException | SQLException e) {
                throw new IllegalStateException(e);
            }
        }
        return shared;
    }

    static void until(String what, Callable<Boolean> condition) {
        until(what, PATIENCE, condition);
    }

    static void until(String what, Duration patience, Callable<Boolean> condition) {
        await(what)
                .atMost(patience)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(100))
                .until(condition);
    }

    /** The shared services, all healthy: {@code orders}, {@code orders} and {@code billing}. */
    List<ServiceProcess> services() throws IOException, InterruptedException {
        if (services.isEmpty()) {
            String quickRefusal = "--wrapper.mq.confirm-timeout=2s";
            services = List.of(start(ORDERS, quickRefusal), start(ORDERS, quickRefusal), start(BILLING, quickRefusal));
        }
        for (ServiceProcess service : services) {
            if (!service.process().isAlive()) {
                service.start();
            }
        }
        for (ServiceProcess service : services) {
            service.awaitHealthy();
        }
        return services;
    }

    /** For a test whose service must be alone, such as one with another store. {@link #services} starts them again. */
    void stopServices() {
        services.forEach(service -> service.process().destroy());
        services.forEach(ServiceProcess::terminate);
    }

    /** Starts a process that reaches the broker through the proxies, and does not wait for it. */
    ServiceProcess start(String service, String... settings) throws IOException {
        return startWith(ServiceJvm.QUICK_START, service, settings);
    }

    ServiceProcess startWith(String compiler, String service, String... settings) throws IOException {
        List<String> all = new ArrayList<>(List.of(settings));
        all.add("--spring.application.name=" + service);
        all.add("--spring.rabbitmq.addresses=" + brokers.addresses());
        return jvm.start(compiler, all);
    }

    /** Orders that go back and forth between the shared services, already flowing. */
    RunLoad load() throws IOException, InterruptedException {
        services();
        return load(QueueNames.INIT, () -> SubmittedRun.order(ORDERS, BILLING));
    }

    RunLoad load(String queue, Supplier<SubmittedRun> next) {
        var load = new RunLoad(this, queue, next);
        try {
            load.awaitProgress();
            return load;
        } catch (RuntimeException e) {
            load.close();
            throw e;
        }
    }

    /** Returns once the broker has confirmed them all. */
    void send(String queue, List<SubmittedRun> runs) throws Exception {
        brokers.withChannel(channel -> {
            channel.confirmSelect();
            int unconfirmedBytes = 0;
            for (SubmittedRun run : runs) {
                byte[] body = run.cookbook().getBytes(UTF_8);
                var properties =
                        new AMQP.BasicProperties.Builder().deliveryMode(2).messageId(run.id());
                channel.basicPublish("", queue, properties.build(), body);
                unconfirmedBytes += body.length;
                if (unconfirmedBytes > 500_000) {
                    awaitConfirms(channel);
                    unconfirmedBytes = 0;
                }
            }
            awaitConfirms(channel);
        });
    }

    /** Sends a run straight to a service's queue. */
    SubmittedRun send(String service, SubmittedRun run) throws Exception {
        send(QueueNames.of(service), List.of(run));
        return run;
    }

    void cancel(SubmittedRun run) throws Exception {
        send(
                QueueNames.SIGNAL,
                List.of(SubmittedRun.of("{\"workflow_id\": \"%s\", \"cancel\": true}".formatted(run.id()), "")));
    }

    long storedCancellations() {
        try (Stream<StoredObject> cancellations = store.list("workflow-state", "v1/cancelled/")) {
            return cancellations.count();
        }
    }

    /** Of the firings of all schedules. */
    long storedClaims() {
        try (Stream<StoredObject> objects = store.list("workflow-state", "v1/schedules/")) {
            return objects.filter(object -> object.key().contains("/entry-")).count();
        }
    }

    void assertRight(List<SubmittedRun> runs) throws IOException {
        records.assertRight(runs);
        calls.assertOneKeyForEachWrite(runs);
    }

    private static void awaitConfirms(Channel channel) throws IOException, InterruptedException, TimeoutException {
        channel.waitForConfirmsOrDie(PATIENCE.toMillis());
    }
}
