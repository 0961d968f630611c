package io.servicewrapper.internal.transaction;

import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.util.ClassUtils;

/** Finds the application's transaction manager without creating it, so that a command can check the set-up. */
public final class TransactionManagerFinder {

    private TransactionManagerFinder() {}

    /**
     * The name of the only manager, or of the primary one.
     *
     * @param user names what needs it, at the start of a sentence
     * @throws SetupException if there is none, or no Spring JDBC
     */
    public static String nameIn(ConfigurableListableBeanFactory beans, String user) {
        List<String> all = List.of(BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
                beans, PlatformTransactionManager.class, true, false));
        if (all.isEmpty()
                || !ClassUtils.isPresent("org.springframework.jdbc.core.JdbcTemplate", beans.getBeanClassLoader())) {
            throw new SetupException(user + " needs a DataSource and a transaction manager. Add"
                    + " spring-boot-starter-jdbc or spring-boot-starter-data-jpa, and set spring.datasource.url.");
        }
        List<String> chosen = all.stream()
                .filter(name -> all.size() == 1
                        || (beans.containsBeanDefinition(name)
                                && beans.getMergedBeanDefinition(name).isPrimary()))
                .toList();
        if (chosen.size() != 1) {
            throw new SetupException(user + " needs one transaction manager, and there are " + all
                    + ". Mark that of the application's database @Primary.");
        }
        return chosen.get(0);
    }
}
