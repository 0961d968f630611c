package io.servicewrapper.internal.adapter.rabbit;

import static java.util.Objects.requireNonNull;

import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.impl.DefaultExceptionHandler;
import io.servicewrapper.internal.adapter.NoDelaySocketFactory;
import io.servicewrapper.internal.support.DaemonThreads;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.springframework.core.task.SyncTaskExecutor;
import org.springframework.core.task.support.ExecutorServiceAdapter;

/**
 * One connection, which can be closed even while the broker reads nothing from it.
 *
 * @param threadDeath completes with what has ended a thread of the client. If that strikes while the client handles a
 *     failure, it tells no listener, and the connection looks open for ever
 */
record RabbitConnection(Connection connection, Socket socket, CompletableFuture<Throwable> threadDeath) {

    private static final int GOODBYE_MILLIS = 1_000;

    static RabbitConnection open(RabbitEndpoint endpoint, String name) throws IOException, TimeoutException {
        ConnectionFactory factory = endpoint.newFactory();
        if (!factory.isSSL()) {
            factory.setSocketFactory(new NoDelaySocketFactory(BatchingSocket::new));
        }
        var opened = new AtomicReference<Socket>();
        factory.setSocketConfigurator(factory.getSocketConfigurator().andThen(socket -> {
            socket.setTcpNoDelay(true);
            opened.set(socket);
        }));
        var threadDeath = new CompletableFuture<Throwable>();
        factory.setThreadFactory(work -> {
            Thread thread = RabbitThreads.daemon("connection", work);
            thread.setUncaughtExceptionHandler((dead, cause) -> threadDeath.complete(cause));
            return thread;
        });
        var established = new AtomicBoolean();
        factory.setExceptionHandler(new DefaultExceptionHandler() {
            @Override
            public void handleUnexpectedConnectionDriverException(Connection connection, Throwable exception) {
                // The caller reports a refused login once. A line for each attempt would bury that report.
                if (established.get()) {
                    // If this threw, the client would never end the calls that wait on the connection.
                    DaemonThreads.surviving(
                                    () -> super.handleUnexpectedConnectionDriverException(connection, exception))
                            .run();
                }
            }
        });
        // Consumers run on the thread that reads the socket, so the client holds no message that we have not counted.
        var onReaderThread = new ExecutorServiceAdapter(new SyncTaskExecutor());
        Connection connection = factory.newConnection(onReaderThread, endpoint.addresses(), name);
        established.set(true);
        return new RabbitConnection(connection, requireNonNull(opened.get()), threadDeath);
    }

    void onThreadDeath(Consumer<Throwable> listener) {
        var unused = threadDeath.thenAccept(listener);
    }

    /** Writes a message, which may stay in this process until {@link #flush}. Over TLS it goes out at once. */
    void writeUnflushed(ConfirmChannel channel, OutgoingMessage message) throws IOException {
        if (socket instanceof BatchingSocket batching) {
            batching.hold();
            try {
                channel.write(message);
            } finally {
                batching.release();
            }
        } else {
            channel.write(message);
        }
    }

    void flush() throws IOException {
        socket.getOutputStream().flush();
    }

    void close() {
        // During a resource alarm, closing the connection can block until its socket is closed.
        try (socket) {
            Thread goodbye = RabbitThreads.daemon("goodbye", () -> connection.abort(GOODBYE_MILLIS));
            goodbye.start();
            RabbitThreads.join(goodbye, Duration.ofMillis(GOODBYE_MILLIS));
            socket.setSoLinger(true, 0);
        } catch (IOException ignored) {
            // Closing the connection has already closed the socket.
        }
    }
}
