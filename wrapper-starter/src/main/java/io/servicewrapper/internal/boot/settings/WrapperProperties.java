package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The settings under {@code wrapper}. A bare number is milliseconds in a duration, and bytes in a size. Defaults are
 * literals, because the IDE metadata can show nothing else; a test holds them equal to core's.
 *
 * @param enabled Whether the wrapper is on. Turn it off in tests that have no broker and no store.
 * @param configDir Folder with config.json and operations.json. By default conn-config in the working directory, else on the classpath.
 * @param configProfile Profile whose config.PROFILE.json is read when no Spring profile is active.
 * @param datasources Databases for sql operations, by name.
 * @param concurrency Most handlers that run at once.
 * @param shutdownTimeout How long running handlers may take to finish at shutdown.
 * @param compilerDirectives Whether to have the JVM compile the wrapper's own code in small pieces, which brings a new service to speed sooner.
 * @param warmUp Whether to play sample runs in memory while the application starts, which brings a new service to speed sooner.
 */
@ConfigurationProperties("wrapper")
public record WrapperProperties(
        @DefaultValue("true") boolean enabled,
        @Nullable String configDir,
        @Nullable String configProfile,
        @DefaultValue Service service,
        @DefaultValue Mq mq,
        @DefaultValue Storage storage,
        @DefaultValue Workflow workflow,
        @DefaultValue Step step,
        @DefaultValue Retry retry,
        @DefaultValue("64") int concurrency,
        @DefaultValue("30s") Duration shutdownTimeout,
        @DefaultValue("true") boolean compilerDirectives,
        @DefaultValue("true") boolean warmUp,
        @DefaultValue Monitoring monitoring,
        @DefaultValue Routes routes,
        @DefaultValue Schedules schedules,
        @DefaultValue Content content,
        @DefaultValue State state,
        @DefaultValue Map<String, DatabaseSettings> datasources,
        @DefaultValue CacheSettings cache,
        @DefaultValue Redis redis,
        @NestedConfigurationProperty @DefaultValue TransactionSettings transactions,
        @NestedConfigurationProperty @DefaultValue GatewaySettings gateway,
        @DefaultValue LimitSettings limits) {

    /**
     * The service's name.
     *
     * @throws SetupException if it has none
     */
    public String serviceName() {
        String name = service.name();
        if (name == null || name.isBlank()) {
            throw new SetupException("The service has no name. Set service.name in conn-config/config.json,"
                    + " wrapper.service.name or spring.application.name." + WrapperSwitch.HINT);
        }
        return name;
    }

    /** So that <code>${VAR:}</code> leaves a setting unset. */
    private static @Nullable String unlessBlank(@Nullable String value) {
        return value == null || value.isBlank() ? null : value;
    }

    /**
     * Who this service is.
     *
     * @param name Name by which cookbooks call this service. By default spring.application.name.
     * @param version Version of this service, shown in its health report.
     */
    public record Service(
            @Nullable String name,
            @Nullable String version,
            @DefaultValue Execution execution) {}

    /**
     * How operations are run.
     *
     * @param mode Forces all operations to run one way. When unset, an operation uses its handler if it has one, else HTTP.
     * @param baseUrl Address of the wrapped HTTP service. By default this application's own port.
     * @param healthPath Path at which the wrapped service tells whether it is up.
     */
    public record Execution(
            @Nullable Mode mode,
            @Nullable String baseUrl,
            @DefaultValue("/health") String healthPath) {

        public Execution {
            baseUrl = unlessBlank(baseUrl);
        }
    }

    /** The ways to run an operation. */
    public enum Mode {
        DIRECT,
        HTTP
    }

    /**
     * The broker.
     *
     * @param url RabbitMQ's amqp:// or amqps:// address. Also read from RABBITMQ_URL or AMQP_URL.
     * @param prefetch Most unacknowledged messages that this instance holds from one queue.
     * @param queueType Type of the queues that this service creates. Existing queues are used as they are.
     * @param confirmTimeout How long a submit waits for the broker to confirm.
     * @param sharedWithPeers Whether Node.js peers also take from this service's queue. It then gets only full messages.
     * @param affectsReadiness Whether the application is not ready for web traffic while the broker is down.
     */
    public record Mq(
            @Nullable String url,
            @DefaultValue("250") int prefetch,
            @DefaultValue("quorum") QueueType queueType,
            @DefaultValue("10s") Duration confirmTimeout,
            @DefaultValue("false") boolean sharedWithPeers,
            @DefaultValue("true") boolean affectsReadiness) {

        public Mq {
            url = unlessBlank(url);
        }

        @Override
        public String toString() {
            return "Mq[address hidden]";
        }
    }

    /** RabbitMQ's durable queue types. */
    public enum QueueType {
        QUORUM,
        CLASSIC
    }

    /** Where the keys of MinIO or S3 come from. */
    public enum StorageLogin {
        KEYS,
        AWS
    }

    /**
     * The object store.
     *
     * @param url Address of the object store that all services share. Also read from STORAGE_URL or MINIO_URL.
     * @param accessKey Access key of the object store. Also read from MINIO_ACCESS_KEY.
     * @param secretKey Secret key of the object store. Also read from MINIO_SECRET_KEY.
     * @param region Region of the buckets. By default the store is asked.
     * @param login Where the keys of an http(s) store come from: "keys" for access-key and secret-key, or "aws" for AWS's environment variables, profiles and roles.
     */
    public record Storage(
            @Nullable String url,
            @Nullable String accessKey,
            @Nullable String secretKey,
            @Nullable String region,
            @DefaultValue("keys") StorageLogin login) {

        public Storage {
            url = unlessBlank(url);
            accessKey = unlessBlank(accessKey);
            secretKey = unlessBlank(secretKey);
            region = unlessBlank(region);
        }

        @Override
        public String toString() {
            return "Storage[address and keys hidden]";
        }
    }

    /**
     * Runs.
     *
     * @param timeout Time limit of a run whose cookbook sets none; 0 for no limit. Also read from WORKFLOW_TIMEOUT.
     * @param localChain How long consecutive steps of this service whose operations say "mutates": false may follow one another without a trip through the broker; 0 to turn that off.
     * @param strict Whether a cookbook with warnings is refused, and a warning about conn-config stops start-up.
     */
    public record Workflow(
            @DefaultValue("5m") Duration timeout,
            @DefaultValue("100ms") Duration localChain,
            @DefaultValue("false") boolean strict) {}

    /**
     * Steps.
     *
     * @param timeout Time limit of one attempt, unless the step or the operation sets one.
     */
    public record Step(@DefaultValue("30s") Duration timeout) {}

    /**
     * Retries, unless the step or the operation says otherwise.
     *
     * @param maxAttempts Attempts at a step, the first included. Also read from MAX_RETRIES.
     * @param delay Wait before the second attempt.
     * @param multiplier Factor by which each further wait grows.
     * @param maxDelay Longest wait between two attempts.
     */
    public record Retry(
            @DefaultValue("3") int maxAttempts,
            @DefaultValue("1s") Duration delay,
            @DefaultValue("2") double multiplier,
            @DefaultValue("30s") Duration maxDelay) {

        public RetryPolicy toPolicy() {
            return new RetryPolicy(maxAttempts, delay.toMillis(), multiplier, maxDelay.toMillis());
        }
    }

    /**
     * Metrics.
     *
     * @param enabled Whether to record the wrapper's metrics. Health and statistics are always on.
     */
    public record Monitoring(@DefaultValue("true") boolean enabled) {}

    /**
     * The schedules of shipped cookbooks.
     *
     * @param enabled Whether this instance starts their runs.
     */
    public record Schedules(@DefaultValue("true") boolean enabled) {}

    /**
     * The routes that the wrapper adds to the application's port.
     *
     * @param health Whether to serve /health.
     * @param openapi Whether to serve /openapi.json.
     * @param docs Whether to serve Swagger UI at /docs. It also needs /openapi.json.
     * @param endpoints Whether to serve the endpoints that operations declare.
     */
    public record Routes(
            @DefaultValue("true") boolean health,
            @DefaultValue("true") boolean openapi,
            @DefaultValue("true") boolean docs,
            @DefaultValue("true") boolean endpoints) {}

    /**
     * Content.
     *
     * @param bucket Bucket that content is stored in.
     * @param threshold Longest text that travels inside a message.
     * @param allowedBuckets Further buckets that references may read.
     * @param tempDir Folder for temporary files. By default one of its own in the system's folder for them.
     * @param retention Age at which stored content is removed. By default it is kept.
     */
    public record Content(
            @DefaultValue("workflow") String bucket,
            @DefaultValue("16384") DataSize threshold,
            @DefaultValue List<String> allowedBuckets,
            @Nullable String tempDir,
            @Nullable Duration retention) {

        public Content {
            allowedBuckets =
                    allowedBuckets.stream().filter(name -> !name.isBlank()).toList();
            tempDir = unlessBlank(tempDir);
        }
    }

    /**
     * What runs keep in the store.
     *
     * @param bucket Bucket for run state, which no reference can read.
     * @param retention How long a run's state is kept after its last activity or wait.
     * @param legacyKeys Whether to also write and honour the keys that release 0.1.0 goes by. Turn it off once no such
     *     service is left, and its runs have ended.
     * @param url JDBC URL of a PostgreSQL database that keeps run state in place of the object store.
     */
    public record State(
            @DefaultValue("workflow-state") String bucket,
            @DefaultValue("7d") Duration retention,
            @DefaultValue("true") boolean legacyKeys,
            @Nullable String url) {

        public State {
            url = unlessBlank(url);
        }

        @Override
        public String toString() {
            return "State[bucket=" + bucket + ", retention=" + retention + ", legacyKeys=" + legacyKeys
                    + ", address hidden]";
        }
    }

    /**
     * The step cache.
     *
     * @param enabled Whether to keep the results of operations that do not say "mutates": true.
     * @param ttl How long a result is kept, unless its operation sets cache_ttl; 0 to keep only those that do.
     * @param readVariables Whether to read REDIS_HOST, REDIS_PORT, REDIS_PASSWORD and CACHE_TTL (seconds).
     */
    public record CacheSettings(
            @DefaultValue("false") boolean enabled,
            @DefaultValue("300s") Duration ttl,
            @DefaultValue("false") boolean readVariables) {}

    /**
     * Redis.
     *
     * @param url Address of the Redis that holds the step cache, which is otherwise in memory. Also read from REDIS_URL.
     */
    public record Redis(@Nullable String url) {
        public Redis {
            url = unlessBlank(url);
        }

        @Override
        public String toString() {
            return "Redis[address hidden]";
        }
    }

    /**
     * The bounds of a run.
     *
     * @param messageSize Largest message.
     * @param jsonDepth Deepest nesting of JSON, at most 300.
     * @param stepDepth Deepest nesting of steps.
     * @param steps Most steps in a cookbook.
     * @param loopItems Most items in a loop.
     * @param stepExecutions Most step executions in a run.
     * @param inputSize Largest resolved input or JSON reply.
     */
    public record LimitSettings(
            @DefaultValue("16MB") DataSize messageSize,
            @DefaultValue("200") int jsonDepth,
            @DefaultValue("32") int stepDepth,
            @DefaultValue("10000") int steps,
            @DefaultValue("100000") int loopItems,
            @DefaultValue("1000000") int stepExecutions,
            @DefaultValue("64MB") DataSize inputSize) {

        public RunLimits toLimits() {
            return new RunLimits(
                    Math.toIntExact(messageSize.toBytes()),
                    jsonDepth,
                    stepDepth,
                    steps,
                    loopItems,
                    stepExecutions,
                    Math.toIntExact(inputSize.toBytes()));
        }
    }
}
