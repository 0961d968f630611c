package io.servicewrapper.internal.adapter.rabbit;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/** A socket on which several messages can share one system call. The client by itself flushes after each. */
final class BatchingSocket extends Socket {

    private static final int BUFFER_BYTES = 65_536;

    private volatile @Nullable Thread holder;
    private @Nullable OutputStream out;

    /** From now on the calling thread's flushes do nothing, so it must not wait for an answer. */
    void hold() {
        holder = Thread.currentThread();
    }

    /** What was held goes out with the next flush. */
    void release() {
        holder = null;
    }

    @Override
    public InputStream getInputStream() throws IOException {
        return new BufferedInputStream(super.getInputStream(), BUFFER_BYTES);
    }

    @Override
    public synchronized OutputStream getOutputStream() throws IOException {
        if (out == null) {
            out = new BufferedOutputStream(super.getOutputStream(), BUFFER_BYTES) {
                @Override
                public synchronized void flush() throws IOException {
                    if (!Thread.currentThread().equals(holder)) {
                        super.flush();
                    }
                }
            };
        }
        return out;
    }
}
