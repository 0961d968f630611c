package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mockito.Mockito.mock;

import io.servicewrapper.internal.adapter.storage.RetentionSweep;
import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.adapter.storage.TestDatabase;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.state.StoreIdentity;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.testservers.PostgresServer;
import io.servicewrapper.testservers.TcpProxy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class PostgresStorageConfigurationTest {

    @TempDir
    Path folder;

    private final TestDatabase database = TestDatabase.create();
    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withBean(Broker.class, () -> mock(Broker.class))
            .withUserConfiguration(StorageConfigurationTest.Settings.class)
            .withConfiguration(AutoConfigurations.of(StorageConfiguration.class));

    @Test
    void theStorageUrlKeepsContentAndStateThereAndAddsNoDataSource() {
        runner.withPropertyValues("wrapper.storage.url=" + database.url()).run(context -> {
            ObjectStore store = context.getBean(SharedStore.class).objects();
            store.putIfAbsent("workflow", "a", new byte[1 << 20]);
            assertThat(database.count("wrapper_store.objects where bucket in ('workflow', 'workflow-state')"))
                    .isEqualTo(2);
            assertThat(context).doesNotHaveBean(DataSource.class);

            store.delete("workflow", "a");
            database.execute("update wrapper_store.unattached set since = since - interval '2 hours'");
            context.getBean("wrapperChunkSweep", RetentionSweep.class).job().run();
            assertThat(database.count("wrapper_store.chunks")).isZero();
        });
    }

    @Test
    void theStateUrlTakesOnlyTheStateAlsoFromTheApplicationsOwnStore() {
        withStateAt(database.url() + "&password=hunter2").run(context -> {
            context.getBean(SharedStore.class).objects().putIfAbsent("workflow", "a", new byte[1]);

            assertThat(folder.resolve("workflow/a")).exists();
            assertThat(folder.resolve("workflow-state")).doesNotExist();
            assertThat(database.count("wrapper_store.objects where bucket = 'workflow-state'"))
                    .isEqualTo(database.count("wrapper_store.objects"))
                    .isPositive();
            assertThat(context.getBean(WrapperProperties.class).toString()).doesNotContain("hunter2");
        });
        await().until(() -> database.count("pg_stat_activity where datname = current_database()") == 1);
    }

    @Test
    void servicesOnOneDatabaseFindOneIdentityAndThoseOnAnotherStoreDoNot() {
        List<String> ids = new ArrayList<>();
        for (ApplicationContextRunner service : List.of(
                runner.withPropertyValues("wrapper.storage.url=" + database.url()),
                withStateAt(database.url()),
                withStateAt(""))) {
            service.run(context -> ids.add(context.getBean(StoreIdentity.class).read()));
        }
        assertThat(ids.get(0)).isNotNull().isEqualTo(ids.get(1)).isLessThan(ids.get(2));
    }

    @Test
    void aStateDatabaseThatIsDownFailsTheCheckAndNotStartUp() throws IOException {
        try (TcpProxy proxy = new TcpProxy(PostgresServer.shared().port())) {
            proxy.refuse();
            withStateAt(database.urlAt(proxy)).run(context -> {
                SharedStore store = context.getBean(SharedStore.class);
                assertThatThrownBy(store::check).isInstanceOf(StorageException.class);
                proxy.resume();
                store.check();
                proxy.refuse();
                assertThatThrownBy(store::check).isInstanceOf(StorageException.class);
            });
        }
    }

    @Test
    void aWrongLoginOrDatabaseStopsStartUpAndNamesItsSetting() {
        String login = database.address() + "?user=nobody&password=hunter2";
        withStateAt(login)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContaining("wrapper.state.url")
                        .hasMessageNotContaining("hunter2"));
        runner.withPropertyValues(
                        "wrapper.storage.url=" + database.address() + "-missing?user=postgres",
                        "wrapper.state.url=" + database.url())
                .run(context -> assertThat(context).getFailure().hasMessageContaining("STORAGE_URL"));
    }

    @Test
    void aMissingDriverIsNamed() {
        withStateAt(database.url())
                .withClassLoader(new FilteredClassLoader("org.postgresql"))
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContainingAll("wrapper.state.url", "org.postgresql:postgresql"));
    }

    private ApplicationContextRunner withStateAt(String url) {
        return runner.withBean(ObjectStore.class, () -> new DirectoryStore(folder))
                .withPropertyValues("wrapper.state.url=" + url);
    }
}
