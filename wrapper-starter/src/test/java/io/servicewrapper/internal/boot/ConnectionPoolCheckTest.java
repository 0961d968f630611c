package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import io.servicewrapper.OperationHandler;
import java.util.function.UnaryOperator;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;

/** The pools have no URL, so a check that connected would fail. */
@ExtendWith(OutputCaptureExtension.class)
class ConnectionPoolCheckTest {

    private static final String WARNING = "handlers run at once";

    static class Limited {
        @OperationHandler(value = "book", concurrency = 6)
        void book() {}

        @OperationHandler(value = "cancel", concurrency = 4)
        void cancel() {}
    }

    static class Unlimited {
        @OperationHandler("search")
        void search() {}
    }

    private static void start(DataSource pool, UnaryOperator<ApplicationContextRunner> more) {
        more.apply(new ApplicationContextRunner()
                        .withUserConfiguration(
                                SettingsConfiguration.class,
                                HttpConfiguration.class,
                                OperationsConfiguration.class,
                                Limited.class)
                        .withBean("orders", DataSource.class, () -> pool)
                        .withPropertyValues("wrapper.service.name=shop", "wrapper.workflow.strict=true"))
                .run(context -> assertThat(context).hasNotFailed());
    }

    @Test
    void handlersThatOutnumberThePoolAreWarnedOfByName(CapturedOutput output) {
        start(new HikariDataSource(), runner -> runner.withUserConfiguration(Unlimited.class));

        assertThat(output)
                .contains("Up to 64 handlers run at once, but the pool of the bean \"orders\" has 10 connections")
                .contains("These operations have no limit: [search]");
    }

    @Test
    void limitsAddUpAndThePoolIsFoundBehindProxies(CapturedOutput output) {
        HikariDataSource pool = new HikariDataSource();
        pool.setMaximumPoolSize(9);

        start((DataSource) new ProxyFactory(new LazyConnectionDataSourceProxy(pool)).getProxy(), runner -> runner);

        assertThat(output).contains("Up to 10 " + WARNING, "has 9 connections").doesNotContain("no limit");
    }

    @Test
    void thereIsNoWarningWhileTheHandlersFitOrThereIsNoPool(CapturedOutput output) {
        start(new HikariDataSource(), runner -> runner);
        start(
                new HikariDataSource(),
                runner -> runner.withUserConfiguration(Unlimited.class).withPropertyValues("wrapper.concurrency=8"));
        start(new SimpleDriverDataSource(), runner -> runner.withUserConfiguration(Unlimited.class));

        assertThat(output).doesNotContain(WARNING);
    }
}
