package io.servicewrapper.internal.invoker.websocket;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicLong;

/** Makes sockets that refuse to read past a size. OkHttp gathers a whole message before it shows any, however large. */
final class SocketReadLimit {
    private final AtomicLong left;

    SocketReadLimit(long maxBytes) {
        left = new AtomicLong(maxBytes);
    }

    boolean exceeded() {
        return left.get() < 0;
    }

    Socket newSocket() {
        return new Socket() {
            @Override
            public InputStream getInputStream() throws IOException {
                return new Metered(super.getInputStream());
            }
        };
    }

    private final class Metered extends FilterInputStream {
        Metered(InputStream in) {
            super(in);
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int read = in.read(buffer, offset, length);
            if (left.addAndGet(-Math.max(read, 0)) < 0) {
                throw new IOException("The server sent too much");
            }
            return read;
        }
    }
}
