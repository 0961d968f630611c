package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.BrokerStatus;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A broker for an engine alone, which needs no replies, health or shutdown. */
public abstract class EngineOnlyBroker implements Broker {
    @Override
    public CompletableFuture<String> openReplyQueue(Consumer<BrokerMessage> receiver) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void stopConsuming() {}

    @Override
    public BrokerStatus status() {
        return new BrokerStatus("simulated", true, "");
    }

    @Override
    public OptionalLong depth(String queue) {
        return OptionalLong.empty();
    }

    @Override
    public void close() {}
}
