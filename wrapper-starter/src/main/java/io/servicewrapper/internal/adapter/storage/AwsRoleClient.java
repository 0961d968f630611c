package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.net.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.function.UnaryOperator;
import okhttp3.FormBody;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Gets a role's temporary credentials from STS, from a container's agent or from an instance's metadata service. */
final class AwsRoleClient {

    private static final int ANSWER_BYTES = 64 << 10;
    private static final String METADATA_TOKEN = "X-aws-ec2-metadata-token";

    private final OkHttpClient remote = new OkHttpClient.Builder()
            .protocols(List.of(Protocol.HTTP_1_1))
            .followRedirects(false)
            .connectTimeout(Duration.ofSeconds(3))
            .callTimeout(Duration.ofSeconds(10))
            .build();

    /** A proxy would see the credentials, or answer with those of its own host. */
    private final OkHttpClient local = remote.newBuilder()
            .proxy(Proxy.NO_PROXY)
            .callTimeout(Duration.ofSeconds(3))
            .build();

    /** The token goes in the body, since addresses end up in logs. */
    AwsCredentials webIdentity(HttpUrl sts, String role, String session, Path tokenFile) throws IOException {
        FormBody form = new FormBody.Builder()
                .add("Action", "AssumeRoleWithWebIdentity")
                .add("Version", "2011-06-15")
                .add("RoleArn", role)
                .add("RoleSessionName", session)
                .add("WebIdentityToken", readToken(tokenFile))
                .build();
        String xml = send(remote, new Request.Builder().url(sts).post(form));
        return credentials(name -> AwsXml.text(xml, name), "SessionToken");
    }

    AwsCredentials container(HttpUrl agent, String token) throws IOException {
        Request.Builder request = new Request.Builder().url(agent);
        if (!token.isEmpty()) {
            request.header("Authorization", headerValue(token));
        }
        return fromJson(send(local, request));
    }

    /** Speaks IMDSv2 only. */
    AwsCredentials instance(HttpUrl metadata) throws IOException {
        String token = headerValue(send(
                local,
                new Request.Builder()
                        .url(metadata.newBuilder()
                                .encodedPath("/latest/api/token")
                                .build())
                        .header(METADATA_TOKEN + "-ttl-seconds", "60")
                        .put(RequestBody.EMPTY)));
        HttpUrl roles = metadata.newBuilder()
                .encodedPath("/latest/meta-data/iam/security-credentials/")
                .build();
        Request.Builder request = new Request.Builder().header(METADATA_TOKEN, token);
        String role = send(local, request.url(roles))
                .lines()
                .findFirst()
                .orElseThrow(() -> new IOException("the instance has no role"));
        return fromJson(
                send(local, request.url(roles.newBuilder().addPathSegment(role).build())));
    }

    /** The platform replaces such a file from time to time, so it is read for each request. */
    static String readToken(Path file) throws IOException {
        try {
            return Files.readString(file).strip();
        } catch (IOException e) {
            throw new IOException("the token file " + file + " cannot be read (" + e + ")", e);
        }
    }

    private static String headerValue(String token) throws IOException {
        if (!token.matches("[ -~]+")) {
            throw new IOException("the token is not one line of ASCII");
        }
        return token;
    }

    private static String send(OkHttpClient http, Request.Builder builder) throws IOException {
        Request request = builder.header("Connection", "close").build();
        int status;
        String body;
        try (Response response = http.newCall(request).execute()) {
            status = response.code();
            body = response.peekBody(ANSWER_BYTES).string().strip();
        } catch (IOException e) {
            throw new IOException(request.url().redact() + " did not answer (" + e.getMessage() + ")", e);
        }
        if (status != 200) {
            throw new IOException(
                    (request.url().redact() + " answered " + status + " " + AwsXml.text(body, "Code")).strip());
        }
        return body;
    }

    private static AwsCredentials fromJson(String body) throws IOException {
        try {
            JsonNode json = Json.MAPPER.readTree(body);
            String code = json.path("Code").asString("Success");
            if (json.hasNonNull("Code") && !code.equals("Success")) {
                throw new IOException("it answered " + code);
            }
            return credentials(name -> json.path(name).stringValue(""), "Token");
        } catch (JacksonException quotesTheSecrets) {
            throw new IOException("its answer is not JSON");
        }
    }

    private static AwsCredentials credentials(UnaryOperator<String> field, String tokenField) throws IOException {
        String expiry = field.apply("Expiration");
        try {
            return AwsCredentials.of(
                    field.apply("AccessKeyId"),
                    field.apply("SecretAccessKey"),
                    field.apply(tokenField),
                    expiry.isEmpty() ? null : OffsetDateTime.parse(expiry).toInstant());
        } catch (DateTimeParseException e) {
            throw new IOException("its Expiration is not a time", e);
        }
    }
}
