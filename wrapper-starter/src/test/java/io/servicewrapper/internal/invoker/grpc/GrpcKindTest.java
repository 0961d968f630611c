package io.servicewrapper.internal.invoker.grpc;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.grpc.BindableService;
import io.grpc.InsecureServerCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.invoker.external.ExternalFixture;
import io.servicewrapper.testservers.FreePorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrpcKindTest {
    private static final String DESCRIBED = "'descriptor': 'shop.pb', 'method': 'shop.Orders/Get'";
    private static final String STREAM = "'descriptor': 'shop.pb', 'method': 'shop.Orders/Watch'";
    private static final String ONE = "{'copies': 1}";

    @TempDir
    Path folder;

    @AutoClose
    private ShopServer server;

    @AutoClose
    private GrpcKind kind;

    private ExternalFixture service;

    @BeforeEach
    void start() throws IOException {
        Files.write(folder.resolve("shop.pb"), ShopServer.descriptorSet(true));
        server = plain(0);
        kind = new GrpcKind(
                ConfigDirectory.find(folder.toString(), null), new RunLimits(1 << 20, 200, 32, 10, 10, 10, 8 << 20));
        service = new ExternalFixture(kind);
    }

    private static ShopServer plain(int port, BindableService... more) throws IOException {
        return new ShopServer(port, InsecureServerCredentials.create(), more);
    }

    private static String entry(String keys, int... ports) {
        String targets =
                IntStream.of(ports).mapToObj(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
        return "{'input': {'who': 'string', 'id': 'integer'}, 'external': {'type': 'grpc', 'target': '" + targets
                + "', " + keys + "}}";
    }

    private ExternalFixture start(String keys) {
        return service.start(entry(keys, server.port()));
    }

    @Test
    void aWrongValueOrANearMissOfANewKeyOnlyWarns() {
        start(DESCRIBED + ", 'compression': true, 'loadBalancing': 'a', 'retryable_status_codes': ['GONE'],"
                + " 'mapping': {'headers': {}}");
        assertThat(service.call(ONE).has("copies")).isTrue();
        assertThat(service.warnings).hasSize(4);
        assertThat(String.join("\n", service.warnings))
                .contains("external.compression", "Did you mean \"load_balancing\"?", "GONE", "mapping.headers");
    }

    @Test
    void pickFirstStaysWithOneServerUntilItIsDown() throws IOException {
        try (ShopServer spare = plain(0)) {
            service.start(entry(DESCRIBED + ", 'load_balancing': 'pick_first'", server.port(), spare.port()));
            IntStream.range(0, 20).forEach(call -> service.call(ONE));
            assertThat(List.of(server.calls.size(), spare.calls.size())).containsExactlyInAnyOrder(20, 0);

            (spare.calls.isEmpty() ? server : spare).close();

            await().ignoreExceptions().until(() -> service.call(ONE).has("copies"));
        }
    }

    @Test
    void aRequestIsCompressedIfAsked() {
        start(DESCRIBED).call(ONE);
        start(DESCRIBED + ", 'compression': 'gzip'").call(ONE);
        assertThat(server.calls)
                .extracting(call -> call.get(ShopServer.key("grpc-encoding")))
                .containsExactly(null, "gzip");
    }

    @Test
    void onlyTheListedStatusesAreRetried() {
        start(DESCRIBED + ", 'retryable_status_codes': ['not_found', 8]");
        assertThat(Stream.of("NOT_FOUND", "RESOURCE_EXHAUSTED", "UNAVAILABLE", "INVALID_ARGUMENT")
                        .map(status -> service.failure("{'note': 'status " + status + "'}")
                                .type()
                                .name()))
                .containsExactly("TRANSIENT", "RATE_LIMIT", "BUSINESS", "VALIDATION");
    }

    @Test
    void aUnaryCallKeepsEveryDigitAndTheFieldNamesOfTheProtoFile() {
        String order = "{'order_id': 9007199254740993, 'note': '', 'copies': 1,"
                + " 'lines': [{'cents': [18446744073709551615, 0]}], 'due': '2030-01-02T03:04:05Z'}";

        assertThat(start(DESCRIBED).call(order)).isEqualTo(json(order));
    }

    @Test
    void mappingsShapeTheRequestAndTheOutput() {
        start(DESCRIBED + ", 'mapping': {'input': {'lines[0].cents[0]': '$.id', 'copies': 1},"
                + " 'output': {'price': '$.lines[0].cents[0]'}}");

        assertThat(service.call("{'id': 7}")).isEqualTo(json("{'price': 7}"));
    }

    @Test
    void aStreamGivesAllItsMessagesOrAFailure() {
        assertThat(start(STREAM).call("{'copies': 3}").path("messages")).hasSize(3);
        assertThat(service.call("{}")).isEqualTo(json("{'messages': []}"));
        assertThat(service.failure("{'copies': 2, 'note': 'status DATA_LOSS'}").code())
                .isEqualTo("GRPC_DATA_LOSS");
        assertThat(start(DESCRIBED).failure("{'copies': 2}").code()).isEqualTo("INVALID_OUTPUT");
    }

    @Test
    @SuppressWarnings("deprecation")
    void eitherVersionOfReflectionStandsInForADescriptorSet() throws IOException {
        for (BindableService reflection :
                List.of(ProtoReflectionServiceV1.newInstance(), ProtoReflectionService.newInstance())) {
            try (ShopServer other = plain(0, reflection)) {
                assertThat(service.start(entry("'method': 'shop.Orders.Get'", other.port()))
                                .call(ONE)
                                .path("copies")
                                .intValue())
                        .isOne();
                assertThat(service.start(entry("'method': 'shop.Orders/Got'", other.port()))
                                .failure(ONE)
                                .message())
                        .contains("Use one of shop.Orders/Get");
            }
        }
        assertThat(start("'method': 'shop.Orders/Get'").failure(ONE).message())
                .contains("no reflection", "external.descriptor");
    }

    @Test
    void metadataIsSentAndItsSecretsAreMasked() {
        service.environment.withProperty("TOKEN", "s3cret-token");
        start(DESCRIBED + ", 'metadata': {'Authorization': 'Bearer ${TOKEN}', 'x-who': '$.who'}");

        assertThat(service.failure("{'who': '${TOKEN}', 'note': 'status UNAUTHENTICATED'}")
                        .message())
                .endsWith("not for Bearer [REDACTED]");
        assertThat(Stream.of("authorization", "x-who", "idempotency-key")
                        .map(name -> server.calls.get(0).get(ShopServer.key(name))))
                .containsExactly("Bearer s3cret-token", "${TOKEN}", "key");
        assertThat(server.calls.get(0).get(ShopServer.key("traceparent"))).startsWith("00-");
        assertThat(service.failure("{'who': 'a\\r\\nx-admin: 1'}").code()).isEqualTo("INVALID_INPUT");
    }

    @ParameterizedTest
    @CsvSource({
        "INVALID_ARGUMENT,VALIDATION",
        "NOT_FOUND,BUSINESS",
        "FAILED_PRECONDITION,BUSINESS",
        "UNIMPLEMENTED,BUSINESS",
        "CANCELLED,TRANSIENT",
        "ABORTED,TRANSIENT",
        "UNAVAILABLE,TRANSIENT",
        "RESOURCE_EXHAUSTED,RATE_LIMIT",
        "DEADLINE_EXCEEDED,TIMEOUT"
    })
    void aStatusGivesTheCodeAndTheType(String status, ErrorType type) {
        assertThat(start(DESCRIBED).failure("{'note': 'status " + status + "'}"))
                .extracting(Failure::code, Failure::type)
                .containsExactly("GRPC_" + status, type);
    }

    @Test
    void theServerGetsTheDeadlineOfTheStepAndIsToldWhenItPasses() {
        start(DESCRIBED).call(ONE);
        service.timeout = Duration.ofMillis(700);

        assertThat(service.failure("{'note': 'hang'}").code()).isEqualTo("STEP_TIMEOUT");
        assertThat(server.millisLeft.get()).isLessThanOrEqualTo(701);
        await().untilTrue(server.abandoned);
    }

    @Test
    void messagesAndStreamsAreBoundedAfterDecompression() {
        String large = "{'copies': 1, 'note': 'large'}";

        assertThat(start(DESCRIBED).failure(large).code()).isEqualTo("LIMIT_EXCEEDED");
        assertThat(start(DESCRIBED + ", 'max_message_bytes': '6MB'")
                        .call(large)
                        .path("note")
                        .stringValue()
                        .length())
                .isEqualTo(5 << 20);
        assertThat(start(DESCRIBED + ", 'max_message_bytes': 4").failure(large).message())
                .startsWith("The request");
        assertThat(start(STREAM + ", 'max_message_bytes': '6MB'")
                        .failure("{'copies': 2, 'note': 'large'}")
                        .message())
                .contains("wrapper.limits.input-size");
    }

    @Test
    void anInputThatDoesNotFitNamesItsFieldsButNoValue() {
        Failure failure =
                start(DESCRIBED).failure("{'order_id': 'private', 'extra': 1, 'lines': [{'cents': [1e999999999]}]}");

        assertThat(failure.code()).isEqualTo("INVALID_INPUT");
        assertThat(failure.details())
                .extracting(detail -> detail.path("path").stringValue())
                .containsExactly("order_id", "extra", "lines");
        assertThat(failure.toJson().toString()).contains("int64").doesNotContain("private");
        assertThat(server.calls).isEmpty();
    }

    @Test
    void callsTakeTurnsAmongTheTargetsThatAreUp() throws IOException {
        try (ShopServer second = plain(0)) {
            service.start(entry(DESCRIBED, FreePorts.next(), server.port(), second.port()));
            await().until(() -> service.call(ONE) != null && !server.calls.isEmpty() && !second.calls.isEmpty());
            server.calls.clear();
            second.calls.clear();
            IntStream.range(0, 10).forEach(i -> service.call(ONE));

            assertThat(server.calls).hasSize(5);
            assertThat(second.calls).hasSize(5);
        }
    }

    @Test
    void anUnavailableServerHasHadNoEffectOnlyIfItWasNeverReached() {
        service.start(entry(DESCRIBED, FreePorts.next()));

        assertThat(service.effect(ONE)).isEqualTo(WriteEffect.NONE);
        assertThat(service.effect(ONE)).as("while the channel backs off").isEqualTo(WriteEffect.NONE);
        assertThat(start(DESCRIBED).effect("{'note': 'status UNAVAILABLE'}")).isEqualTo(WriteEffect.POSSIBLE);
    }

    @Test
    void aServerThatWasDownIsUsedOnceItIsBack() throws IOException {
        int port = FreePorts.next();
        assertThat(service.start(entry(DESCRIBED, port)).failure(ONE).code()).isEqualTo("GRPC_UNAVAILABLE");

        try (ShopServer late = plain(port)) {
            await().ignoreExceptions().until(() -> service.call(ONE) != null);
            assertThat(late.calls).hasSize(1);
        }
    }

    @Test
    void tlsChecksBothSides() throws Exception {
        TestCertificates.write(folder, "server");
        TestCertificates.write(folder, "client");
        var credentials = TlsServerCredentials.newBuilder()
                .keyManager(
                        folder.resolve("server.crt").toFile(),
                        folder.resolve("server.key").toFile())
                .trustManager(folder.resolve("client.crt").toFile())
                .clientAuth(TlsServerCredentials.ClientAuth.REQUIRE)
                .build();
        String identity = "'cert': 'client.crt', 'key': '" + folder.resolve("client.key") + "'";
        try (ShopServer secure = new ShopServer(0, credentials)) {
            for (String refused : List.of("false", "true", "{'ca': 'server.crt'}", "{" + identity + "}")) {
                assertThat(service.start(entry(DESCRIBED + ", 'tls': " + refused, secure.port()))
                                .failure(ONE)
                                .code())
                        .as(refused)
                        .isEqualTo("GRPC_UNAVAILABLE");
            }
            service.start(entry(DESCRIBED + ", 'tls': {'ca': 'server.crt', " + identity + "}", secure.port()))
                    .call(ONE);

            assertThat(secure.calls).hasSize(1);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            'method': 'Get'                                             | method: is not a method's full name
            'method': 'shop.Orders/Load', 'descriptor': 'shop.pb'       | takes a stream
            'method': 'shop.Orders/Get', 'descriptor': 'gone.pb'        | descriptor: names no file
            'method': 'shop.Orders/Get', 'descriptor': 'bare.pb'        | timestamp.proto is missing
            'method': 'shop.Orders/Get', 'descriptor': 'shop.proto'     | is not a descriptor set
            'method': 'a/B', 'tls': {'ca': 'shop.proto'}                | tls: cannot be used
            'method': 'a/B', 'tls': {'cert': 'shop.proto'}              | tls.key: is missing
            'method': 'a/B', 'metadata': {'grpc-timeout': '1S'}         | is reserved
            'method': 'a/B', 'metadata': {'key': '${GONE}'}             | ${GONE} is not set
            'method': 'a/B', 'target': '$.who'                          | target: must be host:port
            'method': 'a/B', 'mapping': {'input': {'note': '$.other'}}  | does not declare
            """)
    void aWrongEntryStopsStartUp(String keys, String problem) throws IOException {
        Files.write(folder.resolve("bare.pb"), ShopServer.descriptorSet(false));
        Files.writeString(folder.resolve("shop.proto"), "syntax = \"proto3\";");

        assertThat(service.problems(entry(keys, server.port())))
                .singleElement()
                .asString()
                .contains(problem);
    }
}
