package io.servicewrapper.testservers;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/** Forwards a free loopback port to another one, counts the bytes, and breaks or silences the connections on demand. */
public final class TcpProxy implements AutoCloseable {

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final LongAdder forwarded = new LongAdder();
    private final LongAdder linked = new LongAdder();
    private final int targetPort;
    private volatile boolean refusing;
    private volatile CompletableFuture<Boolean> passable = CompletableFuture.completedFuture(true);

    public TcpProxy(int targetPort) throws IOException {
        this.targetPort = targetPort;
        inBackground(this::accept);
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** The bytes that have passed so far, in both directions. */
    public long bytes() {
        return forwarded.sum();
    }

    /** The connections that have been taken so far. */
    public long connections() {
        return linked.sum();
    }

    /** Breaks every open connection. New ones are still taken. */
    public void cut() {
        sockets.forEach(this::drop);
    }

    /** Breaks every open connection, and each new one until {@link #resume}. */
    public void refuse() {
        refusing = true;
        cut();
    }

    /**
     * Lets nothing pass until {@link #resume}, not even the end of a connection, and tells neither side. As when packets
     * are dropped and sent again, a connection that both sides have kept then goes on where it was.
     */
    public void partition() {
        if (passable.isDone()) {
            passable = new CompletableFuture<>();
        }
    }

    public void resume() {
        refusing = false;
        passable.complete(true);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        refuse();
        passable.complete(true);
    }

    private void accept() {
        try {
            while (!listener.isClosed()) {
                link(listener.accept());
            }
        } catch (IOException closed) {
            cut();
        }
    }

    private void link(Socket client) {
        sockets.add(client);
        linked.increment();
        if (refusing) {
            drop(client);
            return;
        }
        try {
            var target = new Socket(InetAddress.getLoopbackAddress(), targetPort);
            sockets.add(target);
            inBackground(() -> pump(client, target));
            inBackground(() -> pump(target, client));
        } catch (IOException targetIsDown) {
            drop(client);
        }
    }

    private void pump(Socket from, Socket to) {
        try {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[64 * 1024];
            for (int read; (read = from.getInputStream().read(buffer)) >= 0; ) {
                passable.join();
                forwarded.add(read);
                to.getOutputStream().write(buffer, 0, read);
            }
        } catch (IOException ignored) {
            // A broken side ends the pair, as an orderly end does.
        } finally {
            passable.join();
            drop(from);
            drop(to);
        }
    }

    private void drop(Socket socket) {
        sockets.remove(socket);
        try {
            socket.close();
        } catch (IOException ignored) {
            // It is unusable either way.
        }
    }

    private static void inBackground(Runnable work) {
        var thread = new Thread(work, "tcp-proxy");
        thread.setDaemon(true);
        thread.start();
    }
}
