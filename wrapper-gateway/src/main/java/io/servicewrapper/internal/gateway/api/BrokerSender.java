package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.engine.WorkflowClient;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerStatus;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;

/** Sends to the broker, and refuses at once while it is down, so that a refused message does not go out later. */
public final class BrokerSender implements AutoCloseable {
    private final Broker broker;
    private final WorkflowClient client;

    public BrokerSender(Broker broker, WorkflowClient client) {
        this.broker = broker;
        this.client = client;
    }

    void requireBroker() {
        BrokerStatus status = broker.status();
        if (!status.up()) {
            throw ErrorCode.BROKER_UNAVAILABLE.exception("The broker is down, and nothing was sent. " + status.note());
        }
    }

    <T> CompletableFuture<T> begin(Function<Workflows, CompletableFuture<T>> sending) {
        requireBroker();
        return sending.apply(client);
    }

    <T> void send(Function<Workflows, CompletableFuture<T>> sending) {
        await(begin(sending));
    }

    /** It takes at most {@code wrapper.mq.confirm-timeout}. */
    static void await(CompletableFuture<?> confirmation) {
        try {
            confirmation.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof OperationException refusal
                    ? new FailureException(Failure.reported(refusal))
                    : e;
        }
    }

    @Override
    public void close() {
        client.close();
    }
}
