package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.LocalFallback;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.port.Delivery;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.util.FileSystemUtils;

/** Lets the application start for a command that needs neither a broker nor a shared store. It refuses every message. */
final class OfflineBroker implements Broker {

    private static final String NOTE = "No broker is configured. Set RABBITMQ_URL (wrapper.mq.url).";
    private static final String URL = "wrapper.mq.url";
    private static final String BEAN = "wrapperBroker";

    private final Path store;

    private OfflineBroker(Path store) {
        this.store = store;
    }

    /** Takes the broker's place if the command has no use for one, or can do without one and there is none. */
    static void standIn(ConfigurableApplicationContext context, CommandRequest.BrokerUse use) {
        if (use == CommandRequest.BrokerUse.NEEDED
                || !(context.getBeanFactory() instanceof BeanDefinitionRegistry beans)) {
            return;
        }
        Path store = Path.of(System.getProperty("java.io.tmpdir"), "wrapper-store" + UUID.randomUUID());
        ConfigurableEnvironment environment = context.getEnvironment();
        if (use == CommandRequest.BrokerUse.IF_SET && !lacksVariable(environment)) {
            context.getBeanFactory().registerSingleton("wrapperOfflineFallback", new Fallback(store));
            return;
        }
        MutablePropertySources sources = environment.getPropertySources();
        sources.addFirst(new MapPropertySource("wrapperNoBroker", Map.of(URL, "")));
        MapPropertySource storage = new MapPropertySource(
                "wrapperNoStore", Map.of("wrapper.storage.url", store.toUri().toString(), "wrapper.state.url", ""));
        if (use == CommandRequest.BrokerUse.NONE) {
            sources.addFirst(storage);
        } else {
            sources.addLast(storage);
        }
        // With Spring AOT the real broker is already defined, and no condition makes it step aside.
        if (beans.containsBeanDefinition(BEAN)) {
            beans.removeBeanDefinition(BEAN);
        }
        beans.registerBeanDefinition(
                "wrapperNoBroker", new RootBeanDefinition(OfflineBroker.class, () -> new OfflineBroker(store)));
    }

    private record Fallback(Path folder) implements LocalFallback {
        @Override
        public Broker broker(WrapperProperties properties) {
            return new OfflineBroker(folder);
        }

        @Override
        public ObjectStore store() {
            return new DirectoryStore(folder);
        }
    }

    /** Whether the address is written as a variable that only the deployed service has. */
    private static boolean lacksVariable(ConfigurableEnvironment environment) {
        return Binder.get(environment)
                .bind(URL, String.class)
                .orElseGet(() -> "")
                .startsWith("${");
    }

    @Override
    public CompletableFuture<Void> publish(String queue, BrokerMessage message) {
        return refusal();
    }

    @Override
    public CompletableFuture<Void> publishAt(Instant due, BrokerMessage message) {
        return refusal();
    }

    @Override
    public CompletableFuture<Void> publishTo(String exchange, String routingKey, BrokerMessage message) {
        return refusal();
    }

    @Override
    public CompletableFuture<Void> broadcast(String exchange, BrokerMessage message) {
        return refusal();
    }

    @Override
    public CompletableFuture<String> openReplyQueue(Consumer<BrokerMessage> receiver) {
        return refusal();
    }

    @Override
    public void consume(String queue, Consumer<Delivery> receiver) {}

    @Override
    public void listen(String exchange, Runnable onListening, Consumer<BrokerMessage> receiver) {}

    @Override
    public void stopConsuming() {}

    @Override
    public BrokerStatus status() {
        return new BrokerStatus("none", false, NOTE);
    }

    @Override
    public OptionalLong depth(String queue) {
        return OptionalLong.empty();
    }

    @Override
    public int maxMessageBytes() {
        return Integer.MAX_VALUE;
    }

    @Override
    public void close() {
        FileSystemUtils.deleteRecursively(store.toFile());
    }

    private static <T> CompletableFuture<T> refusal() {
        return CompletableFuture.failedFuture(new BrokerException(NOTE));
    }
}
