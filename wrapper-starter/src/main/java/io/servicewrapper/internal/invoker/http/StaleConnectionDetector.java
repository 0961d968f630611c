package io.servicewrapper.internal.invoker.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import okhttp3.Connection;
import okhttp3.Interceptor;
import okhttp3.Protocol;
import okhttp3.Response;

/**
 * Finds out that the server has closed a pooled connection before a request is written to it. Afterwards nobody could
 * tell whether the server had acted, and the step would lose an attempt.
 */
final class StaleConnectionDetector implements Interceptor {
    /** The connection was stale, and is now closed. */
    static final class NothingSent extends IOException {
        private static final long serialVersionUID = 1L;
    }

    /** For each connection that has been used, whether its server meant to keep it open. */
    private final Map<Connection, Boolean> keptOpen = Collections.synchronizedMap(new WeakHashMap<>());

    @Override
    public Response intercept(Chain chain) throws IOException {
        Connection connection = requireNonNull(chain.connection());
        SocketChannel channel = connection.socket().getChannel();
        Boolean open = keptOpen.get(connection);
        if (channel != null && open != null && !(open && isSilent(channel))) {
            channel.close();
            throw new NothingSent();
        }
        Response reply = chain.proceed(chain.request());
        // An HTTP/1.0 server, such as Python's http.server, closes without saying so, and OkHttp pools it all the same.
        keptOpen.put(
                connection,
                reply.protocol() != Protocol.HTTP_1_0 || "keep-alive".equalsIgnoreCase(reply.header("Connection")));
        return reply;
    }

    /** Between two exchanges a sound HTTP/1.1 connection has nothing to read, not even its end. */
    private static boolean isSilent(SocketChannel channel) {
        try {
            channel.configureBlocking(false);
            int read = channel.read(ByteBuffer.allocate(1));
            channel.configureBlocking(true);
            return read == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
