package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.ServiceProcess;
import io.servicewrapper.testservers.TcpProxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The store is PostgreSQL, and fails in one way after another under one load. */
class PostgresStoreIT {

    private static final String NAME = "on-postgres";
    private static final String WRITE_ONCE = ", \"mutates\": true, \"retry\": {\"max_attempts\": 1}";
    private static final String FILL_THE_DISK = """
            create function no_room() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
            create trigger no_room before insert on wrapper_store.objects execute function no_room()""";

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void runsSurviveADatabaseThatIsKilledCutOffSilentOrFullAndTheKillingOfTheirService() throws Exception {
        environment.stopServices();
        try (PostgresServer postgres = PostgresServer.launch();
                var proxy = new TcpProxy(postgres.port())) {
            String direct = postgres.newDatabase() + "?user=" + PostgresServer.USER;
            String url = direct.replace(":" + postgres.port() + "/", ":" + proxy.port() + "/")
                    + "&password=hunter2&socketTimeout=2";
            try (ServiceProcess service = environment
                            .start(NAME, "--wrapper.storage.url=" + url)
                            .awaitHealthy();
                    RunLoad load = environment.load(QueueNames.of(NAME), () -> SubmittedRun.order(NAME, NAME))) {
                postgres.kill();
                assertThat(service.awaitHealth(503).get("/health").body()).doesNotContain("hunter2");
                postgres.start();
                load.awaitProgress();

                for (int cuts = 0; cuts < 3; cuts++) {
                    proxy.cut();
                    load.awaitProgress();
                }

                service.awaitHealthy();
                proxy.partition();
                service.awaitHealth(503);
                proxy.resume();
                load.awaitProgress();

                execute(direct, FILL_THE_DISK);
                SubmittedRun write = environment.send(NAME, SubmittedRun.task(NAME, "increment", 1, WRITE_ONCE));
                environment.assertRight(List.of(environment.send(NAME, SubmittedRun.task(NAME, "nap", 1_000))));
                assertThat(environment.calls.of(List.of(write))).isEmpty();
                execute(direct, "drop function no_room cascade");
                environment.assertRight(List.of(write));
                environment.calls.assertNothingRanTwice(load.finish());
                assertThat(service.log()).contains("PostgreSQL").doesNotContain("hunter2");

                try (RunLoad more = environment.load(QueueNames.of(NAME), () -> SubmittedRun.order(NAME, NAME))) {
                    service.kill();
                    service.start();
                    service.awaitHealthy();
                    more.finish();
                }
                // In good order, so that no other service hears of this store.
                service.terminate();
            }
        }
    }

    private static void execute(String url, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }
}
