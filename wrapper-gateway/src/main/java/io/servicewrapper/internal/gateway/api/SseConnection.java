package io.servicewrapper.internal.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.support.Json;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.function.ServerResponse;
import tools.jackson.databind.JsonNode;

/**
 * Server-sent events to one client. No method blocks: it writes only what the connection takes at once, and drops a
 * client that falls too far behind. It has no lock, since the web server calls it while holding locks of its own.
 */
final class SseConnection implements WriteListener, AsyncListener {
    private static final int MAX_BACKLOG_BYTES = 4 << 20;
    private static final byte[] COMMENT = ":\n\n".getBytes(UTF_8);

    private final Queue<byte[]> backlog = new ConcurrentLinkedQueue<>();
    private final AtomicInteger backlogBytes = new AtomicInteger();
    private final AtomicInteger drainsAsked = new AtomicInteger();
    private final CompletableFuture<Void> closed = new CompletableFuture<>();
    private final AsyncContext context;
    private volatile boolean writable;
    private volatile boolean ending;
    private boolean unflushed;

    private SseConnection(AsyncContext context) {
        this.context = context;
    }

    /** A response that makes the request asynchronous, and then hands the stream to {@code onOpen}. */
    static ServerResponse response(Consumer<SseConnection> onOpen) {
        return ServerResponse.ok()
                .contentType(MediaType.TEXT_EVENT_STREAM)
                .header("Cache-Control", "no-store")
                .header("X-Accel-Buffering", "no")
                .build((request, response) -> {
                    SseConnection stream = new SseConnection(request.startAsync());
                    stream.attach();
                    onOpen.accept(stream);
                    return null;
                });
    }

    void send(String event, JsonNode data) {
        add(("event: " + event + "\ndata: " + Json.text(data) + "\n\n").getBytes(UTF_8));
    }

    /** Keeps proxies from closing a quiet stream, and shows whether the client has gone. */
    void ping() {
        add(COMMENT);
    }

    /** Closes the stream once all is written. */
    void end() {
        ending = true;
        drain();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It never fails.
    void onClose(Runnable action) {
        closed.thenRun(action);
    }

    void close() {
        if (closed.complete(null)) {
            backlog.clear();
            try {
                context.complete();
            } catch (IllegalStateException endedByTheServer) {
                // The web server has completed the request already.
            }
        }
    }

    private void attach() throws IOException {
        context.setTimeout(0);
        context.addListener(this);
        context.getResponse().getOutputStream().setWriteListener(this);
        ping();
    }

    private void add(byte[] frame) {
        if (ending || closed.isDone()) {
            return;
        }
        if (backlogBytes.addAndGet(frame.length) > MAX_BACKLOG_BYTES) {
            close();
        } else {
            backlog.add(frame);
            drain();
        }
    }

    /** One thread writes at a time. It repeats the loop if other threads have asked for a write meanwhile. */
    private void drain() {
        if (drainsAsked.getAndIncrement() > 0) {
            return;
        }
        for (int asked = 1; asked > 0; asked = drainsAsked.addAndGet(-asked)) {
            try {
                if (writable && !closed.isDone()) {
                    write(context.getResponse().getOutputStream());
                }
            } catch (IOException | RuntimeException clientHasGone) {
                close();
            }
        }
    }

    private void write(ServletOutputStream out) throws IOException {
        while (!closed.isDone() && out.isReady()) {
            boolean last = ending;
            byte[] frame = backlog.poll();
            if (frame != null) {
                backlogBytes.addAndGet(-frame.length);
                out.write(frame);
                unflushed = true;
            } else if (unflushed) {
                unflushed = false;
                out.flush();
            } else {
                if (last) {
                    close();
                }
                return;
            }
        }
    }

    @Override
    public void onWritePossible() {
        writable = true;
        drain();
    }

    @Override
    public void onError(Throwable error) {
        close();
    }

    @Override
    public void onError(AsyncEvent event) {
        close();
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        close();
    }

    @Override
    public void onComplete(AsyncEvent event) {
        closed.complete(null);
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
