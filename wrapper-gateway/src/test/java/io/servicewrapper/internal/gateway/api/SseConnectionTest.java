package io.servicewrapper.internal.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.boot.tomcat.servlet.TomcatServletWebServerFactory;
import org.springframework.boot.web.server.WebServer;
import tools.jackson.databind.node.StringNode;

class SseConnectionTest {
    @Test
    @Timeout(30)
    void aClientThatDoesNotReadBlocksNoSenderAndIsDropped() throws Exception {
        var opened = new CompletableFuture<SseConnection>();
        var factory = new TomcatServletWebServerFactory(0);
        factory.setAddress(InetAddress.getLoopbackAddress());
        WebServer server = factory.getWebServer(context -> {
            var servlet = context.addServlet("events", new HttpServlet() {
                @Override
                protected void doGet(HttpServletRequest request, HttpServletResponse response)
                        throws ServletException, IOException {
                    SseConnection.response(opened::complete).writeTo(request, response, List::of);
                }
            });
            servlet.setAsyncSupported(true);
            servlet.addMapping("/");
        });
        server.start();
        try (Socket client = new Socket(InetAddress.getLoopbackAddress(), server.getPort())) {
            client.getOutputStream().write("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(UTF_8));
            assertThat(new String(client.getInputStream().readNBytes(12), UTF_8))
                    .endsWith("200");
            SseConnection stream = opened.get();
            var dropped = new AtomicBoolean();
            stream.onClose(() -> dropped.set(true));

            stream.send("step", StringNode.valueOf("x".repeat(1 << 20)));
            assertThat(dropped).isFalse();
            for (int i = 0; i < 1000; i++) {
                stream.send("step", StringNode.valueOf("x".repeat(1 << 16)));
            }
            assertThat(dropped).isTrue();
        } finally {
            server.destroy();
        }
    }
}
