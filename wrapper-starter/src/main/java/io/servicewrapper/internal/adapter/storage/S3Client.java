package io.servicewrapper.internal.adapter.storage;

import static java.util.Objects.requireNonNullElse;

import io.minio.MinioAsyncClient;
import io.minio.credentials.Provider;
import io.minio.credentials.StaticProvider;
import io.minio.errors.ErrorResponseException;
import io.minio.errors.InvalidResponseException;
import io.minio.errors.MinioException;
import io.servicewrapper.internal.adapter.NoDelaySocketFactory;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import okhttp3.ConnectionPool;
import okhttp3.Dispatcher;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import org.jspecify.annotations.Nullable;

/** Makes minio-java's calls blocking and interruptible, retries them, and turns their failures into {@link StorageException}. */
final class S3Client implements AutoCloseable {

    /** One request, which may be sent several times. */
    interface Call<T> {
        CompletableFuture<T> send(MinioAsyncClient minio) throws MinioException;
    }

    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration SILENCE_TIMEOUT = Duration.ofSeconds(10);
    private static final int IDLE_CONNECTIONS = 64;
    private static final int IDLE_SECONDS = 15;
    private static final int ATTEMPTS = 5;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(80);

    private final ExecutorService threads = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "wrapper-storage");
        thread.setDaemon(true);
        return thread;
    });
    private final ConnectionPool pool = new ConnectionPool(IDLE_CONNECTIONS, IDLE_SECONDS, TimeUnit.SECONDS);
    private final HttpUrl address;
    private final Provider keys;
    private final MinioAsyncClient minio;

    private S3Client(HttpUrl address, Provider keys, @Nullable String region) {
        this.keys = keys;
        this.address = address;
        // Each request has a caller that waits for it, so the callers are the limit.
        Dispatcher dispatcher = new Dispatcher(threads);
        dispatcher.setMaxRequests(Integer.MAX_VALUE);
        dispatcher.setMaxRequestsPerHost(Integer.MAX_VALUE);
        OkHttpClient http = new OkHttpClient.Builder()
                .dispatcher(dispatcher)
                .connectionPool(pool)
                .protocols(List.of(Protocol.HTTP_1_1))
                .socketFactory(new NoDelaySocketFactory(Socket::new))
                .followRedirects(false)
                // A conditional put must know when it has been sent twice.
                .retryOnConnectionFailure(false)
                .connectTimeout(CONNECT_TIMEOUT)
                .readTimeout(SILENCE_TIMEOUT)
                .writeTimeout(SILENCE_TIMEOUT)
                .addInterceptor(S3Interceptors::allowTimeToAssemble)
                .addInterceptor(S3Interceptors::reportErrors)
                .addNetworkInterceptor(S3Interceptors::hangUpAfterRefusedUpload)
                .build();
        MinioAsyncClient.Builder builder = MinioAsyncClient.builder()
                .endpoint(address)
                .credentialsProvider(keys)
                .httpClient(http);
        minio = (region == null ? builder : builder.region(region)).build();
    }

    /** @throws SetupException with all that is wrong in the settings, and none of their values */
    static S3Client of(String url, WrapperProperties.Storage settings, AwsEnvironment aws) {
        List<String> problems = new ArrayList<>();
        HttpUrl address = HttpUrl.parse(url);
        if (address == null
                || !address.equals(new HttpUrl.Builder()
                        .scheme(address.scheme())
                        .host(address.host())
                        .port(address.port())
                        .build())) {
            problems.add("wrapper.storage.url (STORAGE_URL) takes a host and a port only, such as http://minio:9000."
                    + " Keys and buckets have settings of their own.");
        }
        Provider keys = settings.login() == WrapperProperties.StorageLogin.AWS
                ? awsKeys(settings, aws, problems)
                : fixedKeys(settings, problems);
        if (address == null || keys == null || !problems.isEmpty()) {
            throw new SetupException(problems);
        }
        try {
            return new S3Client(address, keys, settings.region());
        } catch (IllegalArgumentException e) {
            throw new SetupException(
                    "Correct wrapper.storage.url (STORAGE_URL) or wrapper.storage.region: " + e.getMessage());
        }
    }

    private static @Nullable Provider fixedKeys(WrapperProperties.Storage settings, List<String> problems) {
        String accessKey = settings.accessKey();
        if (accessKey == null) {
            problems.add("MinIO and S3 need an access key. Set MINIO_ACCESS_KEY or wrapper.storage.access-key."
                    + " For a role or a profile of AWS, set wrapper.storage.login to aws.");
        }
        String secretKey = settings.secretKey();
        if (secretKey == null) {
            problems.add("MinIO and S3 need a secret key. Set MINIO_SECRET_KEY or wrapper.storage.secret-key.");
        }
        // A key that was read from a file often ends with a line break.
        return accessKey == null || secretKey == null
                ? null
                : new StaticProvider(accessKey.strip(), secretKey.strip(), null);
    }

    private static @Nullable Provider awsKeys(
            WrapperProperties.Storage settings, AwsEnvironment aws, List<String> problems) {
        if (settings.accessKey() != null || settings.secretKey() != null) {
            problems.add("wrapper.storage.login is aws, which uses no keys from the settings. Remove it, or remove"
                    + " wrapper.storage.access-key (MINIO_ACCESS_KEY) and secret-key (MINIO_SECRET_KEY).");
        }
        try {
            return new AwsCredentialCache(
                    new AwsCredentialChain(aws, settings.region()).choose(), InstantSource.system());
        } catch (SetupException e) {
            e.problems().forEach(problem -> problems.add("wrapper.storage.login is aws, but " + problem));
            return null;
        }
    }

    /**
     * Sends the request and waits for the answer.
     *
     * @param action completes "The store could not", for messages
     */
    <T> T call(String action, Call<T> call) {
        return finish(action, start(call), call);
    }

    <T> CompletableFuture<T> start(Call<T> call) {
        try {
            return call.send(minio);
        } catch (MinioException | StorageException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /**
     * Waits for a started request, and sends it again after an error that may pass. It is also sent again, once, if its
     * connection broke, as a pooled one may have, or if its credentials have expired before their time.
     */
    <T> T finish(String action, CompletableFuture<T> started, Call<T> call) {
        boolean reconnected = false;
        boolean renewed = false;
        CompletableFuture<T> request = started;
        for (int attempt = 1; ; attempt++) {
            try {
                return answer(action, request);
            } catch (S3ErrorException e) {
                if (e.isTransient() && attempt < ATTEMPTS) {
                    pause(action, attempt);
                } else if (e.is("ExpiredToken") && !renewed && keys instanceof AwsCredentialCache cache) {
                    renewed = true;
                    cache.discard();
                } else {
                    throw e;
                }
            } catch (StorageException e) {
                if (reconnected
                        || !(e.getCause() instanceof IOException)
                        || e.getCause() instanceof SocketTimeoutException) {
                    throw e;
                }
                reconnected = true;
                pool.evictAll();
            }
            request = start(call);
        }
    }

    /** The pause doubles, and half of it is random, so that callers who were refused together do not return together. */
    private void pause(String action, int attempt) {
        long longest = FIRST_PAUSE.toMillis() << (attempt - 1);
        try {
            Thread.sleep(ThreadLocalRandom.current().nextLong(longest / 2, longest));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StorageException(failed(action) + ": the caller was interrupted.", e);
        }
    }

    private <T> T answer(String action, CompletableFuture<T> request) {
        try {
            return request.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            var unused = request.thenAccept(S3Client::discard);
            throw new StorageException(failed(action) + ": the caller was interrupted.", e);
        } catch (ExecutionException e) {
            throw translate(failed(action), e);
        }
    }

    private String failed(String action) {
        return "The store at " + address + " could not " + action;
    }

    private StorageException translate(String failed, Throwable thrown) {
        Throwable cause = thrown;
        while (cause.getCause() != null
                && (cause instanceof ExecutionException
                        || cause instanceof CompletionException
                        || cause instanceof MinioException)) {
            cause = cause.getCause();
        }
        String keySource = keys instanceof AwsCredentialCache cache ? cache.sourceName() : "";
        if (cause instanceof S3Interceptors.ErrorAnswer error) {
            return new S3ErrorException(failed, error.status, error.code, keySource);
        }
        if (cause instanceof ErrorResponseException refusal) {
            return new S3ErrorException(
                    failed,
                    refusal.response().code(),
                    requireNonNullElse(refusal.errorResponse().code(), ""),
                    keySource);
        }
        if (cause instanceof InvalidResponseException) {
            return new StorageException(
                    failed + ": its answer is not S3's. Check that the address is that of its API, and that it is up.",
                    null);
        }
        return new StorageException(failed + ": " + cause.getMessage(), cause instanceof MinioException ? null : cause);
    }

    private static void discard(@Nullable Object unwanted) {
        if (unwanted instanceof InputStream download) {
            try {
                download.close();
            } catch (IOException ignored) {
                // Its connection is gone either way.
            }
        }
    }

    @Override
    public void close() {
        threads.shutdown();
        pool.evictAll();
    }
}
