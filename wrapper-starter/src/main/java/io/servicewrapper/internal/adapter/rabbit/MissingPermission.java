package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.ShutdownSignalException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/**
 * A permission that the broker has refused.
 *
 * @param right {@code configure}, {@code write} or {@code read}
 * @param kind {@code queue}, {@code exchange} or {@code vhost}
 */
record MissingPermission(String right, String kind, String name) {

    static final String DEFAULT_EXCHANGE = "amq.default";

    private static final MissingPermission ANY_IN_VHOST = new MissingPermission("", "vhost", "");

    // The broker cuts its text at 255 bytes, which may be within a long name.
    private static final Pattern REFUSAL = Pattern.compile("(?:(?<right>configure|write|read) )?access to "
            + "(?<kind>queue|exchange) '(?<name>.*?)(?:' in vhost .*|'[^']*)?$");

    private static final Pattern TRAILING_UUID = Pattern.compile("\\p{XDigit}{8}-[\\p{XDigit}-]{27}$");

    private static final int QUEUE_CLASS = 50;
    private static final int QUEUE_DECLARE = 10;
    private static final int QUEUE_BIND = 20;
    private static final int BASIC_CLASS = 60;

    /** The permission whose lack has caused the failure, if that is its cause. */
    static Optional<MissingPermission> behind(@Nullable Throwable failure) {
        if (failure == null
                || !(NestedExceptionUtils.getMostSpecificCause(failure) instanceof ShutdownSignalException signal)) {
            return Optional.empty();
        }
        if (signal.getReason() instanceof AMQP.Connection.Close close
                && close.getReplyCode() == AMQP.NOT_ALLOWED
                && close.getReplyText().contains("refused for user")) {
            return Optional.of(ANY_IN_VHOST);
        }
        if (signal.getReason() instanceof AMQP.Channel.Close close && close.getReplyCode() == AMQP.ACCESS_REFUSED) {
            Matcher refusal = REFUSAL.matcher(close.getReplyText());
            if (refusal.find()) {
                String kind = refusal.group("kind");
                String name = refusal.group("name");
                String right = refusal.group("right");
                return Optional.of(new MissingPermission(
                        right == null ? neededFor(close, kind.equals("queue"), name) : right, kind, name));
            }
        }
        return Optional.empty();
    }

    /** RabbitMQ 3.10 does not name the right, so it is told from what was refused. */
    private static String neededFor(AMQP.Channel.Close refused, boolean onQueue, String name) {
        if (refused.getClassId() == BASIC_CLASS) {
            return onQueue ? "read" : "write";
        }
        if (refused.getClassId() == QUEUE_CLASS && refused.getMethodId() == QUEUE_BIND) {
            return onQueue ? "write" : "read";
        }
        if (refused.getClassId() == QUEUE_CLASS && refused.getMethodId() == QUEUE_DECLARE) {
            // A queue that dead-letters also takes read on itself, and write on the exchange that it does so through.
            if (!onQueue) {
                return "write";
            }
            if (DelayTier.ALL.stream().anyMatch(tier -> tier.name().equals(name))) {
                return "configure or read";
            }
        }
        return "configure";
    }

    boolean isOnQueue() {
        return kind.equals("queue");
    }

    boolean isWriteOnExchange() {
        return kind.equals("exchange") && right.equals("write");
    }

    /** For anyone to read, so with no user and no vhost. It is the same at each attempt, though a queue's UUID is not. */
    String note() {
        String lack = equals(ANY_IN_VHOST)
                ? "has no permissions in the virtual host"
                : "lacks the " + right + " permission on the " + kind + " "
                        + TRAILING_UUID.matcher(name).replaceFirst("<uuid>");
        return "the user " + lack + " (ACCESS_REFUSED). Use rabbitmqctl set_permissions";
    }
}
