package io.servicewrapper.internal.transaction;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.StackTraces;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.invoker.direct.DirectInvoker;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.OperationPipeline;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import tools.jackson.databind.JsonNode;

/**
 * Calls a handler in a transaction. A step first claims its idempotency key there, and last records its output under it,
 * so the handler's changes and the output commit together, and no other copy of the step calls the handler meanwhile.
 */
final class TransactionalInvoker implements OperationInvoker {

    private static final Logger log = LoggerFactory.getLogger(TransactionalInvoker.class);

    /** Drivers count a statement's timeout in milliseconds, in an int. */
    private static final int MAX_TIMEOUT_SECONDS = Integer.MAX_VALUE / 1000;

    private final Operation handler;
    private final TransactionDefinition declared;
    private final Supplier<ApplicationDatabase> databases;
    private final Supplier<OperationPipeline> pipeline;

    /** @param declared what the handler's own {@code @Transactional} says, or the defaults */
    TransactionalInvoker(
            Operation handler,
            TransactionDefinition declared,
            Supplier<ApplicationDatabase> databases,
            Supplier<OperationPipeline> pipeline) {
        this.handler = handler;
        this.declared = declared;
        this.databases = databases;
        this.pipeline = pipeline;
    }

    @Override
    public JsonNode invoke(JsonNode input, OperationAttempt call) throws Exception {
        ApplicationDatabase database = databases.get();
        PlatformTransactionManager manager = database.manager();
        String key = call.idempotencyKey();
        for (boolean contended = false; ; contended = true) {
            TransactionStatus transaction = manager.getTransaction(definition(call));
            try {
                // The first round does not look, since copies are rare and the claim tells of them.
                Optional<JsonNode> recorded =
                        contended ? database.results().find(handler.name(), key) : Optional.empty();
                if (recorded.isPresent()) {
                    return recorded.get();
                }
                // Outside a run the caller chooses the key, and must not get another caller's output by it.
                if (!call.inRun() || database.results().claim(handler.name(), key)) {
                    JsonNode output = acceptedOutput(input, call);
                    requireTimeLeft(call);
                    transaction.flush();
                    if (call.inRun()) {
                        database.results().record(handler.name(), key, output);
                        call.undoneKey().ifPresent(database.results()::markUndone);
                    }
                    commit(manager, transaction, call);
                    return output;
                }
            } catch (RuntimeException e) {
                // JPA validates entities at the flush, when the handler has returned.
                throw handler.invoker() instanceof DirectInvoker direct
                        ? direct.translate(e, call.describe(handler.name()))
                        : e;
            } finally {
                rollBackUnlessEnded(manager, transaction);
            }
        }
    }

    /** Files are stored and the contract is checked before the commit, so that a refused output changes nothing. */
    private JsonNode acceptedOutput(JsonNode input, OperationAttempt call) throws Exception {
        try {
            JsonNode output = handler.invoker().invoke(input, call);
            requireTimeLeft(call);
            return pipeline.get().acceptOutput(handler, output, call);
        } catch (FailureException e) {
            throw e.effect() == WriteEffect.CERTAIN ? e.withoutEffect() : e;
        }
    }

    private void commit(PlatformTransactionManager manager, TransactionStatus transaction, OperationAttempt call) {
        CommitMarker marker = CommitMarker.register();
        try {
            manager.commit(transaction);
        } catch (RuntimeException e) {
            String name = call.describe(handler.name());
            if (marker.hasCommitted()) {
                log.warn("A callback has failed after the commit of {}", name, StackTraces.withoutMessages(e));
            } else if (SqlStates.leavesCommitInDoubt(e)) {
                throw ErrorCode.CONNECTION_FAILED.exception(
                        "The database has not confirmed the commit of " + name + ": " + SqlStates.describe(e));
            } else {
                throw e;
            }
        }
    }

    private static void rollBackUnlessEnded(PlatformTransactionManager manager, TransactionStatus transaction) {
        try {
            if (!transaction.isCompleted()) {
                manager.rollback(transaction);
            }
        } catch (RuntimeException e) {
            // The database rolls back when a connection ends, and the first failure is the one to report.
            log.debug("A rollback has failed: {}", SqlStates.describe(e));
        }
    }

    /** An interrupt does not reach a statement that waits for a lock, so the transaction has the attempt's timeout. */
    private TransactionDefinition definition(OperationAttempt call) {
        requireTimeLeft(call);
        long left = Duration.between(Instant.now(), call.deadline()).toSeconds() + 1;
        int most = declared.getTimeout() > 0 ? declared.getTimeout() : MAX_TIMEOUT_SECONDS;
        DefaultTransactionDefinition definition =
                new DefaultTransactionDefinition(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
        definition.setName(handler.name());
        definition.setIsolationLevel(declared.getIsolationLevel());
        definition.setTimeout((int) Math.max(1, Math.min(left, most)));
        return definition;
    }

    private void requireTimeLeft(OperationAttempt call) {
        if (!Instant.now().isBefore(call.deadline())) {
            throw ErrorCode.STEP_TIMEOUT.exception(
                    "The time ran out before " + call.describe(handler.name()) + " could commit");
        }
    }
}
