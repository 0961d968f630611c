package io.servicewrapper.internal.invoker.websocket;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.adapter.NoDelaySocketFactory;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.invoker.http.RedirectLocation;
import io.servicewrapper.internal.invoker.http.RetryAfterHeader;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import okhttp3.Dispatcher;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.WebSocket;
import okhttp3.WebSocketListener;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/** Opens a connection for each message, so that a reply can never reach another run. */
final class WebSocketClient implements AutoCloseable {
    private static final String EXTENSIONS = "Sec-WebSocket-Extensions";
    private static final int NORMAL_CLOSURE = 1000;
    /** For the handshake and certificates. */
    private static final int HANDSHAKE_BYTES = 256 * 1024;
    /** OkHttp sends no more than this. */
    private static final int MAX_SENT_BYTES = 16 * 1024 * 1024;

    /** A message from the server, and whether it came as text or as binary. */
    record Reply(ByteString bytes, boolean text) {}

    private final OkHttpClient client;

    WebSocketClient() {
        Dispatcher dispatcher = new Dispatcher(Executors.newCachedThreadPool(DaemonThreads.named("wrapper-websocket")));
        // The number of workers already limits how many calls run at once.
        dispatcher.setMaxRequests(Integer.MAX_VALUE);
        client = new OkHttpClient.Builder()
                .dispatcher(dispatcher)
                .followRedirects(false)
                .retryOnConnectionFailure(false)
                .connectTimeout(Duration.ZERO)
                .readTimeout(Duration.ZERO)
                .writeTimeout(Duration.ZERO)
                .webSocketCloseTimeout(Duration.ofSeconds(1))
                .addInterceptor(WebSocketClient::uncompressed)
                .build();
    }

    /**
     * Sends the message and gives the first one that comes back.
     *
     * @param callee what is called, for messages
     */
    Reply exchange(Request request, String message, int maxBytes, Instant deadline, String callee)
            throws InterruptedException {
        if (JsonSizeEstimator.utf8(message) > MAX_SENT_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.exception(
                    "The message for " + callee + " is larger than 16 MiB. Send less.");
        }
        // Frames and TLS records have headers of their own.
        SocketReadLimit limit = new SocketReadLimit(2L * maxBytes + HANDSHAKE_BYTES);
        FirstReply reply = new FirstReply(callee);
        WebSocket socket = client.newBuilder()
                .socketFactory(new NoDelaySocketFactory(limit::newSocket))
                .build()
                .newWebSocket(request, reply);
        socket.send(message);
        boolean closing = false;
        try {
            Reply first = reply.first.get(deadline.toEpochMilli() - System.currentTimeMillis(), TimeUnit.MILLISECONDS);
            if (first.bytes().size() > maxBytes) {
                throw tooLarge(callee, maxBytes);
            }
            closing = socket.close(NORMAL_CLOSURE, null);
            return first;
        } catch (TimeoutException e) {
            throw ErrorCode.STEP_TIMEOUT.exception("The time ran out before " + callee + " had answered");
        } catch (ExecutionException e) {
            throw limit.exceeded() ? tooLarge(callee, maxBytes) : (FailureException) requireNonNull(e.getCause());
        } finally {
            if (!closing) {
                socket.cancel();
            }
        }
    }

    private static FailureException tooLarge(String callee, int maxBytes) {
        return ErrorCode.LIMIT_EXCEEDED.exception(
                "The reply of " + callee + " is larger than " + maxBytes + " bytes. Raise external.max_message_bytes.");
    }

    /** A compressed message could grow past any limit inside OkHttp, so compression is neither offered nor taken. */
    private static Response uncompressed(Interceptor.Chain chain) throws IOException {
        Response reply = chain.proceed(
                chain.request().newBuilder().removeHeader(EXTENSIONS).build());
        if (reply.header(EXTENSIONS) != null) {
            chain.call().cancel();
            throw new ProtocolException("The server chose an extension that was not offered");
        }
        return reply;
    }

    @Override
    public void close() {
        client.dispatcher().cancelAll();
        client.dispatcher().executorService().shutdown();
    }

    private static final class FirstReply extends WebSocketListener {
        private final CompletableFuture<Reply> first = new CompletableFuture<>();
        private final String callee;

        FirstReply(String callee) {
            this.callee = callee;
        }

        @Override
        public void onMessage(WebSocket socket, String text) {
            first.complete(new Reply(ByteString.encodeUtf8(text), true));
        }

        @Override
        public void onMessage(WebSocket socket, ByteString bytes) {
            first.complete(new Reply(bytes, false));
        }

        @Override
        public void onClosing(WebSocket socket, int code, String reason) {
            int status = switch (code) {
                case 1003, 1007 -> 400;
                case 1008 -> 403;
                case 1009 -> 413;
                default -> code >= 4000 ? 409 : 503;
            };
            fail(
                    status,
                    "WEBSOCKET_" + code,
                    "was closed with code " + code + " before a reply" + (reason.isEmpty() ? "" : ": " + reason));
        }

        @Override
        public void onFailure(WebSocket socket, Throwable error, @Nullable Response handshake) {
            if (handshake != null && handshake.code() >= 300) {
                // The operation's own secrets are masked in the whole failure afterwards.
                String redirect = RedirectLocation.describe(handshake, callee, UnaryOperator.identity());
                Failure refusal = failure(
                        handshake.code(),
                        "HTTP_" + handshake.code(),
                        "was refused with status " + handshake.code() + redirect);
                first.completeExceptionally(RetryAfterHeader.applyTo(refusal, handshake.headers()));
            } else {
                fail(
                        503,
                        ErrorCode.CONNECTION_FAILED.name(),
                        "failed: "
                                + (error instanceof EOFException
                                        ? "it was closed before the reply was complete"
                                        : error));
            }
        }

        private void fail(int status, String code, String what) {
            first.completeExceptionally(new FailureException(failure(status, code, what)));
        }

        private Failure failure(int status, String code, String what) {
            return Failure.reported(Math.min(status, 599), code, "The connection to " + callee + " " + what, List.of());
        }
    }
}
