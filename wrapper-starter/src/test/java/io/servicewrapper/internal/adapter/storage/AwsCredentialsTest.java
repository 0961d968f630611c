package io.servicewrapper.internal.adapter.storage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.minio.credentials.Credentials;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.boot.settings.WrapperProperties.StorageLogin;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.testservers.S3Server;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every address, variable and file comes from {@link #environment}, so nothing here can reach AWS. */
class AwsCredentialsTest {

    private static final String ROLES = "/latest/meta-data/iam/security-credentials/";
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

    private final Map<String, String> variables = new HashMap<>();
    private final Map<String, String> answers = new ConcurrentHashMap<>();
    private final List<String> requests = new CopyOnWriteArrayList<>();
    private Instant now = START;
    private HttpServer aws;

    @TempDir
    Path home;

    @BeforeEach
    void startMock() throws IOException {
        aws = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        aws.createContext("/", this::answer);
        aws.start();
    }

    @AfterEach
    void stopMock() {
        aws.stop(0);
    }

    private void answer(HttpExchange exchange) throws IOException {
        String line = exchange.getRequestMethod() + " " + exchange.getRequestURI();
        var headers = exchange.getRequestHeaders();
        requests.add((line + " " + Objects.toString(headers.getFirst("Authorization"), "")
                        + Objects.toString(headers.getFirst("X-aws-ec2-metadata-token"), "")
                        + Objects.toString(headers.getFirst("X-aws-ec2-metadata-token-ttl-seconds"), "")
                        + new String(exchange.getRequestBody().readAllBytes(), UTF_8))
                .strip());
        byte[] body = answers.getOrDefault(line, "<Code>Denied</Code>").getBytes(UTF_8);
        exchange.sendResponseHeaders(answers.containsKey(line) ? 200 : 403, body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    private String mock() {
        return "http://127.0.0.1:" + aws.getAddress().getPort();
    }

    private AwsEnvironment environment() {
        return new AwsEnvironment(variables, home.toString(), region -> mock() + "/sts/" + region, mock(), mock());
    }

    private AwsCredentialCache chain() {
        return new AwsCredentialCache(new AwsCredentialChain(environment(), "eu-west-1").choose(), () -> now);
    }

    private String write(String name, String text) throws IOException {
        Files.createDirectories(home.resolve(".aws"));
        return Files.writeString(home.resolve(name), text).toString();
    }

    private static String json(String key, String secret, String token, int minutes) {
        return "{\"AccessKeyId\":\"%s\",\"SecretAccessKey\":\"%s\",\"Token\":\"%s\",\"Expiration\":\"%s\"}"
                .formatted(key, secret, token, START.plus(Duration.ofMinutes(minutes)));
    }

    private static String keys(AwsCredentialCache cache) {
        Credentials keys = cache.fetch();
        return keys.accessKey() + " " + keys.secretKey() + " " + keys.sessionToken();
    }

    @Test
    void eachSourceWinsOverThoseAfterIt() throws IOException {
        answers.put("PUT /latest/api/token", "session");
        answers.put("GET " + ROLES, "orders\n");
        answers.put("GET " + ROLES + "orders", json("instance", "s", "t", 60));
        assertThat(keys(chain())).isEqualTo("instance s t");

        variables.put("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI", "/v2/credentials/1");
        answers.put("GET /v2/credentials/1", json("container", "s", "t", 60));
        assertThat(keys(chain())).isEqualTo("container s t");

        write(".aws/credentials", "[default]\naws_access_key_id=profile\naws_secret_access_key=s");
        assertThat(keys(chain())).isEqualTo("profile s null");

        variables.put("AWS_WEB_IDENTITY_TOKEN_FILE", write("token", "jwt\n"));
        variables.put("AWS_ROLE_ARN", "arn:r");
        variables.put("AWS_ROLE_SESSION_NAME", "pod");
        answers.put("POST /sts/eu-west-1", sts());
        assertThat(keys(chain())).isEqualTo("web s t");

        variables.putAll(Map.of("AWS_ACCESS_KEY_ID", "env", "AWS_SECRET_ACCESS_KEY", "s", "AWS_SESSION_TOKEN", "t"));
        assertThat(keys(chain())).isEqualTo("env s t");

        assertThat(requests)
                .containsExactly(
                        "PUT /latest/api/token 60",
                        "GET " + ROLES + " session",
                        "GET " + ROLES + "orders session",
                        "GET /v2/credentials/1",
                        "POST /sts/eu-west-1 Action=AssumeRoleWithWebIdentity&Version=2011-06-15&RoleArn=arn%3Ar"
                                + "&RoleSessionName=pod&WebIdentityToken=jwt");
    }

    private static String sts() {
        return "<AssumeRoleWithWebIdentityResponse><Credentials><SessionToken>\n t\n</SessionToken>"
                + "<SecretAccessKey>s</SecretAccessKey><Expiration>2030-01-01T01:00:00.123Z</Expiration>"
                + "<AccessKeyId>web</AccessKeyId></Credentials></AssumeRoleWithWebIdentityResponse>";
    }

    @Test
    void credentialsAreRenewedEarlyAndServeToTheirEndWhileTheSourceIsDown() throws IOException {
        variables.put("AWS_CONTAINER_CREDENTIALS_FULL_URI", mock() + "/pod");
        variables.put("AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE", write("token", "first\n"));
        answers.put("GET /pod", json("a", "s", "t", 60));
        AwsCredentialCache cache = chain();
        assertThat(keys(cache)).isEqualTo("a s t");

        write("token", "second");
        answers.put("GET /pod", json("b", "s", "t", 120));
        now = START.plus(Duration.ofMinutes(54));
        assertThat(keys(cache)).isEqualTo("a s t");
        now = START.plus(Duration.ofMinutes(55));
        assertThat(keys(cache)).isEqualTo("b s t");
        assertThat(requests).containsExactly("GET /pod first", "GET /pod second");

        answers.clear();
        now = START.plus(Duration.ofMinutes(119));
        assertThat(List.of(keys(cache), keys(cache))).containsOnly("b s t");
        assertThat(requests).hasSize(3);
        now = START.plus(Duration.ofHours(2));
        assertThatThrownBy(cache::fetch)
                .isInstanceOf(StorageException.class)
                .hasMessageContainingAll("container's role", "403");

        answers.put("GET /pod", json("c", "s", "t", 180));
        now = now.plusSeconds(1);
        assertThat(keys(cache)).isEqualTo("c s t");
    }

    @Test
    void aProfileIsMergedFromBothFilesAndReadAgain() throws IOException {
        variables.put("AWS_PROFILE", "shop");
        write(".aws/config", """
                [default]
                role_arn = x
                [profile  shop] # ours
                aws_access_key_id = old
                aws_session_token = t== ; note
                s3 =
                  aws_session_token = nested
                """);
        write(".aws/credentials", "[shop]\r\nAWS_ACCESS_KEY_ID = a\r\naws_secret_access_key = s#1\r\n");
        AwsCredentialCache cache = chain();
        assertThat(keys(cache)).isEqualTo("a s#1 t==");

        write(".aws/credentials", "[shop]\naws_access_key_id = b\naws_secret_access_key = s");
        now = now.plusSeconds(60);
        assertThat(keys(cache)).isEqualTo("b s t==");

        write(".aws/config", "[profile shop]\nregion=r\nrole_arn=x\nweb_identity_token_file=" + write("token", "jwt"));
        answers.put("POST /sts/r", sts());
        assertThat(keys(chain())).isEqualTo("web s t");
    }

    @Test
    void noTextBeforeAProfileChangesIt() throws IOException {
        Random random = new Random(1);
        List<String> pieces = List.of("[", "]", "default", "=", " ", "\n", "#", ";", "ž", "aws_access_key_id");
        for (int round = 0; round < 200; round++) {
            var text = new StringBuilder();
            random.ints(30, 0, pieces.size()).forEach(piece -> text.append(pieces.get(piece)));
            write(".aws/credentials", text + "\n[default]\naws_access_key_id=a");
            assertThat(AwsProfile.read(environment()).value("aws_access_key_id"))
                    .contains("a");
        }
    }

    @Test
    void aSourceThatFailsIsNamedWithoutSecretsAndNoOtherIsTried() throws IOException {
        assertThatThrownBy(chain()::fetch).hasMessageContainingAll("instance's role", "403");
        assertThat(requests).containsExactly("PUT /latest/api/token 60");

        variables.put("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI", "/task");
        answers.put("GET /task", "{\"SecretAccessKey\": hunter2}");
        assertThatThrownBy(chain()::fetch).hasMessageContaining("not JSON").hasMessageNotContaining("hunter2");

        variables.putAll(Map.of("AWS_WEB_IDENTITY_TOKEN_FILE", write("token", "hunter2"), "AWS_ROLE_ARN", "arn:r"));
        assertThatThrownBy(chain()::fetch)
                .hasMessageContainingAll("arn:r", "403 Denied")
                .hasMessageNotContaining("hunter2");
        assertThat(requests).hasSize(3);
    }

    @Test
    void aSourceThatIsSetUpWronglyStopsStartUp() throws IOException {
        variables.put("AWS_EC2_METADATA_DISABLED", "TRUE");
        assertRefused("AWS_EC2_METADATA_DISABLED");
        // This spelling of the mock's address is not among those that may have plain HTTP.
        variables.put("AWS_CONTAINER_CREDENTIALS_FULL_URI", mock().replace("127.0.0.1", "127.1"));
        assertRefused("must use https");
        write(".aws/config", "[default]\nrole_arn=x\nsource_profile=y");
        assertRefused("has role_arn");
        variables.put("AWS_PROFILE", "typo");
        assertRefused("Correct AWS_PROFILE");
        variables.put("AWS_WEB_IDENTITY_TOKEN_FILE", "token");
        assertRefused("without AWS_ROLE_ARN");
        variables.put("AWS_ACCESS_KEY_ID", "a");
        assertRefused("Set both");
        assertThat(requests).isEmpty();
    }

    private void assertRefused(String words) {
        assertThatThrownBy(() -> open(mock(), "", StorageLogin.AWS))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll("wrapper.storage.login", words);
    }

    private MinioStore open(String url, String keys, StorageLogin login) {
        return new MinioStore(
                S3Client.of(url, new WrapperProperties.Storage(url, keys, keys, null, login), environment()));
    }

    @Test
    void theChainIsUsedOnlyWhenAskedForAndNeverBesideKeys() {
        variables.putAll(Map.of("AWS_ACCESS_KEY_ID", "a", "AWS_SECRET_ACCESS_KEY", "s"));
        assertThatThrownBy(() -> open(mock(), "", StorageLogin.KEYS)).hasMessageContaining("need an access key");
        assertThatThrownBy(() -> open(mock(), "k", StorageLogin.AWS)).hasMessageContaining("uses no keys");
    }

    @Test
    void aRoleOpensARealStoreAndIsRenewedWhenTheStoreCallsItExpired() throws IOException {
        S3Server server = S3Server.shared();
        String bucket = "b-" + UUID.randomUUID();
        variables.put("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI", "/task");
        try (var proxy = new FaultyS3Proxy(server.port())) {
            try (MinioStore store = open(proxy.url(), "", StorageLogin.AWS)) {
                assertThatThrownBy(() -> store.stat(bucket, "a"))
                        .isInstanceOf(StorageException.class)
                        .hasMessageContaining("no credentials came from the container's role");
            }
            try (MinioStore store = open(proxy.url(), "", StorageLogin.AWS)) {
                answers.put("GET /task", json(server.accessKey(), server.secretKey(), "", 60));
                assertThat(store.putIfAbsent(bucket, "a", new byte[1])).isTrue();

                answers.put("GET /task", json("renewed", "s", "session", 60));
                proxy.refuse("DELETE", 400, "ExpiredToken");
                proxy.refuse("DELETE", 403, "AccessDenied");
                assertThatThrownBy(() -> store.delete(bucket, "a"))
                        .hasMessageContaining("Check the credentials from the container's role");
                assertThat(proxy.heads())
                        .last()
                        .asString()
                        .contains("Credential=renewed/")
                        .containsIgnoringCase("X-Amz-Security-Token: session");
                assertThat(store.presign(bucket, "a", Duration.ofMinutes(1)).getQuery())
                        .contains("X-Amz-Security-Token=session");
            }
        }
    }
}
