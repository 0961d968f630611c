package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.transaction.ApplicationDatabase;
import io.servicewrapper.internal.transaction.JdbcOutbox;
import io.servicewrapper.internal.transaction.TransactionManagerFinder;
import io.servicewrapper.internal.transaction.TransactionalHandlers;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.sql.init.dependency.DependsOnDatabaseInitialization;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.transaction.PlatformTransactionManager;

/** Wires the outbox and transactional handlers. The database of an application that uses neither is left alone. */
@Configuration(proxyBeanMethods = false)
class TransactionConfiguration {

    @Bean
    @Lazy
    @DependsOnDatabaseInitialization
    @ConditionalOnClass(name = "org.springframework.jdbc.core.JdbcTemplate")
    ApplicationDatabase wrapperApplicationDatabase(
            ConfigurableListableBeanFactory beans, WrapperProperties properties) {
        return new ApplicationDatabase(
                beans.getBean(TransactionManagerFinder.nameIn(beans, "The wrapper"), PlatformTransactionManager.class),
                properties.serviceName(),
                properties.transactions().createTables());
    }

    @Bean
    @Nullable
    JdbcOutbox wrapperOutbox(
            WrapperProperties properties,
            ConfigurableListableBeanFactory beans,
            ObjectProvider<ApplicationDatabase> database) {
        if (!properties.transactions().outbox()) {
            return null;
        }
        String manager = TransactionManagerFinder.nameIn(beans, "wrapper.transactions.outbox");
        return new JdbcOutbox(() -> beans.getBean(manager, PlatformTransactionManager.class), database::getObject);
    }

    /** A command sends no other process's messages, and removes nothing. */
    @Bean
    @Nullable
    TransactionLifecycle wrapperTransactions(
            ObjectProvider<ApplicationDatabase> database,
            ObjectProvider<JdbcOutbox> outbox,
            OperationRegistry operations,
            Broker broker,
            WrapperProperties properties,
            Environment environment) {
        boolean used = properties.transactions().outbox() || TransactionalHandlers.anyIn(operations);
        return used && !CommandMode.isOn(environment)
                ? new TransactionLifecycle(database::getObject, outbox.getIfAvailable(), broker, properties)
                : null;
    }
}
