package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Matches the records on this instance's reply queue to those who wait for them. */
final class ReplyDispatcher {

    private final Broker broker;
    private final Executor callbacks;
    private final Map<String, List<CompletableFuture<JsonNode>>> waiting = new ConcurrentHashMap<>();
    private @Nullable CompletableFuture<String> queue;

    ReplyDispatcher(Broker broker, Executor callbacks) {
        this.broker = broker;
        this.callbacks = callbacks;
    }

    /** The reply queue, opened when it is first needed. */
    synchronized CompletableFuture<String> queue() {
        if (queue == null || queue.isCompletedExceptionally()) {
            queue = broker.openReplyQueue(message -> callbacks.execute(() -> receive(message)));
        }
        return queue;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback only forgets a future that its caller has given up.
    CompletableFuture<JsonNode> expect(String workflowId) {
        CompletableFuture<JsonNode> record = new CompletableFuture<>();
        waiting.merge(
                workflowId,
                List.of(record),
                (a, b) -> Stream.concat(a.stream(), b.stream()).toList());
        record.whenComplete((value, error) -> waiting.computeIfPresent(workflowId, (id, all) -> {
            List<CompletableFuture<JsonNode>> open =
                    all.stream().filter(each -> !each.isDone()).toList();
            return open.isEmpty() ? null : open;
        }));
        return record;
    }

    void failAll(RuntimeException reason) {
        waiting.values().forEach(all -> all.forEach(record -> record.completeExceptionally(reason)));
    }

    private void receive(BrokerMessage message) {
        JsonNode record = Json.read(message.body());
        waiting.getOrDefault(record.path("workflow_id").asString(""), List.of()).forEach(each -> each.complete(record));
    }
}
