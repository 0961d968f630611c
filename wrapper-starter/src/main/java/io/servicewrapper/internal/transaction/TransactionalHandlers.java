package io.servicewrapper.internal.transaction;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.invoker.direct.HandlerMethod;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.util.function.SingletonSupplier;

/** Puts each handler that says {@code transactional = true} in a transaction, and refuses one that would slip out of it. */
public final class TransactionalHandlers {

    private static final Set<Integer> JOINING = Set.of(
            TransactionDefinition.PROPAGATION_REQUIRED,
            TransactionDefinition.PROPAGATION_SUPPORTS,
            TransactionDefinition.PROPAGATION_MANDATORY,
            TransactionDefinition.PROPAGATION_NESTED);

    private final ConfigurableListableBeanFactory beans;

    public TransactionalHandlers(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    public static boolean anyIn(OperationRegistry operations) {
        return operations.all().stream().anyMatch(operation -> operation.invoker() instanceof TransactionalInvoker);
    }

    /** For an operation that does not run in its handler. A transactional one would lose its guarantee in silence. */
    public static void refuseBypass(Contract contract, @Nullable HandlerMethod handler, String setting) {
        if (handler != null && isTransactional(handler)) {
            throw new SetupException(who(contract, handler) + " is transactional, but " + setting
                    + " has the operation run elsewhere." + " Remove one of the two.");
        }
    }

    /**
     * The operation as a write that runs in a transaction, or as it is if its handler does not ask for that.
     *
     * @throws SetupException if the handler's work would not all be in that transaction
     */
    public Operation around(Operation operation, HandlerMethod handler) {
        if (!isTransactional(handler)) {
            return operation;
        }
        Contract contract = operation.contract();
        String who = who(contract, handler);
        if (Objects.equals(contract.mutates(), false)) {
            throw new SetupException(who + " is transactional, which implies \"mutates\": true, but its contract says"
                    + " false. Remove one of the two.");
        }
        if (CompletionStage.class.isAssignableFrom(handler.method().getReturnType())
                || AnnotatedElementUtils.hasAnnotation(handler.method(), Async.class)
                || AnnotatedElementUtils.hasAnnotation(handler.type(), Async.class)) {
            throw new SetupException(who + " is transactional and asynchronous, but a transaction belongs to one"
                    + " thread. Return a plain value, with no @Async.");
        }
        TransactionDefinition declared = declared(handler, TransactionManagerFinder.nameIn(beans, who), who);
        return new Operation(
                contract.withHandling(true, contract.sensitiveInputFields()),
                // Both beans are looked up late: the pipeline needs the operations, and the database connects.
                new TransactionalInvoker(
                        operation,
                        declared,
                        SingletonSupplier.of(() -> beans.getBean(ApplicationDatabase.class))::obtain,
                        SingletonSupplier.of(() -> beans.getBean(OperationPipeline.class))::obtain),
                true);
    }

    private TransactionDefinition declared(HandlerMethod handler, String manager, String who) {
        TransactionAttribute own = new AnnotationTransactionAttributeSource(false)
                .getTransactionAttribute(handler.method(), handler.type());
        if (own == null) {
            return TransactionDefinition.withDefaults();
        }
        String named = requireNonNullElse(own.getQualifier(), "");
        boolean sameManager = named.isEmpty()
                || named.equals(manager)
                || List.of(beans.getAliases(manager)).contains(named);
        if (own.isReadOnly() || !sameManager || !JOINING.contains(own.getPropagationBehavior())) {
            throw new SetupException(who + " is transactional, but its @Transactional is read-only, names another"
                    + " manager than \"" + manager + "\", or has a propagation that leaves the step's transaction."
                    + " Put a plain @Transactional on the method.");
        }
        return own;
    }

    private static boolean isTransactional(HandlerMethod handler) {
        OperationHandler mark = AnnotatedElementUtils.findMergedAnnotation(handler.method(), OperationHandler.class);
        return mark != null && mark.transactional();
    }

    private static String who(Contract contract, HandlerMethod handler) {
        return "Handler " + handler + " of operation \"" + contract.name() + "\"";
    }
}
