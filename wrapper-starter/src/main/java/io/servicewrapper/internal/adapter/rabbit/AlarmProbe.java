package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Lets an idle connection learn of a resource alarm, which the broker tells only to those that publish. The probe is
 * an empty message in a transaction that is rolled back, so it reaches no queue and is not counted as unroutable.
 */
final class AlarmProbe {

    static final Duration INTERVAL = Duration.ofSeconds(2);

    private final Channel channel;
    private CompletableFuture<?> rolledBack = CompletableFuture.completedFuture(null);

    AlarmProbe(Connection connection, Consumer<Throwable> onLoss) throws IOException {
        channel = connection.createChannel();
        channel.txSelect();
        // The broker closes the channel if the user has lost the permission to publish.
        channel.addShutdownListener(onLoss::accept);
    }

    /** Runs the action when the broker has answered the latest probe, which it does only outside an alarm. */
    void onPassed(Runnable action) {
        var unused = rolledBack.thenRun(action);
    }

    /** Waits for no answer, since none comes during an alarm. */
    void send() throws IOException {
        if (rolledBack.isDone() && channel.isOpen()) {
            channel.basicPublish("", "", null, new byte[0]);
            rolledBack = channel.asyncCompletableRpc(new AMQP.Tx.Rollback.Builder().build());
        }
    }
}
