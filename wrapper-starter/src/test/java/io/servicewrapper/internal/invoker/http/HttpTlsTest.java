package io.servicewrapper.internal.invoker.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.servicewrapper.internal.invoker.grpc.TestCertificates;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpTlsTest {
    @Test
    void overTlsALatin1NameIsReadTheConnectionIsKeptAndAStrangerIsRefused(@TempDir Path folder) throws Exception {
        TestCertificates.write(folder, "server");
        char[] password = TestCertificates.PASSWORD.toCharArray();
        KeyStore store = KeyStore.getInstance(folder.resolve("server.p12").toFile(), password);
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, password);
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
        Set<Integer> clientPorts = ConcurrentHashMap.newKeySet();
        HttpsServer server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.createContext("/", exchange -> {
            clientPorts.add(exchange.getRemoteAddress().getPort());
            // This server writes its headers in Latin-1.
            exchange.getResponseHeaders().add("Content-Disposition", "attachment; filename=é.pdf");
            exchange.sendResponseHeaders(200, 1);
            exchange.getResponseBody().write('x');
            exchange.close();
        });
        server.start();
        Request request = new Request.Builder()
                .url("https://127.0.0.1:" + server.getAddress().getPort())
                .build();
        OkHttpClient trusting = new OkHttpClient.Builder()
                .sslSocketFactory(tls.getSocketFactory(), (X509TrustManager) trust.getTrustManagers()[0])
                .build();

        try (HttpSender sender = new HttpSender(trusting);
                HttpSender wary = new HttpSender()) {
            assertThat(answer(sender, request)).isEqualTo("attachment; filename=é.pdf x");
            assertThat(answer(sender, request)).isEqualTo("attachment; filename=é.pdf x");
            assertThat(clientPorts).hasSize(1);
            assertThatThrownBy(() -> answer(wary, request)).hasMessageContaining("certification path");
        } finally {
            server.stop(0);
        }
    }

    private static String answer(HttpSender sender, Request request) throws InterruptedException {
        return sender.sendUntraced(
                request,
                Instant.now().plusSeconds(60),
                "the server",
                reply ->
                        reply.header("Content-Disposition") + " " + reply.body().string());
    }
}
