package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.ShutdownSignalException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;

/** Spaces the attempts at a queue that the broker refuses, and logs once when that begins and when it ends. */
final class RefusalBackOff {

    private static final Logger log = LoggerFactory.getLogger(RefusalBackOff.class);

    private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final String subject;
    private volatile boolean refused;
    private volatile @Nullable MissingPermission missing;
    private long refusedAt;

    RefusalBackOff(String subject) {
        this.subject = subject;
    }

    /** Any thread may ask. */
    boolean isRefused() {
        return refused;
    }

    /** The permission behind the latest refusal, if it lasts. Any thread may ask. */
    Optional<MissingPermission> missingPermission() {
        return Optional.ofNullable(missing);
    }

    boolean isWaiting() {
        return refused && System.nanoTime() - refusedAt < PAUSE_NANOS;
    }

    void refused(IOException failure) {
        if (!refused) {
            Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
            String reason = cause instanceof ShutdownSignalException signal
                            && signal.getReason() instanceof AMQP.Channel.Close close
                    ? close.getReplyText()
                    : cause instanceof QueueFinder.UnreachableException ? cause.getMessage() : cause.toString();
            log.warn("RabbitMQ does not serve {}: {}. Other work goes on, and this is tried again", subject, reason);
        }
        missing = MissingPermission.behind(failure).orElse(null);
        refusedAt = System.nanoTime();
        refused = true;
    }

    void succeeded() {
        if (refused) {
            log.info("RabbitMQ serves {} again", subject);
        }
        refused = false;
        missing = null;
    }
}
