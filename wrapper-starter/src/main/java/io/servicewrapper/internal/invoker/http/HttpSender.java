package io.servicewrapper.internal.invoker.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.adapter.NoDelaySocketFactory;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.port.TraceContext;
import io.servicewrapper.internal.port.TraceSpan;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import okhttp3.ConnectionPool;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;

/** Sends a request at most once, on the calling thread, and follows no redirect. */
public final class HttpSender implements AutoCloseable {
    private static final int MAX_IDLE_CONNECTIONS = 512;

    /** Node.js and Uvicorn close an idle connection after 5 s. Letting go first avoids a race with them. */
    private static final int IDLE_SECONDS = 4;

    /** Stands in place of a status from when a request begins to go out until its reply comes. Before that it is 0. */
    private static final int SENT = -1;

    /** Reads a reply, within the call's deadline. */
    interface Reader<T> {
        T read(Response reply) throws IOException;
    }

    private final OkHttpClient client;

    public HttpSender() {
        this(new OkHttpClient());
    }

    /** @param trust the client whose certificates are trusted */
    HttpSender(OkHttpClient trust) {
        client = new OkHttpClient.Builder()
                .followRedirects(false)
                .retryOnConnectionFailure(false)
                .protocols(List.of(Protocol.HTTP_1_1))
                .connectTimeout(Duration.ZERO)
                .readTimeout(Duration.ZERO)
                .writeTimeout(Duration.ZERO)
                .connectionPool(new ConnectionPool(MAX_IDLE_CONNECTIONS, IDLE_SECONDS, TimeUnit.SECONDS))
                // A channel's socket can be probed without waiting, and an interrupt wakes it.
                .socketFactory(new NoDelaySocketFactory(
                        () -> new RecordingSocket(SocketChannel.open().socket())))
                .sslSocketFactory(
                        new RecordingTlsSocketFactory(trust.sslSocketFactory()),
                        requireNonNull(trust.x509TrustManager()))
                .eventListenerFactory(BodilessReplyDetector::of)
                .addNetworkInterceptor(new StaleConnectionDetector())
                .addNetworkInterceptor(HttpSender::hideStatus)
                .addNetworkInterceptor(ReplyHeadRecorder::readLatin1FileName)
                .addNetworkInterceptor(BodilessReplyDetector::intercept)
                .build();
    }

    /**
     * Sends the request and reads the reply.
     *
     * @param callee what is called, for messages
     * @throws FailureException {@code STEP_TIMEOUT} at the deadline, or {@code CONNECTION_FAILED}
     */
    <T> T send(Request request, Instant deadline, String callee, Reader<T> reader) throws InterruptedException {
        try (TraceSpan span =
                TraceSpan.current().http(request.method(), request.url().host())) {
            Request traced = request.newBuilder()
                    .header(TraceContext.TRACEPARENT, span.traceparent())
                    .build();
            try {
                return sendUntraced(traced, deadline, callee, reply -> {
                    span.attribute("http.response.status_code", Integer.toString(reply.code()));
                    return reader.read(reply);
                });
            } catch (FailureException e) {
                span.fail(e.failure().type());
                throw e;
            } catch (InterruptedException e) {
                span.fail(ErrorType.TIMEOUT);
                throw e;
            }
        }
    }

    /** As {@link #send}, for a request that belongs to no trace. */
    <T> T sendUntraced(Request request, Instant deadline, String callee, Reader<T> reader) throws InterruptedException {
        AtomicInteger status = new AtomicInteger();
        // Naming the encoding turns off OkHttp's own decoding, which fails on an empty body.
        Request sent = request.newBuilder()
                .header("Accept-Encoding", "gzip")
                .tag(AtomicInteger.class, status)
                .tag(BodilessReplyDetector.class, new BodilessReplyDetector())
                .build();
        for (long left = millisUntil(deadline); left > 0; left = millisUntil(deadline)) {
            okhttp3.Call call = client.newCall(sent);
            call.timeout().timeout(Math.min(left, Integer.MAX_VALUE), TimeUnit.MILLISECONDS);
            try (Response reply = execute(call, status)) {
                return reader.read(reply.newBuilder().code(status.get()).build());
            } catch (StaleConnectionDetector.NothingSent ignored) {
                // The next round takes another connection.
            } catch (IOException e) {
                if (call.isCanceled() || millisUntil(deadline) <= 0) {
                    break;
                }
                if (Thread.interrupted()) {
                    throw new InterruptedException("The call to " + callee + " was interrupted");
                }
                FailureException failure =
                        ErrorCode.CONNECTION_FAILED.exception("The connection to " + callee + " failed: " + reason(e));
                throw status.get() == 0 ? failure.withoutEffect() : failure;
            } catch (FailureException e) {
                boolean refusedOutput = status.get() / 100 == 2 && e.failure().is(ErrorCode.LIMIT_EXCEEDED);
                throw refusedOutput ? e.afterSuccess(null) : e;
            }
        }
        throw ErrorCode.STEP_TIMEOUT.exception("The time ran out before " + callee + " had answered");
    }

    @Override
    public void close() {
        client.connectionPool().evictAll();
    }

    private static Response execute(okhttp3.Call call, AtomicInteger status) throws IOException {
        try {
            return call.execute();
        } catch (BodilessReplyDetector.EndedAtHead e) {
            Response reply = BodilessReplyDetector.of(call).reply();
            status.set(reply.code());
            return reply;
        }
    }

    /** OkHttp acts on some statuses whatever its settings: it repeats a request after a 503, and throws at a 407. */
    private static Response hideStatus(Interceptor.Chain chain) throws IOException {
        AtomicInteger status = requireNonNull(chain.request().tag(AtomicInteger.class));
        status.set(SENT);
        Response reply = chain.proceed(chain.request());
        status.set(reply.code());
        return reply.code() < 400 ? reply : reply.newBuilder().code(500).build();
    }

    private static long millisUntil(Instant deadline) {
        return deadline.toEpochMilli() - System.currentTimeMillis();
    }

    private static String reason(IOException failure) {
        Throwable cause = requireNonNullElse(failure.getCause(), failure);
        return cause instanceof EOFException ? "it was closed before the reply was complete" : cause.toString();
    }
}
