package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.CancelCallback;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A consumer that steps can do without. A refusal closes a channel, so it has one of its own, and is tried again while
 * the session goes on. Only the supervisor's thread changes it.
 */
final class IsolatedSubscription {

    /** Declares what it needs, and consumes. */
    interface Opener {
        void open(Channel channel, CancelCallback onCancel) throws IOException;
    }

    private record Attempt(Channel channel, AtomicBoolean cancelled) {}

    private final Connection connection;
    private final Opener opener;
    private final RefusalBackOff backOff;
    private @Nullable Attempt current;

    IsolatedSubscription(String subject, Connection connection, Opener opener) {
        this.connection = connection;
        this.opener = opener;
        backOff = new RefusalBackOff(subject);
    }

    /** Whether the latest attempt has failed. */
    boolean isRefused() {
        return backOff.isRefused();
    }

    Optional<MissingPermission> missingPermission() {
        return backOff.missingPermission();
    }

    /** Consumes unless it already does, and returns whether it has just begun. It throws if the connection is lost. */
    boolean maintain() throws IOException {
        Attempt last = current;
        if ((last != null && last.channel().isOpen() && !last.cancelled().get()) || backOff.isWaiting()) {
            return false;
        }
        if (last != null) {
            last.channel().abort();
        }
        var attempt = new Attempt(connection.createChannel(), new AtomicBoolean());
        current = attempt;
        try {
            opener.open(attempt.channel(), tag -> attempt.cancelled().set(true));
        } catch (IOException e) {
            if (!connection.isOpen()) {
                throw e;
            }
            attempt.cancelled().set(true);
            backOff.refused(e);
            return false;
        }
        backOff.succeeded();
        return true;
    }
}
