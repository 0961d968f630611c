package io.servicewrapper.internal.transaction;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.test.Scenario;
import io.servicewrapper.test.ScenarioRun;
import io.servicewrapper.test.WorkflowTest;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** The test kit with the outbox and a transactional handler. */
@WorkflowTest
@SpringBootTest(
        classes = OutboxScenarioTest.Countdown.class,
        properties = {"wrapper.service.name=bank", "wrapper.transactions.outbox=true"})
@DirtiesContext
class OutboxScenarioTest {

    private static final String COUNT = "{\"steps\": [{\"service\": \"bank\", \"operation\": \"count\"}]}";

    @Configuration
    @EnableAutoConfiguration
    static class Countdown {
        record Count(int left) {}

        @Autowired
        Workflows workflows;

        @Bean
        static PlatformTransactionManager transactionManager() {
            return new JdbcTransactionManager(
                    new DriverManagerDataSource(BankApplication.newH2() + ";DB_CLOSE_DELAY=-1"));
        }

        @OperationHandler(value = "count", transactional = true)
        Count count(Count count) {
            if (count.left() > 0) {
                workflows.submit(COUNT, new Count(count.left() - 1)).join();
            }
            return count;
        }
    }

    @Test
    void theScenarioSeesEveryRunThatFollowsFromACommit(
            @Autowired Scenario scenario,
            @Autowired Workflows workflows,
            @Autowired PlatformTransactionManager manager) {
        new TransactionTemplate(manager)
                .executeWithoutResult(
                        status -> workflows.submit(COUNT, Map.of("left", 4)).join());

        assertThat(scenario.runs()).hasSize(5).allMatch(ScenarioRun::hasEnded);
    }
}
