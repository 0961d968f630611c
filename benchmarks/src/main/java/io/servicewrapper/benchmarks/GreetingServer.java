package io.servicewrapper.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.servicewrapper.internal.support.DaemonThreads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/**
 * An HTTP backend that costs next to nothing: one read and one write for each request, with a thread for each connection.
 * It knows only the requests of {@link HttpBenchmark}, whose names need no escapes.
 */
final class GreetingServer implements AutoCloseable {
    private static final int MAX_REQUEST_BYTES = 8192;

    private final ServerSocket server = new ServerSocket(0, 512, InetAddress.getLoopbackAddress());

    GreetingServer() throws IOException {
        DaemonThreads.thread("greeting-server", this::accept).start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getLocalPort();
    }

    private void accept() {
        try {
            while (!server.isClosed()) {
                Socket connection = server.accept();
                DaemonThreads.thread("greeting-connection", () -> serve(connection))
                        .start();
            }
        } catch (IOException closed) {
            // The benchmark has ended.
        }
    }

    private static void serve(Socket connection) {
        try (connection) {
            connection.setTcpNoDelay(true);
            byte[] buffer = new byte[MAX_REQUEST_BYTES];
            String request = "";
            for (int read; (read = connection.getInputStream().read(buffer)) > 0; ) {
                request += new String(buffer, 0, read, ISO_8859_1);
                boolean post = request.startsWith("POST");
                if (request.endsWith(post ? "\"}" : "\r\n\r\n")) {
                    connection.getOutputStream().write(reply(post ? greeting(request) : "{}"));
                    request = "";
                }
            }
        } catch (IOException gone) {
            // The service has closed the connection.
        }
    }

    private static String greeting(String request) {
        String name = request.substring(request.lastIndexOf(":\"") + 2, request.length() - 2);
        return "{\"message\":\"Good day, " + name + "!\",\"timestamp\":\"2030-01-31T09:00:00.000Z\"}";
    }

    private static byte[] reply(String body) {
        return ("HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: " + body.length() + "\r\n\r\n"
                        + body)
                .getBytes(ISO_8859_1);
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
