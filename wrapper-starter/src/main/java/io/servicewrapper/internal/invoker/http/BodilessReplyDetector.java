package io.servicewrapper.internal.invoker.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.ProtocolException;
import okhttp3.Call;
import okhttp3.EventListener;
import okhttp3.Interceptor;
import okhttp3.Response;
import okhttp3.ResponseBody;
import org.jspecify.annotations.Nullable;

/**
 * Ends a 204, a 205 or a 304 at its head, even if its headers announce a body. OkHttp would wait for that body, or
 * refuse the reply. Some servers do send one, so the connection is given up. Each call has its own detector, as a tag.
 */
final class BodilessReplyDetector extends EventListener {
    /** The reply is complete. Only an exception makes OkHttp drop the connection without reading on. */
    static final class EndedAtHead extends IOException {
        private static final long serialVersionUID = 1L;
    }

    private @Nullable Response head;

    static BodilessReplyDetector of(Call call) {
        return requireNonNull(call.request().tag(BodilessReplyDetector.class));
    }

    static Response intercept(Interceptor.Chain chain) throws IOException {
        BodilessReplyDetector detector = of(chain.call());
        try {
            Response reply = chain.proceed(chain.request());
            if (detector.head == null) {
                return reply;
            }
        } catch (ProtocolException e) {
            if (detector.head == null) {
                throw e;
            }
        }
        throw new EndedAtHead();
    }

    @Override
    public void responseHeadersEnd(Call call, Response reply) {
        String length = reply.header("Content-Length");
        boolean announced = reply.header("Transfer-Encoding") != null || (length != null && !length.equals("0"));
        // Unlike the other two, a 205 with no length would be read until the connection closes.
        if (reply.code() == 205
                ? announced || length == null
                : announced && (reply.code() == 204 || reply.code() == 304)) {
            head = reply;
        }
    }

    /** The reply that {@link EndedAtHead} stands for. */
    Response reply() {
        return requireNonNull(head).newBuilder().body(ResponseBody.EMPTY).build();
    }
}
