package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.internal.adapter.storage.AwsCredentials.Source;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the first of AWS's usual sources of credentials that is set up, without asking any server. The choice stays:
 * if that source fails, the service must not go on under another identity.
 *
 * <p>minio-java's own providers do not serve. They renew ten seconds before the end and fail if that one try does, fall
 * back to IMDSv1, and ignore the config file and the variables that move or turn off an endpoint.
 */
final class AwsCredentialChain {

    /** Loopback, and the agents of ECS and of EKS Pod Identity. */
    private static final String PLAIN_HTTP_HOSTS =
            "localhost|127(\\.\\d+){3}|::1|169\\.254\\.170\\.(2|23)|fd00:ec2::23";

    private static final List<String> UNSUPPORTED_IN_PROFILES =
            List.of("role_arn", "sso_session", "sso_start_url", "login_session", "credential_process");

    private final AwsEnvironment environment;
    private final @Nullable String bucketRegion;
    private final AwsRoleClient roles = new AwsRoleClient();

    AwsCredentialChain(AwsEnvironment environment, @Nullable String bucketRegion) {
        this.environment = environment;
        this.bucketRegion = bucketRegion;
    }

    /** @throws SetupException if a source is set up wrongly, or none is left */
    Source choose() {
        return variables()
                .or(this::webIdentity)
                .or(this::profile)
                .or(this::container)
                .orElseGet(this::instance);
    }

    private Optional<Source> variables() {
        Optional<String> accessKey = environment.variable("AWS_ACCESS_KEY_ID");
        Optional<String> secretKey = environment.variable("AWS_SECRET_ACCESS_KEY");
        if (accessKey.isPresent() != secretKey.isPresent()) {
            throw new SetupException("only one of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY is set. Set both.");
        }
        String token = environment.variable("AWS_SESSION_TOKEN").orElse("");
        return accessKey.map(key ->
                new Source("AWS_ACCESS_KEY_ID", () -> AwsCredentials.of(key, secretKey.orElseThrow(), token, null)));
    }

    private Optional<Source> webIdentity() {
        return environment
                .variable("AWS_WEB_IDENTITY_TOKEN_FILE")
                .map(file -> webIdentity(
                        file,
                        environment
                                .variable("AWS_ROLE_ARN")
                                .orElseThrow(() -> new SetupException(
                                        "AWS_WEB_IDENTITY_TOKEN_FILE is set without AWS_ROLE_ARN. Set both.")),
                        environment.variable("AWS_ROLE_SESSION_NAME"),
                        Optional.empty()));
    }

    private Source webIdentity(String file, String role, Optional<String> session, Optional<String> profileRegion) {
        String region = environment
                .variable("AWS_REGION")
                .or(() -> environment.variable("AWS_DEFAULT_REGION"))
                .or(() -> profileRegion)
                .orElse(bucketRegion == null ? "" : bucketRegion);
        HttpUrl sts = url(
                "AWS_ENDPOINT_URL_STS or the region",
                environment
                        .variable("AWS_ENDPOINT_URL_STS")
                        .or(() -> environment.variable("AWS_ENDPOINT_URL"))
                        .orElseGet(() -> environment.stsUrl().apply(region)));
        String name = session.orElseGet(() -> "service-wrapper-" + UUID.randomUUID());
        return new Source("the web identity of " + role, () -> roles.webIdentity(sts, role, name, Path.of(file)));
    }

    private Optional<Source> profile() {
        AwsProfile profile;
        try {
            profile = AwsProfile.read(environment);
        } catch (IOException e) {
            throw new SetupException("a file of AWS's profiles cannot be read: " + e);
        }
        String name = "the profile \"" + profile.name() + "\"";
        if (profile.isEmpty() && environment.variable("AWS_PROFILE").isPresent()) {
            throw new SetupException(name + " is in neither of AWS's files. Correct AWS_PROFILE.");
        }
        Optional<Source> role = profile.value("web_identity_token_file")
                .flatMap(file -> profile.value("role_arn")
                        .map(arn ->
                                webIdentity(file, arn, profile.value("role_session_name"), profile.value("region"))));
        if (role.isPresent()) {
            return role;
        }
        for (String key : UNSUPPORTED_IN_PROFILES) {
            if (profile.value(key).isPresent()) {
                throw new SetupException(name + " has " + key + ", and only keys and web identities are read from a"
                        + " profile. Set the variables that \"aws configure export-credentials --format env\" prints.");
            }
        }
        return profile.value("aws_access_key_id").map(unused -> new Source(name, this::profileKeys));
    }

    /** Reads the files again, since tools renew the keys in them. */
    private AwsCredentials profileKeys() throws IOException {
        AwsProfile profile = AwsProfile.read(environment);
        return AwsCredentials.of(
                profile.value("aws_access_key_id").orElse(""),
                profile.value("aws_secret_access_key").orElse(""),
                profile.value("aws_session_token").orElse(""),
                null);
    }

    private Optional<Source> container() {
        return environment
                .variable("AWS_CONTAINER_CREDENTIALS_RELATIVE_URI")
                .map(path -> url(
                        "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
                        environment.containerUrl() + (path.startsWith("/") ? "" : "/") + path))
                .or(() -> environment
                        .variable("AWS_CONTAINER_CREDENTIALS_FULL_URI")
                        .map(AwsCredentialChain::agentUrl))
                .map(agent -> new Source("the container's role", () -> roles.container(agent, containerToken())));
    }

    private static HttpUrl agentUrl(String text) {
        HttpUrl url = url("AWS_CONTAINER_CREDENTIALS_FULL_URI", text);
        if (!url.isHttps() && !url.host().matches(PLAIN_HTTP_HOSTS)) {
            throw new SetupException("AWS_CONTAINER_CREDENTIALS_FULL_URI must use https, or name a loopback address or"
                    + " the agent of ECS or EKS.");
        }
        return url;
    }

    private String containerToken() throws IOException {
        Optional<String> file = environment.variable("AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE");
        return file.isPresent()
                ? AwsRoleClient.readToken(Path.of(file.get()))
                : environment.variable("AWS_CONTAINER_AUTHORIZATION_TOKEN").orElse("");
    }

    private Source instance() {
        if (environment.variable("AWS_EC2_METADATA_DISABLED").orElse("").equalsIgnoreCase("true")) {
            throw new SetupException("there is no AWS_ACCESS_KEY_ID, web identity, profile or container role, and"
                    + " AWS_EC2_METADATA_DISABLED turns off the instance's role. Set up one of them.");
        }
        HttpUrl metadata = url(
                "AWS_EC2_METADATA_SERVICE_ENDPOINT",
                environment.variable("AWS_EC2_METADATA_SERVICE_ENDPOINT").orElse(environment.metadataUrl()));
        return new Source(
                "the instance's role (no AWS_ACCESS_KEY_ID, web identity, profile or container role is set)",
                () -> roles.instance(metadata));
    }

    private static HttpUrl url(String variable, String text) {
        HttpUrl url = HttpUrl.parse(text);
        if (url == null) {
            throw new SetupException(variable + " gives no http or https address. Correct it.");
        }
        return url;
    }
}
