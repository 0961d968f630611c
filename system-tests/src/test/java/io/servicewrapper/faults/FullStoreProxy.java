package io.servicewrapper.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.servicewrapper.internal.support.DaemonThreads;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Stands before an S3 server, and on demand answers each put as MinIO does when its disk is full. Reads still work. */
final class FullStoreProxy implements AutoCloseable {

    private static final Pattern LENGTH = Pattern.compile("(?im)^Content-Length: *([0-9]+)");
    private static final String ERROR = "<Error><Code>XMinioStorageFull</Code><Message>Storage backend has reached its"
            + " minimum free drive threshold.</Message></Error>";
    private static final String REFUSAL = "HTTP/1.1 507 Insufficient Storage\r\nContent-Type: application/xml\r\n"
            + "Content-Length: " + ERROR.length() + "\r\n\r\n" + ERROR;

    private final ServerSocket listener = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    private final AtomicInteger refusals = new AtomicInteger();
    private final int storePort;
    private volatile boolean full;

    FullStoreProxy(int storePort) throws IOException {
        this.storePort = storePort;
        DaemonThreads.thread("full-store", this::accept).start();
    }

    String url() {
        return "http://127.0.0.1:" + listener.getLocalPort();
    }

    void setFull(boolean now) {
        full = now;
    }

    int refusals() {
        return refusals.get();
    }

    /** Open connections end with their clients. */
    @Override
    public void close() throws IOException {
        listener.close();
    }

    private void accept() {
        try {
            while (!listener.isClosed()) {
                Socket client = listener.accept();
                DaemonThreads.thread("full-store", () -> passRequests(client)).start();
            }
        } catch (IOException ignored) {
            // The proxy has been closed.
        }
    }

    private void passRequests(Socket client) {
        try (client;
                var store = new Socket(InetAddress.getLoopbackAddress(), storePort)) {
            client.setTcpNoDelay(true);
            store.setTcpNoDelay(true);
            DaemonThreads.thread("full-store", () -> passReplies(store, client)).start();
            InputStream requests = new BufferedInputStream(client.getInputStream());
            while (!listener.isClosed()) {
                String head = readHead(requests);
                Matcher length = LENGTH.matcher(head);
                byte[] body = requests.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0);
                if (full && head.startsWith("PUT ")) {
                    refusals.incrementAndGet();
                    client.getOutputStream().write(REFUSAL.getBytes(ISO_8859_1));
                } else {
                    store.getOutputStream().write(head.getBytes(ISO_8859_1));
                    store.getOutputStream().write(body);
                }
            }
        } catch (IOException ignored) {
            // One side has hung up, which ends the pair.
        }
    }

    private static void passReplies(Socket store, Socket client) {
        try (client) {
            store.getInputStream().transferTo(client.getOutputStream());
        } catch (IOException ignored) {
            // One side has hung up, which ends the pair.
        }
    }

    private static String readHead(InputStream requests) throws IOException {
        var head = new StringBuilder();
        while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
            int next = requests.read();
            if (next < 0) {
                throw new EOFException();
            }
            head.append((char) next);
        }
        return head.toString();
    }
}
