package io.servicewrapper.internal.adapter.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.servicewrapper.internal.support.DaemonThreads;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Stands before a real S3 server on loopback, and answers chosen requests with an error. */
final class FaultyS3Proxy implements AutoCloseable {

    private static final Pattern LENGTH = Pattern.compile("(?im)^Content-Length: *([0-9]+)");

    private record Fault(Pattern request, boolean reachesStore, int status, String code) {}

    private final Queue<Fault> faults = new ConcurrentLinkedQueue<>();
    private final List<String> heads = new CopyOnWriteArrayList<>();
    private final ServerSocket listener;
    private final int storePort;

    FaultyS3Proxy(int storePort) {
        this.storePort = storePort;
        try {
            listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        DaemonThreads.thread("faulty-s3", this::accept).start();
    }

    String url() {
        return "http://127.0.0.1:" + listener.getLocalPort();
    }

    /** Refuses the next request whose first line starts so. An empty code gives a load balancer's page. */
    void refuse(String request, int status, String code) {
        faults.add(new Fault(Pattern.compile(request), false, status, code));
    }

    /** As {@link #refuse}, but the store carries the request out. */
    void replaceAnswer(String request, int status, String code) {
        faults.add(new Fault(Pattern.compile(request), true, status, code));
    }

    int faultsLeft() {
        return faults.size();
    }

    /** The first line and the headers of each request so far. */
    List<String> heads() {
        return heads;
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    private void accept() {
        try {
            while (!listener.isClosed()) {
                Socket client = listener.accept();
                DaemonThreads.thread("faulty-s3", () -> serve(client)).start();
            }
        } catch (IOException ignored) {
            // The proxy has been closed.
        }
    }

    private void serve(Socket client) {
        try (client) {
            InputStream in = new BufferedInputStream(client.getInputStream());
            String head = readHead(in);
            heads.add(head);
            Matcher length = LENGTH.matcher(head);
            byte[] body = in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0);
            Fault fault = faults.peek();
            if (fault == null || !fault.request().matcher(head).lookingAt() || !faults.remove(fault)) {
                client.getOutputStream().write(forward(head, body));
                return;
            }
            if (fault.reachesStore()) {
                var unused = forward(head, body);
            }
            client.getOutputStream().write(error(fault, head.startsWith("HEAD ")));
        } catch (IOException ignored) {
            // One side has hung up, which the client sees.
        }
    }

    private byte[] forward(String head, byte[] body) throws IOException {
        try (var store = new Socket(InetAddress.getLoopbackAddress(), storePort)) {
            String closing = head.replaceFirst("(?im)^Connection: .*", "Connection: close");
            store.getOutputStream().write((closing + new String(body, ISO_8859_1)).getBytes(ISO_8859_1));
            return store.getInputStream().readAllBytes();
        }
    }

    private static byte[] error(Fault fault, boolean headOnly) {
        boolean page = fault.code().isEmpty();
        String body = page
                ? "<html>Try later</html>"
                : "<Error><Code>" + fault.code() + "</Code><Message>No</Message></Error>";
        return ("HTTP/1.1 " + fault.status() + " Fault\r\nConnection: close\r\nContent-Type: "
                        + (page ? "text/html" : "application/xml") + "\r\nContent-Length: " + body.length()
                        + "\r\n\r\n" + (headOnly ? "" : body))
                .getBytes(ISO_8859_1);
    }

    private static String readHead(InputStream in) throws IOException {
        var head = new StringBuilder();
        while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
            int next = in.read();
            if (next < 0) {
                throw new EOFException();
            }
            head.append((char) next);
        }
        return head.toString();
    }
}
