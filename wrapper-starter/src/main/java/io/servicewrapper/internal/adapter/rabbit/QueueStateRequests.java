package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.ShutdownSignalException;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.QueueState;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/** Questions about the state of a queue, which the supervisor's thread answers a few at a time. */
final class QueueStateRequests {

    private static final int MAX_WAITING = 256;
    private static final int PER_ROUND = 32;

    private record Probe(String queue, CompletableFuture<QueueState> state) {}

    private final BlockingQueue<Probe> waiting = new LinkedBlockingQueue<>(MAX_WAITING);

    CompletableFuture<QueueState> ask(String queue) {
        Probe probe = new Probe(queue, new CompletableFuture<>());
        return waiting.offer(probe)
                ? probe.state()
                : CompletableFuture.failedFuture(new BrokerException("Too many questions about queues are waiting"));
    }

    void answer(TopologyDeclarer topology) {
        for (int i = 0; i < PER_ROUND && !waiting.isEmpty(); i++) {
            Probe probe = waiting.remove();
            try {
                probe.state().complete(topology.inspect(probe.queue()));
            } catch (IOException | ShutdownSignalException e) {
                probe.state().completeExceptionally(new BrokerException("The broker has not said if the queue exists"));
            }
        }
    }
}
