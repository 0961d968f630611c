package io.servicewrapper.internal.adapter.storage;

import io.minio.MinioAsyncClient;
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
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import okhttp3.Connection;
import okhttp3.ConnectionPool;
import okhttp3.Dispatcher;
import okhttp3.HttpUrl;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/** Makes minio-java's calls blocking and interruptible, and turns their failures into {@link StorageException}. */
final class S3Client implements AutoCloseable {

    /** One request, which may be sent twice. */
    interface Call<T> {
        CompletableFuture<T> send(MinioAsyncClient minio) throws MinioException;
    }

    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration SILENCE_TIMEOUT = Duration.ofSeconds(10);
    private static final int ASSEMBLY_MINUTES = 5;
    private static final int IDLE_CONNECTIONS = 64;
    private static final int IDLE_SECONDS = 15;
    private static final int REFUSAL_BYTES = 64 << 10;
    private static final String NO_SUCH_KEY = "NoSuchKey";

    private final ExecutorService threads = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "wrapper-storage");
        thread.setDaemon(true);
        return thread;
    });
    private final ConnectionPool pool = new ConnectionPool(IDLE_CONNECTIONS, IDLE_SECONDS, TimeUnit.SECONDS);
    private final HttpUrl address;
    private final MinioAsyncClient minio;

    private S3Client(HttpUrl address, String accessKey, String secretKey, @Nullable String region) {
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
                .addInterceptor(S3Client::allowTimeToAssemble)
                .addInterceptor(S3Client::reportMissingKey)
                .addNetworkInterceptor(S3Client::hangUpAfterRefusedUpload)
                .build();
        MinioAsyncClient.Builder builder = MinioAsyncClient.builder()
                .endpoint(address)
                .credentials(accessKey, secretKey)
                .httpClient(http);
        minio = (region == null ? builder : builder.region(region)).build();
    }

    /** @throws SetupException with all that is wrong in the settings, and none of their values */
    static S3Client of(String url, WrapperProperties.Storage settings) {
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
        String accessKey = settings.accessKey();
        if (accessKey == null) {
            problems.add("MinIO and S3 need an access key. Set MINIO_ACCESS_KEY or wrapper.storage.access-key.");
        }
        String secretKey = settings.secretKey();
        if (secretKey == null) {
            problems.add("MinIO and S3 need a secret key. Set MINIO_SECRET_KEY or wrapper.storage.secret-key.");
        }
        if (address == null || accessKey == null || secretKey == null || !problems.isEmpty()) {
            throw new SetupException(problems);
        }
        try {
            // A key that was read from a file often ends with a line break.
            return new S3Client(address, accessKey.strip(), secretKey.strip(), settings.region());
        } catch (IllegalArgumentException e) {
            throw new SetupException(
                    "Correct wrapper.storage.url (STORAGE_URL) or wrapper.storage.region: " + e.getMessage());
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
        } catch (MinioException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Waits for a started request. If its connection broke, as a pooled one may have, sends it again on a new one. */
    <T> T finish(String action, CompletableFuture<T> started, Call<T> call) {
        try {
            return answer(action, started);
        } catch (StorageException e) {
            if (!(e.getCause() instanceof IOException) || e.getCause() instanceof SocketTimeoutException) {
                throw e;
            }
            pool.evictAll();
            return answer(action, start(call));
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

    private static StorageException translate(String failed, Throwable thrown) {
        Throwable cause = thrown;
        while (cause.getCause() != null
                && (cause instanceof ExecutionException
                        || cause instanceof CompletionException
                        || cause instanceof MinioException)) {
            cause = cause.getCause();
        }
        if (cause instanceof MissingKey) {
            return new S3ErrorException(failed, NO_SUCH_KEY);
        }
        if (cause instanceof ErrorResponseException refusal) {
            return new S3ErrorException(failed, refusal.errorResponse().code());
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

    /** Runs often look for a key that is not there, and minio-java's reading of that answer costs more than a put. */
    private static Response reportMissingKey(Interceptor.Chain chain) throws IOException {
        Response response = chain.proceed(chain.request());
        if (response.code() == 404
                && response.peekBody(REFUSAL_BYTES).string().contains("<Code>" + NO_SUCH_KEY + "</Code>")) {
            response.close();
            throw new MissingKey();
        }
        return response;
    }

    private static final class MissingKey extends IOException {
        private static final long serialVersionUID = 1L;
    }

    /** A store may be silent for long while it joins the parts of a large upload. */
    private static Response allowTimeToAssemble(Interceptor.Chain chain) throws IOException {
        boolean assembles =
                chain.request().method().equals("POST") && chain.request().url().queryParameter("uploadId") != null;
        return (assembles ? chain.withReadTimeout(ASSEMBLY_MINUTES, TimeUnit.MINUTES) : chain).proceed(chain.request());
    }

    /**
     * MinIO refuses a conditional put without reading its body, and then drops the connection unannounced. Back in the
     * pool, that connection would fail some other request.
     */
    private static Response hangUpAfterRefusedUpload(Interceptor.Chain chain) throws IOException {
        Response response = chain.proceed(chain.request());
        Connection connection = chain.connection();
        if (response.isSuccessful() || chain.request().body() == null || connection == null) {
            return response;
        }
        try (response) {
            Response kept =
                    response.newBuilder().body(response.peekBody(REFUSAL_BYTES)).build();
            connection.socket().close();
            return kept;
        }
    }

    @Override
    public void close() {
        threads.shutdown();
        pool.evictAll();
    }
}
