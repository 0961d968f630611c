package io.servicewrapper;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Starts, signals and cancels runs from application code. It is a thread-safe bean. Later releases may add methods, so
 * do not implement this interface.
 *
 * <p>A cookbook is any of the three message forms, given as JSON text, a {@code JsonNode}, a {@code Map} or any other
 * value that Jackson can write, such as a {@link CookbookBuilder}. A {@code Path}, a {@code File} or a Spring
 * {@code Resource} is read, as YAML if its name ends in {@code .yaml} or {@code .yml} and else as JSON.
 *
 * <p>Put a {@code workflow_id} in a cookbook to choose the run's id. A failed record in place of a cookbook is
 * replayed. A cookbook with faults of its own is never sent. Whether its services and operations exist shows only when
 * it runs.
 *
 * <p>With {@code wrapper.transactions.outbox}, a call inside a transaction is sent if and only if that commits. Its
 * future is then complete at once, a fault is thrown, and {@code run} is refused.
 *
 * <p>No method waits for the broker, and what is chained to a future may block. When the broker does not confirm in
 * time, the future fails with an {@link OperationException} of status 503, and the message may still arrive.
 */
public interface Workflows {

    /**
     * Starts a run. Completes with its workflow id once the broker has confirmed the message, and fails with an
     * {@link OperationException} that lists the faults of a cookbook that cannot run.
     */
    CompletableFuture<String> submit(Object cookbook);

    /** As {@link #submit(Object)}, with the fields of {@code input} laid over the cookbook's {@code api_input}. */
    CompletableFuture<String> submit(Object cookbook, Object input);

    /**
     * Starts a run and completes with its final record, whose {@code status} is {@code completed} or {@code failed}. A
     * cookbook with faults gives a failed record too. The future fails with an {@link OperationException} for a value that
     * is no cookbook at all, or an input that is no object.
     *
     * <p>The future has no time limit of its own: add one with {@link CompletableFuture#orTimeout}. If the application
     * stops first, the future fails and the run goes on.
     */
    CompletableFuture<JsonNode> run(Object cookbook);

    /** As {@link #run(Object)}, with the fields of {@code input} laid over the cookbook's {@code api_input}. */
    CompletableFuture<JsonNode> run(Object cookbook, Object input);

    /**
     * As {@link #run(Object, Object)}, and completes with the run's {@code api_output} as a value of the caller's type. It
     * is mapped with the application's Jackson settings. Fields that the type lacks are ignored, large values are fetched
     * from the store, and a file can be taken as a {@link Content}. An output of {@code null} gives null.
     *
     * <p>The future fails with a {@link RunFailedException} if the run fails or its cookbook has faults. Any other
     * {@link OperationException} says nothing against the run: {@code INVALID_OUTPUT}, for one, means that it has
     * completed, and that its output does not fit the type.
     *
     * @param input an empty map if there is none
     * @param outputType a record, a bean, an array or any other type that Jackson can read. {@code Void} takes any output
     */
    default <T> CompletableFuture<@Nullable T> run(Object cookbook, Object input, Class<T> outputType) {
        throw new UnsupportedOperationException(getClass().getName() + " cannot read an output into a type");
    }

    /**
     * Sends a signal, which resumes one {@code signal} step of that name, now or when the run reaches it. Completes once
     * the broker has confirmed. A signal with the name and payload of an earlier one counts as a copy, unless
     * another step is waiting for that name when it comes.
     *
     * @param payload becomes the step's output. It is any value that Jackson can write, and text stays text
     */
    CompletableFuture<Void> signal(String workflowId, String name, @Nullable Object payload);

    /**
     * As {@link #signal(String, String, Object)}, with an id of the sender's choice. Signals of one name with different ids
     * are different signals, and those with equal ids are copies, whatever their payloads.
     */
    default CompletableFuture<Void> signal(String workflowId, String name, @Nullable Object payload, String signalId) {
        throw new UnsupportedOperationException(getClass().getName() + " cannot send a signal with an id");
    }

    /**
     * Cancels a run: it starts no further step, its compensations run, and it fails with {@code CANCELLED}. Completes
     * once the broker has confirmed, whether or not there is such a run. A run that has ended stays as it is.
     */
    CompletableFuture<Void> cancel(String workflowId);

    /** As {@link #cancel(String)}, with an id of the sender's choice. Another with that id is a copy, and does nothing. */
    default CompletableFuture<Void> cancel(String workflowId, String signalId) {
        throw new UnsupportedOperationException(getClass().getName() + " cannot send a cancellation with an id");
    }
}
