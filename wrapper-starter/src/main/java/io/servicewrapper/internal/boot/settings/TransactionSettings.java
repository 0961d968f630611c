package io.servicewrapper.internal.boot.settings;

import java.time.Duration;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Work that commits with the application's own transaction.
 *
 * @param outbox Whether a submission, a signal or a cancellation inside a transaction is sent only if that commits.
 * @param outboxPoll How often to look for messages that another instance has left in the outbox.
 * @param createTables Whether to create the wrapper's tables in the application's database if they are missing.
 * @param retention How long the result of a transactional step, or a message that the broker refuses, is kept.
 */
public record TransactionSettings(
        @DefaultValue("false") boolean outbox,
        @DefaultValue("1s") Duration outboxPoll,
        @DefaultValue("true") boolean createTables,
        @DefaultValue("30d") Duration retention) {}
