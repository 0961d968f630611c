package io.servicewrapper.internal.adapter.redis;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisCommandInterruptedException;
import io.lettuce.core.RedisReadOnlyException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.sync.RedisCommands;
import io.servicewrapper.internal.port.ResultCache;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;

/**
 * Keeps a service's entries in Redis, on a connection of its own. An entry counts only while it begins with the
 * service's epoch, a random text. A purge deletes the epoch, which takes constant time and works in a full Redis too.
 *
 * <p>Each new connection begins with a purge: an instance may have ended while it owed one, and Redis may have come
 * back from a snapshot. A command that Redis refuses, as a full one does, leaves the connection open.
 */
public final class RedisResultCache implements ResultCache, AutoCloseable {

    private static final Logger log = LoggerFactory.getLogger(RedisResultCache.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(1);
    private static final long MEND_MILLIS = 250;
    private static final Duration REFUSAL_PERIOD = Duration.ofMinutes(1);
    private static final String FORMAT = "1:";
    private static final String GET = """
            local epoch = redis.call('GET', KEYS[1])
            if not epoch then
              epoch = ARGV[1]
              redis.call('SET', KEYS[1], epoch)
            end
            return {epoch, redis.call('GET', KEYS[2]) or ''}
            """;
    private static final String PUT = """
            if redis.call('GET', KEYS[1]) == ARGV[1] then
              redis.call('SET', KEYS[2], ARGV[2], 'PX', ARGV[3])
            end
            return 1
            """;

    private final RedisClient client;
    private final String epochKey;
    private final ScheduledExecutorService mender =
            Executors.newSingleThreadScheduledExecutor(DaemonThreads.named("wrapper-redis"));
    private final AtomicLong purgesMissed = new AtomicLong();
    private final AtomicBoolean warned = new AtomicBoolean();
    private final Duration refusalPeriod;
    private final AtomicLong refusalLoggedAt;
    private volatile long connectedAt;
    private volatile long purgesMadeUp;
    private volatile @Nullable StatefulRedisConnection<String, String> connection;

    /** @throws SetupException if the address is not one of Redis. A Redis that is down is no fault */
    public RedisResultCache(String url, String service) {
        this(url, service, REFUSAL_PERIOD);
    }

    /** @param refusalPeriod the least time between two warnings of refusals, and two connections to a replica */
    @SuppressWarnings("FutureReturnValueIgnored") // The task catches all that it may throw, and ends with the executor.
    RedisResultCache(String url, String service, Duration refusalPeriod) {
        this.refusalPeriod = refusalPeriod;
        this.refusalLoggedAt = new AtomicLong(System.nanoTime() - refusalPeriod.toNanos());
        this.epochKey = "workflow:step-epoch:" + service;
        this.client = RedisClient.create(address(url));
        // Lettuce would queue commands while it reconnects, and would not purge first.
        client.setOptions(ClientOptions.builder()
                .autoReconnect(false)
                .socketOptions(SocketOptions.builder().connectTimeout(TIMEOUT).build())
                .build());
        mend();
        mender.scheduleWithFixedDelay(
                DaemonThreads.surviving(this::mend), MEND_MILLIS, MEND_MILLIS, TimeUnit.MILLISECONDS);
    }

    private static RedisURI address(String url) {
        try {
            RedisURI address = RedisURI.create(url);
            address.setTimeout(TIMEOUT);
            return address;
        } catch (IllegalArgumentException | IllegalStateException e) {
            // The exception would quote the password.
            throw new SetupException("wrapper.redis.url (REDIS_URL): not a valid value. Set it to an address such as"
                    + " redis://:password@host:6379/0, with special characters in the password percent-encoded.");
        }
    }

    @Override
    public Lookup get(String key) {
        String newEpoch = UUID.randomUUID().toString();
        // After a refusal Redis does not hold the new epoch, so the put that follows the miss stores nothing.
        Optional<List<String>> reply = behind()
                ? Optional.empty()
                : send(
                        redis -> redis.eval(GET, ScriptOutputType.MULTI, new String[] {epochKey, key}, newEpoch),
                        Optional.of(List.of(newEpoch, "")));
        if (reply.isEmpty()) {
            return new Unavailable();
        }
        if (warned.compareAndSet(true, false)) {
            log.info("Redis is back, and the step cache is in use again");
        }
        String epoch = reply.get().get(0);
        String entry = reply.get().get(1);
        return entry.startsWith(prefix(epoch))
                ? new Hit(entry.substring(prefix(epoch).length()))
                : new Miss(epoch);
    }

    @Override
    public void put(String key, Miss miss, String value, Duration ttl) {
        send(
                redis -> redis.<Long>eval(
                        PUT,
                        ScriptOutputType.INTEGER,
                        new String[] {epochKey, key},
                        miss.epoch(),
                        prefix(miss.epoch()) + value,
                        Long.toString(ttl.toMillis())),
                Optional.empty());
    }

    @Override
    public void purge() {
        if (!endEpoch()) {
            purgesMissed.incrementAndGet();
        }
    }

    @Override
    public boolean behind() {
        return purgesMadeUp != purgesMissed.get();
    }

    @Override
    public boolean shared() {
        return true;
    }

    @Override
    public void close() {
        mender.shutdownNow();
        client.shutdown(Duration.ZERO, TIMEOUT);
    }

    private static String prefix(String epoch) {
        return FORMAT + epoch + ":";
    }

    private boolean endEpoch() {
        return send(redis -> redis.del(epochKey), Optional.empty()).isPresent();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a broken connection to close.
    private <T> Optional<T> send(Function<RedisCommands<String, String>, T> command, Optional<T> ifRefused) {
        StatefulRedisConnection<String, String> current = connection;
        if (current == null || !current.isOpen()) {
            return Optional.empty();
        }
        try {
            return Optional.of(command.apply(current.sync()));
        } catch (RedisCommandInterruptedException stepTimedOut) {
            return Optional.empty();
        } catch (RedisCommandExecutionException refusal) {
            warnOfRefusal(refusal);
            // After a failover the address may lead to the new primary, which only a new connection finds.
            if (refusal instanceof RedisReadOnlyException && isLongAgo(connectedAt) && current.isOpen()) {
                current.closeAsync();
            }
            return ifRefused;
        } catch (RuntimeException e) {
            // Without a connection, later calls do not wait for a Redis that hangs.
            if (current.isOpen()) {
                current.closeAsync();
            }
            warn(e);
            return Optional.empty();
        }
    }

    /** Connects if there is no connection, and makes up for missed purges. One thread at a time runs it. */
    private void mend() {
        try {
            StatefulRedisConnection<String, String> current = connection;
            if (current == null || !current.isOpen()) {
                purgesMissed.incrementAndGet();
                connection = null;
                // A connection that Redis has closed stays registered with the client until it is closed here too.
                if (current instanceof RedisChannelHandler<?, ?> handler && !handler.isClosed()) {
                    current.close();
                }
                connectedAt = System.nanoTime();
                connection = client.connect();
            }
            long missed = purgesMissed.get();
            if (missed != purgesMadeUp && endEpoch()) {
                purgesMadeUp = missed;
            }
        } catch (RuntimeException e) {
            warn(e);
        }
    }

    private boolean isLongAgo(long nanoTime) {
        return System.nanoTime() - nanoTime >= refusalPeriod.toNanos();
    }

    /** Logs only the error's first word, since the rest may quote the command's arguments. */
    private void warnOfRefusal(RedisCommandExecutionException refusal) {
        long last = refusalLoggedAt.get();
        if (isLongAgo(last) && refusalLoggedAt.compareAndSet(last, System.nanoTime())) {
            log.warn(
                    "Redis refuses commands with {}, so steps that are not cached go to their handlers. Check its"
                            + " memory, its disk, its role and the user's rights",
                    String.valueOf(refusal.getMessage()).split(" ", 2)[0]);
        }
    }

    private void warn(RuntimeException e) {
        if (!mender.isShutdown() && warned.compareAndSet(false, true)) {
            log.warn(
                    "Redis cannot be used, so steps go to their handlers until it can: {}",
                    NestedExceptionUtils.getMostSpecificCause(e).toString());
        }
    }
}
