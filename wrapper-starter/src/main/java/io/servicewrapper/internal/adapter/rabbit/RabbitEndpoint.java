package io.servicewrapper.internal.adapter.rabbit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.rabbitmq.client.Address;
import com.rabbitmq.client.ConnectionFactory;
import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.amqp.rabbit.connection.RabbitConnectionFactoryBean;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.util.StringUtils;

/** Where RabbitMQ is and how to log in. Its factory is no bean, so the application's own stays as it is. */
public final class RabbitEndpoint {

    // Not java.net.URI, which refuses host names with an underscore and quotes the password in its errors.
    private static final Pattern URL = Pattern.compile("(?i)amqp(?<tls>s)?://"
            + "(?:(?<user>[^:/]*)(?::(?<password>[^/]*))?@)?"
            + "(?<host>[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(?<port>\\d{1,5}))?"
            + "(?:/(?<vhost>[^/?@]*))?(?:\\?(?<query>[^@]*))?");

    private static final int HEARTBEAT_SECONDS = 20;
    private static final int CONNECT_TIMEOUT_MILLIS = 5_000;
    private static final int RPC_TIMEOUT_MILLIS = 30_000;

    private final ConnectionFactory factory;
    private final List<Address> addresses;

    private RabbitEndpoint(ConnectionFactory factory, List<Address> addresses) {
        this.factory = factory;
        this.addresses = addresses;
        factory.setAutomaticRecoveryEnabled(false);
        // The client drops the connection at a larger message, which would then block its queue for ever.
        factory.setMaxInboundMessageBodySize(Integer.MAX_VALUE);
        factory.setChannelRpcTimeout(Math.min(factory.getChannelRpcTimeout(), RPC_TIMEOUT_MILLIS));
    }

    /**
     * Reads an {@code amqp://} or {@code amqps://} URL.
     *
     * @throws SetupException if it is neither, or a parameter or a file that it names is unusable. The message does not repeat the URL
     */
    public static RabbitEndpoint fromUrl(String url) {
        Matcher parts = URL.matcher(url.strip());
        if (!parts.matches()) {
            throw badUrl();
        }
        try {
            return fromParts(parts);
        } catch (IllegalArgumentException mayQuoteThePassword) {
            throw badUrl();
        }
    }

    /** Takes the addresses, the login and TLS from Spring Boot's {@code spring.rabbitmq} settings. */
    public static RabbitEndpoint fromBoot(
            Consumer<RabbitConnectionFactoryBean> settings, List<Address> addresses, @Nullable SslBundle bundle) {
        var bean = newFactoryBean();
        settings.accept(bean);
        bean.afterPropertiesSet();
        ConnectionFactory factory = bean.getRabbitConnectionFactory();
        if (bundle != null) {
            factory.useSslProtocol(bundle.createSslContext());
            factory.enableHostnameVerification();
        }
        return new RabbitEndpoint(factory, addresses);
    }

    private static RabbitEndpoint fromParts(Matcher parts) {
        boolean tls = parts.group("tls") != null;
        int port = Integer.parseInt(part(parts, "port", tls ? "5671" : "5672"));
        if (port < 1 || port > 65_535) {
            throw badUrl();
        }
        var bean = newFactoryBean();
        bean.setUsername(part(parts, "user", ConnectionFactory.DEFAULT_USER));
        bean.setPassword(part(parts, "password", ConnectionFactory.DEFAULT_PASS));
        bean.setVirtualHost(part(parts, "vhost", ConnectionFactory.DEFAULT_VHOST));
        bean.afterPropertiesSet();
        ConnectionFactory factory = bean.getRabbitConnectionFactory();
        var parameters = new UrlParameters(requireNonNullElse(parts.group("query"), ""));
        takeNumber(parameters, "heartbeat", factory::setRequestedHeartbeat);
        takeNumber(parameters, "connection_timeout", factory::setConnectionTimeout);
        takeNumber(parameters, "channel_max", factory::setRequestedChannelMax);
        List<String> mechanisms = parameters.takeAll("auth_mechanism");
        if (!mechanisms.isEmpty()) {
            factory.setSaslConfig(LoginMechanism.firstOffered(mechanisms));
        }
        if (tls) {
            UrlTlsConfigurer.configure(factory, parameters);
        }
        parameters.warnOfUntaken();
        return new RabbitEndpoint(factory, List.of(new Address(parts.group("host"), port)));
    }

    private static void takeNumber(UrlParameters parameters, String name, IntConsumer setter) {
        try {
            parameters.takeAll(name).forEach(value -> setter.accept(Integer.parseInt(value)));
        } catch (IllegalArgumentException e) {
            throw UrlParameters.invalid(name + " must be a whole number, 0 or more.");
        }
    }

    private static RabbitConnectionFactoryBean newFactoryBean() {
        var bean = new RabbitConnectionFactoryBean();
        bean.setRequestedHeartbeat(HEARTBEAT_SECONDS);
        bean.setConnectionTimeout(CONNECT_TIMEOUT_MILLIS);
        bean.setSslAlgorithm(UrlTlsConfigurer.PROTOCOL);
        return bean;
    }

    private static String part(Matcher parts, String name, String fallback) {
        String text = parts.group(name);
        return text == null || text.isEmpty() ? fallback : StringUtils.uriDecode(text, UTF_8);
    }

    private static SetupException badUrl() {
        return new SetupException("wrapper.mq.url (RABBITMQ_URL) is not a RabbitMQ address. Write it as"
                + " amqp://user:password@host:5672/vhost, or with amqps:// for TLS. In the user, password and vhost,"
                + " write / as %2F and % as %25. In a parameter, write @ as %40.");
    }

    /** A copy that the caller may change. */
    ConnectionFactory newFactory() {
        return factory.clone();
    }

    List<Address> addresses() {
        return addresses;
    }

    /** The hosts and ports, and no credential. */
    @Override
    public String toString() {
        return addresses.stream().map(Address::toString).collect(Collectors.joining(", "));
    }
}
