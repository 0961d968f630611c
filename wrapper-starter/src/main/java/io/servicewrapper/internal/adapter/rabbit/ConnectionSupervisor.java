package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.AuthenticationFailureException;
import com.rabbitmq.client.ShutdownSignalException;
import io.servicewrapper.internal.port.BrokerException;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.DaemonThreads;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;

/** The thread that keeps a session going until it is closed, and makes every call that waits for the broker. */
final class ConnectionSupervisor {

    private static final Logger log = LoggerFactory.getLogger(ConnectionSupervisor.class);

    private static final long FIRST_BACK_OFF_MILLIS = 100;
    private static final long LONGEST_BACK_OFF_MILLIS = 3_000;
    private static final long DEPTH_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final Duration CLOSE_LIMIT = Duration.ofSeconds(8);

    private final RabbitEndpoint endpoint;
    private final RabbitOptions options;
    private final RequestedSubscriptions requested;
    private final BrokerSizeLimit limit;
    private final PublishBuffer publishBuffer;
    private final Map<String, Long> depths = new ConcurrentHashMap<>();
    private final List<RabbitConnection> links = new CopyOnWriteArrayList<>();
    private final Semaphore wakeUps = new Semaphore(0);
    private final Thread thread = RabbitThreads.daemon("supervisor", this::run);
    private volatile String whyNoSession = "connecting";
    private volatile @Nullable MissingPermission refused;
    private volatile boolean closing;
    private long backOffMillis = FIRST_BACK_OFF_MILLIS;

    ConnectionSupervisor(
            RabbitEndpoint endpoint, RabbitOptions options, RequestedSubscriptions requested, BrokerSizeLimit limit) {
        this.endpoint = endpoint;
        this.options = options;
        this.requested = requested;
        this.limit = limit;
        publishBuffer = new PublishBuffer(options.confirmTimeout(), () -> describe(whyNoSession));
    }

    void start() {
        // A service with no web server has nothing else that keeps its JVM alive.
        thread.setDaemon(options.command());
        thread.start();
    }

    void send(OutgoingMessage message) {
        publishBuffer.send(message);
    }

    /** Has a change of the demand acted on now, rather than at the next tick. */
    void wake() {
        wakeUps.release();
    }

    BrokerStatus status() {
        MissingPermission missing = refused;
        if (missing != null && !closing) {
            return new BrokerStatus("rabbitmq", false, describe(missing.note()), "RabbitMQ: " + missing.note());
        }
        RabbitSession session = publishBuffer.session();
        Optional<String> trouble = session == null ? Optional.of(whyNoSession) : session.trouble();
        String state = trouble.orElse("connected");
        // Why a connection has failed may name a host, a user or a vhost.
        String publicState = session == null ? "not connected. The log has the cause" : state;
        return new BrokerStatus("rabbitmq", trouble.isEmpty(), describe(state), "RabbitMQ: " + publicState);
    }

    boolean isConnected() {
        return publishBuffer.session() != null;
    }

    OptionalLong depth(String queue) {
        Long depth = depths.get(queue);
        return depth == null ? OptionalLong.empty() : OptionalLong.of(depth);
    }

    void close() {
        closing = true;
        wake();
        RabbitThreads.join(thread, CLOSE_LIMIT);
        closeLinks();
        whyNoSession = "closed";
        publishBuffer.close();
    }

    private void run() {
        Runnable connect = DaemonThreads.surviving(this::connectAndServe);
        Runnable disconnect = DaemonThreads.surviving(this::closeLinks);
        Runnable backOff = DaemonThreads.surviving(this::backOff);
        while (!closing) {
            connect.run();
            disconnect.run();
            backOff.run();
        }
    }

    private void connectAndServe() {
        try {
            serve(new RabbitSession(open("consume"), open("publish"), options, requested, limit));
        } catch (IOException | TimeoutException | RuntimeException | Error e) {
            MissingPermission missing = MissingPermission.behind(e).orElse(null);
            refused = missing;
            String reason = missing != null ? missing.note() : "not connected: " + reason(e);
            boolean isNews = !closing && !reason.equals(whyNoSession);
            whyNoSession = reason;
            if (isNews) {
                log.warn("{}. Trying again until it works", describe(reason));
            }
        }
    }

    private void backOff() {
        if (!closing) {
            rest(backOffMillis + ThreadLocalRandom.current().nextLong(backOffMillis / 2));
            backOffMillis = Math.min(backOffMillis * 2, LONGEST_BACK_OFF_MILLIS);
        }
    }

    private void serve(RabbitSession session) throws IOException {
        try {
            session.checkPermissions(refused);
            publishBuffer.attach(session);
            session.maintain();
            refused = null;
            whyNoSession = "the connection is lost";
            log.info("{}", describe("connected"));
            backOffMillis = FIRST_BACK_OFF_MILLIS;
            long polledAt = System.nanoTime() - DEPTH_INTERVAL_NANOS;
            while (!closing) {
                if (System.nanoTime() - polledAt >= DEPTH_INTERVAL_NANOS) {
                    pollDepths(session);
                    polledAt = System.nanoTime();
                }
                rest(PrefetchWindow.TICK.toMillis());
                session.maintain();
            }
            session.drain();
        } finally {
            publishBuffer.detach();
            depths.clear();
            session.end(new BrokerException(describe("the connection ended before the message was confirmed")));
        }
    }

    private void pollDepths(RabbitSession session) {
        if (options.command()) {
            return;
        }
        for (String queue : Stream.concat(QueueNames.SHARED.stream(), Stream.of(options.ownQueue()))
                .toList()) {
            try {
                session.depth(queue).ifPresentOrElse(depth -> depths.put(queue, depth), () -> depths.remove(queue));
            } catch (IOException e) {
                // A queue that is electing a leader has no depth, which is no reason to end the session.
                depths.remove(queue);
            }
        }
    }

    private RabbitConnection open(String job) throws IOException, TimeoutException {
        RabbitConnection link = RabbitConnection.open(endpoint, options.service() + " " + job);
        links.add(link);
        return link;
    }

    private void closeLinks() {
        for (RabbitConnection link : List.copyOf(links)) {
            if (links.remove(link)) {
                link.close();
            }
        }
    }

    private void rest(long millis) {
        try {
            if (wakeUps.tryAcquire(millis, TimeUnit.MILLISECONDS)) {
                wakeUps.drainPermits();
            }
        } catch (InterruptedException e) {
            closing = true;
        }
    }

    private String describe(String state) {
        return "RabbitMQ at " + endpoint + ": " + state;
    }

    private static String reason(Throwable failure) {
        Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
        if (cause instanceof AuthenticationFailureException) {
            return "the login was refused (ACCESS_REFUSED). Check the user and password in RABBITMQ_URL,"
                    + " wrapper.mq.url or spring.rabbitmq.*, or the certfile if auth_mechanism is external";
        }
        if (cause instanceof ShutdownSignalException signal) {
            if (signal.getReason() instanceof AMQP.Connection.Close close) {
                return close.getReplyText();
            }
            if (signal.getReason() instanceof AMQP.Channel.Close close) {
                return close.getReplyText();
            }
        }
        return cause.getClass().getSimpleName() + (cause.getMessage() == null ? "" : ": " + cause.getMessage());
    }
}
