package io.servicewrapper.internal.dev;

import io.servicewrapper.internal.boot.LocalFallback;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;

/** The embedded broker, and a store in a folder that goes when the application stops. */
final class EmbeddedFallback implements LocalFallback, Ordered, AutoCloseable {

    private volatile @Nullable TemporaryStoreFolder folder;

    @Override
    public Broker broker(WrapperProperties properties) {
        return new EmbeddedBroker(properties.serviceName(), properties.mq().prefetch(), Clock.systemUTC());
    }

    @Override
    public ObjectStore store() {
        try {
            TemporaryStoreFolder created = TemporaryStoreFolder.create();
            folder = created;
            return new DirectoryStore(created.path());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Before the fallback of a command, which only refuses messages. */
    @Override
    public int getOrder() {
        return 0;
    }

    @Override
    public void close() throws IOException {
        TemporaryStoreFolder created = folder;
        if (created != null) {
            created.close();
        }
    }
}
