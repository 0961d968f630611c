package io.servicewrapper.internal.boot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.rabbitmq.client.Address;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.impl.CredentialsProvider;
import com.rabbitmq.client.impl.CredentialsRefreshService;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.connection.RabbitConnectionFactoryBean;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

/**
 * The connection's settings under {@code spring.rabbitmq}, with Spring Boot's meaning and defaults, for an application
 * that does not have {@link BootRabbitModule Boot's module} to read them.
 */
record SpringRabbitSettings(
        @DefaultValue("localhost") String host,
        @Nullable Integer port,
        @DefaultValue List<String> addresses,
        @DefaultValue("guest") String username,
        @DefaultValue("guest") String password,
        @Nullable String virtualHost,
        @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration requestedHeartbeat,
        @DefaultValue("2047") int requestedChannelMax,
        @Nullable Duration connectionTimeout,
        @DefaultValue("10m") Duration channelRpcTimeout,
        @DefaultValue Ssl ssl) {

    private static final Pattern ADDRESS = Pattern.compile("(?:(?<scheme>amqps?)://)?"
            + "(?:(?<user>[^:@]*)(?::(?<password>[^@]*))?@)?"
            + "(?<host>\\[[^\\]/@]+]|[^:/@]+)(?::(?<port>\\d{1,5}))?(?:/(?<vhost>.*))?");

    record Ssl(
            @Nullable Boolean enabled,
            @Nullable String bundle,
            @Nullable String algorithm,
            @Nullable String keyStore,
            @DefaultValue("PKCS12") String keyStoreType,
            @Nullable String keyStorePassword,
            @DefaultValue("SunX509") String keyStoreAlgorithm,
            @Nullable String trustStore,
            @DefaultValue("JKS") String trustStoreType,
            @Nullable String trustStorePassword,
            @DefaultValue("SunX509") String trustStoreAlgorithm,
            @DefaultValue("true") boolean validateServerCertificate,
            @DefaultValue("true") boolean verifyHostname) {

        @SuppressWarnings("removal") // Spring AMQP 4.0 and 4.1 have no other way to take verify-hostname.
        private void configure(RabbitConnectionFactoryBean factory) {
            factory.setUseSSL(true);
            if (!verifyHostname) {
                factory.setEnableHostnameVerification(false);
            }
            if (StringUtils.hasText(bundle)) {
                return;
            }
            factory.setSkipServerCertificateValidation(!validateServerCertificate);
            Optional.ofNullable(algorithm).ifPresent(factory::setSslAlgorithm);
            Optional.ofNullable(keyStore).ifPresent(factory::setKeyStore);
            factory.setKeyStoreType(keyStoreType);
            Optional.ofNullable(keyStorePassword).ifPresent(factory::setKeyStorePassphrase);
            factory.setKeyStoreAlgorithm(keyStoreAlgorithm);
            Optional.ofNullable(trustStore).ifPresent(factory::setTrustStore);
            factory.setTrustStoreType(trustStoreType);
            Optional.ofNullable(trustStorePassword).ifPresent(factory::setTrustStorePassphrase);
            factory.setTrustStoreAlgorithm(trustStoreAlgorithm);
        }

        /** Leaves the passwords out. */
        @Override
        public String toString() {
            return "spring.rabbitmq.ssl";
        }
    }

    static SpringRabbitSettings of(Environment environment) {
        return Binder.get(environment).bindOrCreate("spring.rabbitmq", SpringRabbitSettings.class);
    }

    RabbitEndpoint endpoint(ApplicationContext context) {
        String name = ssl.bundle();
        SslBundle bundle = name != null && !name.isBlank() && usesTls(firstAddress("scheme"))
                ? context.getBean(SslBundles.class).getBundle(name)
                : null;
        return RabbitEndpoint.fromBoot(factory -> configure(factory, context), nodes(), bundle);
    }

    /** What the first of the addresses says of the login and of TLS goes before the settings for those. */
    void configure(RabbitConnectionFactoryBean factory, ApplicationContext context) {
        factory.setResourceLoader(context);
        factory.setUsername(requireNonNullElse(firstAddress("user"), username));
        factory.setPassword(requireNonNullElse(firstAddress("password"), password));
        String vhost = Optional.ofNullable(firstAddress("vhost")).orElse(virtualHost);
        factory.setVirtualHost(vhost == null || vhost.isEmpty() ? ConnectionFactory.DEFAULT_VHOST : vhost);
        factory.setRequestedChannelMax(requestedChannelMax);
        factory.setChannelRpcTimeout(Math.toIntExact(channelRpcTimeout.toMillis()));
        if (requestedHeartbeat != null) {
            factory.setRequestedHeartbeat(Math.toIntExact(requestedHeartbeat.toSeconds()));
        }
        if (connectionTimeout != null) {
            factory.setConnectionTimeout(Math.toIntExact(connectionTimeout.toMillis()));
        }
        if (usesTls(firstAddress("scheme"))) {
            ssl.configure(factory);
        }
        context.getBeanProvider(CredentialsProvider.class).ifUnique(factory::setCredentialsProvider);
        context.getBeanProvider(CredentialsRefreshService.class).ifUnique(factory::setCredentialsRefreshService);
    }

    private List<Address> nodes() {
        if (!addresses.isEmpty()) {
            return addresses.stream().map(this::node).toList();
        }
        if (host.contains(",")) {
            throw new SetupException("spring.rabbitmq.host takes one host. List several in spring.rabbitmq.addresses.");
        }
        return List.of(new Address(host, requireNonNullElse(port, defaultPort(null))));
    }

    private Address node(String address) {
        Matcher parts = parse(address);
        String given = parts.group("port");
        return new Address(
                parts.group("host"), given == null ? defaultPort(parts.group("scheme")) : Integer.parseInt(given));
    }

    private int defaultPort(@Nullable String scheme) {
        return usesTls(scheme) ? ConnectionFactory.DEFAULT_AMQP_OVER_SSL_PORT : ConnectionFactory.DEFAULT_AMQP_PORT;
    }

    private boolean usesTls(@Nullable String scheme) {
        return scheme == null
                ? Boolean.TRUE.equals(ssl.enabled()) || StringUtils.hasText(ssl.bundle())
                : scheme.equals("amqps");
    }

    private @Nullable String firstAddress(String part) {
        String text = addresses.isEmpty() ? null : parse(addresses.get(0)).group(part);
        try {
            return text == null ? null : StringUtils.uriDecode(text, UTF_8);
        } catch (IllegalArgumentException quotesThePassword) {
            throw badAddress();
        }
    }

    private static Matcher parse(String address) {
        Matcher parts = ADDRESS.matcher(address.strip());
        if (!parts.matches()) {
            throw badAddress();
        }
        return parts;
    }

    private static SetupException badAddress() {
        return new SetupException("spring.rabbitmq.addresses has an entry that is not a RabbitMQ address. Write each as"
                + " host:5672 or amqp://user:password@host:5672/vhost. In the user, password and vhost, write @ as %40"
                + " and % as %25.");
    }

    /** Leaves the passwords out. */
    @Override
    public String toString() {
        return "spring.rabbitmq";
    }
}
