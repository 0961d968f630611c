package io.servicewrapper.internal.cli;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.PropertyAccessorFactory;
import org.springframework.beans.factory.support.MergedBeanDefinitionPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.ConfigurableApplicationContext;

/** Keeps a command that only looks from changing the application's database. The beans stay, for those that inject them. */
final class SchemaChangeSuppressor implements MergedBeanDefinitionPostProcessor {

    /** Each changes the database when Spring initialises or destroys it. */
    private static final Set<String> MIGRATORS = Set.of(
            "org.flywaydb.core.Flyway",
            "org.springframework.boot.flyway.autoconfigure.FlywayMigrationInitializer",
            "liquibase.integration.spring.SpringLiquibase",
            "liquibase.integration.spring.MultiTenantSpringLiquibase",
            "org.springframework.boot.sql.init.AbstractScriptDatabaseInitializer",
            "org.springframework.jdbc.datasource.init.DataSourceInitializer");

    /** The factories that start Hibernate, each with the property that holds its settings. */
    private static final Map<String, String> JPA_FACTORIES = Map.of(
            "org.springframework.orm.jpa.AbstractEntityManagerFactoryBean", "jpaPropertyMap",
            "org.springframework.orm.jpa.hibernate.LocalSessionFactoryBean", "hibernateProperties");

    /** Validation is turned off too, since it would fail for a migration that has not run. */
    private static final List<String> SCHEMA_ACTIONS =
            List.of("hibernate.hbm2ddl.auto", "jakarta.persistence.schema-generation.database.action");

    private SchemaChangeSuppressor() {}

    static void install(ConfigurableApplicationContext context) {
        context.getBeanFactory().addBeanPostProcessor(new SchemaChangeSuppressor());
    }

    /** Spring does not call a method that is said to be managed by another. */
    @Override
    public void postProcessMergedBeanDefinition(RootBeanDefinition definition, Class<?> type, String name) {
        if (ClassNames.extendsAny(type, MIGRATORS)) {
            definition.registerExternallyManagedInitMethod("afterPropertiesSet");
            definition.registerExternallyManagedDestroyMethod("destroy");
            Stream.ofNullable(definition.getInitMethodNames())
                    .flatMap(Stream::of)
                    .forEach(definition::registerExternallyManagedInitMethod);
        }
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        JPA_FACTORIES.forEach((factory, settings) -> {
            if (ClassNames.extendsAny(bean.getClass(), Set.of(factory))) {
                SCHEMA_ACTIONS.forEach(key -> PropertyAccessorFactory.forBeanPropertyAccess(bean)
                        .setPropertyValue(settings + "[" + key + "]", "none"));
            }
        });
        return bean;
    }
}
