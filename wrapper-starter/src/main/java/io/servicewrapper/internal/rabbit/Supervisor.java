package io.servicewrapper.internal.rabbit;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.AuthenticationFailureException;
import com.rabbitmq.client.ShutdownSignalException;
import io.servicewrapper.internal.broker.BrokerException;
import io.servicewrapper.internal.broker.BrokerStatus;
import io.servicewrapper.internal.broker.Queues;
import io.servicewrapper.internal.thread.Daemons;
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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;

/** The thread that keeps a session going until it is closed, and makes every call that waits for the broker. */
final class Supervisor {

    private static final Logger log = LoggerFactory.getLogger(Supervisor.class);

    private static final long FIRST_BACK_OFF_MILLIS = 100;
    private static final long LONGEST_BACK_OFF_MILLIS = 3_000;
    private static final long DEPTH_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(2);
    private static final Duration CLOSE_LIMIT = Duration.ofSeconds(8);

    private final RabbitEndpoint endpoint;
    private final RabbitOptions options;
    private final Demand demand;
    private final SizeLimit limit;
    private final Outbox outbox;
    private final Map<String, Long> depths = new ConcurrentHashMap<>();
    private final List<Link> links = new CopyOnWriteArrayList<>();
    private final Semaphore wakeUps = new Semaphore(0);
    private final Thread thread = Threads.daemon("supervisor", this::run);
    private volatile String whyNoSession = "connecting";
    private volatile boolean closing;
    private long backOffMillis = FIRST_BACK_OFF_MILLIS;

    Supervisor(RabbitEndpoint endpoint, RabbitOptions options, Demand demand, SizeLimit limit) {
        this.endpoint = endpoint;
        this.options = options;
        this.demand = demand;
        this.limit = limit;
        outbox = new Outbox(options.confirmTimeout(), () -> describe(whyNoSession));
    }

    void start() {
        // A service with no web server has nothing else that keeps its JVM alive.
        thread.setDaemon(options.command());
        thread.start();
    }

    void send(Outgoing message) {
        outbox.send(message);
    }

    /** Has a change of the demand acted on now, rather than at the next tick. */
    void wake() {
        wakeUps.release();
    }

    BrokerStatus status() {
        Session session = outbox.session();
        Optional<String> trouble = session == null ? Optional.of(whyNoSession) : session.trouble();
        return new BrokerStatus("rabbitmq", trouble.isEmpty(), describe(trouble.orElse("connected")));
    }

    boolean isConnected() {
        return outbox.session() != null;
    }

    OptionalLong depth(String queue) {
        Long depth = depths.get(queue);
        return depth == null ? OptionalLong.empty() : OptionalLong.of(depth);
    }

    void close() {
        closing = true;
        wake();
        Threads.join(thread, CLOSE_LIMIT);
        closeLinks();
        whyNoSession = "closed";
        outbox.close();
    }

    private void run() {
        Runnable connect = Daemons.surviving(this::connectAndServe);
        Runnable disconnect = Daemons.surviving(this::closeLinks);
        Runnable backOff = Daemons.surviving(this::backOff);
        while (!closing) {
            connect.run();
            disconnect.run();
            backOff.run();
        }
    }

    private void connectAndServe() {
        try {
            serve(new Session(open("consume"), open("publish"), options, demand, limit));
        } catch (IOException | TimeoutException | RuntimeException | Error e) {
            String reason = "not connected: " + reason(e);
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

    private void serve(Session session) throws IOException {
        try {
            outbox.attach(session);
            session.maintain();
            whyNoSession = "the connection is lost";
            log.info("{}", describe("connected"));
            backOffMillis = FIRST_BACK_OFF_MILLIS;
            long polledAt = System.nanoTime() - DEPTH_INTERVAL_NANOS;
            while (!closing) {
                if (System.nanoTime() - polledAt >= DEPTH_INTERVAL_NANOS) {
                    pollDepths(session);
                    polledAt = System.nanoTime();
                }
                rest(Window.TICK.toMillis());
                session.maintain();
            }
            session.drain();
        } finally {
            outbox.detach();
            depths.clear();
            session.end(new BrokerException(describe("the connection ended before the message was confirmed")));
        }
    }

    private void pollDepths(Session session) {
        if (options.command()) {
            return;
        }
        for (String queue : Stream.concat(Queues.SHARED.stream(), Stream.of(options.ownQueue()))
                .toList()) {
            try {
                depths.put(queue, session.depth(queue));
            } catch (IOException e) {
                // A queue that is electing a leader has no depth, which is no reason to end the session.
                depths.remove(queue);
            }
        }
    }

    private Link open(String job) throws IOException, TimeoutException {
        Link link = Link.open(endpoint, options.service() + " " + job);
        links.add(link);
        return link;
    }

    private void closeLinks() {
        for (Link link : List.copyOf(links)) {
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
                    + " wrapper.mq.url or spring.rabbitmq.*";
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
