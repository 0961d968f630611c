package io.servicewrapper.internal.adapter.rabbit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.Address;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.testservers.FreePorts;
import io.servicewrapper.testservers.RabbitNode;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.ssl.pem.PemContent;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** The node's certificate is for {@code localhost} and {@code mq.test}, and not for its IP address. */
@ExtendWith(OutputCaptureExtension.class)
class RabbitTlsTest {

    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final int PORT = FreePorts.next();
    private static final RabbitOptions COMMAND = new RabbitOptions("shop", true, false, 10, PATIENCE, 1024);

    @TempDir
    static Path dir;

    private static RabbitNode node;

    @BeforeAll
    static void launch() throws Exception {
        String request = "req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256"
                + " -keyout %1$s.key -out %1$s.pem -subj /CN=%1$s";
        String signed = request + " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";
        openssl(request.formatted("ca"));
        openssl(request.formatted("other"));
        openssl(signed.formatted("server") + " -addext subjectAltName=DNS:localhost,DNS:mq.test");
        openssl(signed.formatted("shop"));
        openssl("pkcs8 -topk8 -in shop.key -out locked.key -passout pass:s3cret&+");
        Files.writeString(
                dir.resolve("both.pem"),
                Files.readString(dir.resolve("shop.pem")) + Files.readString(dir.resolve("shop.key")));
        node = RabbitNode.launch(
                "listeners.ssl.1 = 127.0.0.1:" + PORT,
                "ssl_options.cacertfile = " + dir.resolve("ca.pem"),
                "ssl_options.certfile = " + dir.resolve("server.pem"),
                "ssl_options.keyfile = " + dir.resolve("server.key"),
                "ssl_options.verify = verify_peer",
                "ssl_options.fail_if_no_peer_cert = false",
                "ssl_options.versions.1 = tlsv1.3",
                "ssl_options.versions.2 = tlsv1.2",
                "ssl_cert_login_from = common_name",
                "auth_mechanisms.1 = PLAIN",
                "auth_mechanisms.2 = AMQPLAIN",
                "auth_mechanisms.3 = EXTERNAL");
        node.enablePlugin("rabbitmq_auth_mechanism_ssl");
        node.rabbitmqctl("add_user", "shop", "unused");
        node.rabbitmqctl("set_permissions", "shop", ".*", ".*", ".*");
    }

    @AfterAll
    static void stop() {
        if (node != null) {
            node.close();
        }
    }

    @Test
    void aCertificateAloneLogsInAndCarriesAMessage() throws Exception {
        RabbitEndpoint endpoint = endpoint(
                "localhost",
                "cacertfile=~ca.pem&certfile=~shop.pem&keyfile=~locked.key&password=s3cret%26+&auth_mechanism=external");
        try (var broker = new RabbitBroker(endpoint, COMMAND)) {
            var received = new CompletableFuture<byte[]>();
            broker.consume(
                    QueueNames.INIT,
                    delivery -> received.complete(delivery.message().body()));
            var unused = broker.publish(QueueNames.INIT, new BrokerMessage(new byte[] {7}, null, null, null));

            assertThat(received).succeedsWithin(PATIENCE).isEqualTo(new byte[] {7});
            assertThat(node.rabbitmqctl("list_connections", "user", "auth_mechanism", "ssl_protocol"))
                    .contains("shop\tEXTERNAL\ttlsv1.3");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "localhost, cacertfile=~ca.pem&verify=verify_peer",
        "127.0.0.1, cacertfile=~ca.pem&server_name_indication=mq.test",
        "localhost, cacertfile=~ca.pem&auth_mechanism=amqplain",
        "nobody:wrong@localhost, cacertfile=~ca.pem&certfile=~both.pem&auth_mechanism=EXTERNAL&auth_mechanism=plain"
    })
    void connectsWithTls13AndNoWarning(String host, String query, CapturedOutput log) throws Exception {
        assertThat(protocol(endpoint(host, query))).isEqualTo("TLSv1.3");
        assertThat(log).doesNotContain("RABBITMQ_URL");
    }

    @Test
    void springBootsSettingsReachTls13AndMayAskFor12() throws Exception {
        KeyStore trusted = KeyStore.getInstance("JKS");
        trusted.load(null, null);
        trusted.setCertificateEntry(
                "ca", PemContent.load(dir.resolve("ca.pem")).getCertificates().get(0));
        try (OutputStream out = Files.newOutputStream(dir.resolve("trust.jks"))) {
            trusted.store(out, "changeit".toCharArray());
        }
        for (String protocol : List.of("TLSv1.3", "TLSv1.2")) {
            RabbitEndpoint endpoint = RabbitEndpoint.fromBoot(
                    bean -> {
                        bean.setUseSSL(true);
                        bean.setTrustStore(dir.resolve("trust.jks").toUri().toString());
                        bean.setTrustStorePassphrase("changeit");
                        if (protocol.equals("TLSv1.2")) {
                            bean.setSslAlgorithm(protocol);
                        }
                    },
                    List.of(new Address("localhost", PORT)),
                    null);
            assertThat(protocol(endpoint)).isEqualTo(protocol);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "localhost, heartbeat=5",
        "localhost, certfile=~both.pem",
        "localhost, cacertfile=~other.pem",
        "localhost, cacertfile=~other.pem&server_name_indication=disable",
        "127.0.0.1, cacertfile=~ca.pem",
        "127.0.0.1, cacertfile=~ca.pem&server_name_indication=other.test"
    })
    void refusesABrokerWhoseCertificateDoesNotFit(String host, String query) {
        assertThatThrownBy(() -> protocol(endpoint(host, query))).isInstanceOf(SSLHandshakeException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"verify=verify_none", "cacertfile=~ca.pem&server_name_indication=disable"})
    void aCheckThatIsTurnedOffIsWarnedOf(String query, CapturedOutput log) throws Exception {
        assertThat(protocol(endpoint("127.0.0.1", query))).isEqualTo("TLSv1.3");
        assertThat(log).contains("RABBITMQ_URL", "is not checked");
    }

    @Test
    void aLoginWithNoCertificateSaysWhatToCheck() {
        try (var broker =
                new RabbitBroker(endpoint("localhost", "cacertfile=~ca.pem&auth_mechanism=external"), COMMAND)) {
            await().atMost(PATIENCE)
                    .untilAsserted(() -> assertThat(broker.status().note()).contains("login was refused", "certfile"));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "cacertfile=~absent.pem, cacertfile, does not exist",
        "cacertfile=~, cacertfile, cannot be read",
        "cacertfile=, cacertfile, no value",
        "cacertfile=~ca.key, cacertfile, no certificate",
        "certfile=~shop.pem, keyfile, no private key",
        "keyfile=~shop.key, keyfile, needs certfile",
        "certfile=~shop.pem&keyfile=~other.key, keyfile, does not belong",
        "certfile=~shop.pem&keyfile=~locked.key, keyfile, password",
        "certfile=~shop.pem&keyfile=~locked.key&password=s3cret, keyfile, password",
        "verify=s3cret, verify, verify_peer",
        "verify=verify_peer&verify=verify_none, verify, more than once",
        "server_name_indication=a%20b, server_name_indication, host name",
        "auth_mechanism=s3cret, auth_mechanism, external"
    })
    void aBadParameterStopsStartUpAndIsNamed(String query, String parameter, String cause) {
        assertThatThrownBy(() -> endpoint("localhost", query))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("RABBITMQ_URL", parameter, cause)
                .hasMessageNotContaining("s3cret")
                .hasNoCause();
    }

    @Test
    void parametersWithNoEffectAreWarnedOfWithoutTheirValues(CapturedOutput log) {
        RabbitEndpoint plain = RabbitEndpoint.fromUrl(
                "amqp://mq?heartbeat=7&frame_max=s3cret&cacertfile=/absent&password=s3cret&tail=s3cret");

        assertThat(plain.newFactory().getRequestedHeartbeat()).isEqualTo(7);
        assertThat(log).contains("frame_max", "cacertfile", "amqps://").doesNotContain("s3cret", "tail", "heartbeat");
    }

    /** In the query, {@code ~} stands for the folder of the certificates. */
    private static RabbitEndpoint endpoint(String host, String query) {
        return RabbitEndpoint.fromUrl("amqps://" + host + ":" + PORT + "?" + query.replace("~", dir + "/"));
    }

    private static String protocol(RabbitEndpoint endpoint) throws Exception {
        RabbitConnection link = RabbitConnection.open(endpoint, "test");
        try {
            return ((SSLSocket) link.socket()).getSession().getProtocol();
        } finally {
            link.close();
        }
    }

    private static void openssl(String arguments) throws Exception {
        Process process = new ProcessBuilder(("openssl " + arguments).split(" ", -1))
                .directory(dir.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
