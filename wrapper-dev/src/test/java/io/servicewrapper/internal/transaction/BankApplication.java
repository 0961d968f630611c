package io.servicewrapper.internal.transaction;

import com.zaxxer.hikari.HikariDataSource;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.PostgresServer;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PostPersist;
import jakarta.persistence.Table;
import jakarta.persistence.Transient;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Isolation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import tools.jackson.databind.JsonNode;

/** A running application with one table of bookings, which it writes with JDBC or with JPA. */
final class BankApplication implements AutoCloseable {

    @Entity(name = "Booking")
    @Table(name = "booking")
    static class Booking {
        @Id
        String id = UUID.randomUUID().toString();

        String label;

        @Transient
        Runnable onInsert = () -> {};

        @PostPersist
        void inserted() {
            onInsert.run();
        }
    }

    interface Bookkeeper {
        void save(Booking booking);
    }

    record Order(String label) {}

    record Receipt(int number) {}

    /** Each handler books its label, and then does what the test has put in {@link #then}. */
    static class Handlers {
        private final Bookkeeper bookkeeper;
        private final BankApplication bank;

        Handlers(Bookkeeper bookkeeper, BankApplication bank) {
            this.bookkeeper = bookkeeper;
            this.bank = bank;
        }

        @OperationHandler(value = "book", transactional = true)
        Object book(Order order) throws Exception {
            Booking booking = new Booking();
            booking.label = order.label();
            bookkeeper.save(booking);
            return bank.then.call();
        }

        @OperationHandler(value = "book-with-receipt", transactional = true)
        Receipt bookWithReceipt(Order order) throws Exception {
            return (Receipt) book(order);
        }

        @OperationHandler(value = "isolation", transactional = true)
        @Transactional(isolation = Isolation.SERIALIZABLE)
        Integer isolation() {
            return TransactionSynchronizationManager.getCurrentTransactionIsolationLevel();
        }

        @OperationHandler("note")
        void note(Order order) {
            bank.notes.add(order.label());
        }
    }

    @EnableAutoConfiguration
    static class Beans {
        @Bean
        HikariDataSource dataSource(@Value("${bank.url}") String url, @Value("${bank.user:postgres}") String user) {
            HikariDataSource pool = new HikariDataSource();
            pool.setJdbcUrl(url);
            pool.setUsername(user);
            pool.setMinimumIdle(1);
            return pool;
        }

        @Bean
        @ConditionalOnBooleanProperty("bank.jpa")
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source) {
            var factory = new LocalContainerEntityManagerFactoryBean();
            factory.setDataSource(source);
            factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
            factory.setManagedTypes(PersistenceManagedTypes.of(Booking.class.getName()));
            return factory;
        }

        @Bean
        PlatformTransactionManager transactionManager(DataSource source, ObjectProvider<EntityManagerFactory> jpa) {
            EntityManagerFactory factory = jpa.getIfAvailable();
            return factory == null ? new JdbcTransactionManager(source) : new JpaTransactionManager(factory);
        }

        @Bean
        Bookkeeper bookkeeper(DataSource source, ObjectProvider<EntityManagerFactory> jpa) {
            EntityManagerFactory factory = jpa.getIfAvailable();
            if (factory != null) {
                EntityManager entities = SharedEntityManagerCreator.createSharedEntityManager(factory);
                return entities::persist;
            }
            return booking -> {
                new JdbcTemplate(source).update("INSERT INTO booking VALUES (?, ?)", booking.id, booking.label);
                booking.inserted();
            };
        }

        @Bean
        Handlers handlers(Bookkeeper bookkeeper, ObjectProvider<Running> running) {
            return new Handlers(bookkeeper, running.getObject().bank());
        }
    }

    /** Wraps the application, so that Spring does not take it for a bean with a life of its own. */
    record Running(BankApplication bank) {}

    final List<String> notes = new CopyOnWriteArrayList<>();
    final ConfigurableApplicationContext context;
    final JdbcTemplate jdbc;
    volatile Callable<Object> then = Map::of;

    BankApplication(String url, String... settings) {
        this(url, List.of(), settings);
    }

    BankApplication(String url, List<Class<?>> beans, String... settings) {
        List<String> all = new ArrayList<>(List.of(settings));
        all.add("--bank.url=" + url);
        context = builder(Beans.class)
                .sources(beans.toArray(Class<?>[]::new))
                .initializers(started -> started.getBeanFactory().registerSingleton("running", new Running(this)))
                .run(all.toArray(String[]::new));
        jdbc = new JdbcTemplate(context.getBean(DataSource.class));
    }

    static SpringApplicationBuilder builder(Class<?> source) {
        return new SpringApplicationBuilder(source)
                .web(WebApplicationType.NONE)
                .properties(
                        "wrapper.service.name=bank",
                        "wrapper.mq.url=",
                        "wrapper.warm-up=false",
                        "spring.main.banner-mode=off");
    }

    static String newPostgres() throws SQLException {
        return PostgresServer.shared().newDatabase();
    }

    static String newH2() {
        return "jdbc:h2:mem:" + UUID.randomUUID() + ";LOCK_TIMEOUT=100";
    }

    BankApplication withBookings() {
        jdbc.execute("CREATE TABLE IF NOT EXISTS booking (id VARCHAR PRIMARY KEY, label VARCHAR(40))");
        return this;
    }

    TransactionTemplate transaction(int propagation) {
        var template = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
        template.setPropagationBehavior(propagation);
        return template;
    }

    int count(String from, Object... arguments) {
        return jdbc.queryForObject("SELECT COUNT(*) FROM " + from, Integer.class, arguments);
    }

    int booked(String label) {
        return count("booking WHERE label = ?", label);
    }

    /** One attempt at a step, whose idempotency key is also the label that it books. */
    JsonNode step(String operation, String key) {
        return call(operation, key, true, Duration.ofSeconds(30));
    }

    JsonNode call(String operation, String key, boolean inRun, Duration timeout) {
        return call(operation, key, Optional.empty(), inRun, timeout);
    }

    JsonNode call(String operation, String key, Optional<String> undoneKey, boolean inRun, Duration timeout) {
        OperationAttempt call = new OperationAttempt(
                "bank",
                "run",
                "run",
                "step",
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                1,
                key,
                undoneKey,
                Instant.now().plus(timeout),
                () -> false,
                inRun);
        return context.getBean(OperationPipeline.class)
                .run(
                        context.getBean(OperationRegistry.class).find(operation).orElseThrow(),
                        Json.object().put("label", key),
                        call);
    }

    @Override
    public void close() {
        context.close();
    }
}
