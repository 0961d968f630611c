package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.SocketConfigurators;
import java.security.GeneralSecurityException;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/** Sets up TLS from an {@code amqps://} URL. The broker's certificate and name are checked unless the URL says not to. */
final class UrlTlsConfigurer {

    /** The highest version. A broker that has only TLS 1.2 gets that. */
    static final String PROTOCOL = "TLSv1.3";

    private static final String NO_SERVER_NAME = "disable";

    private UrlTlsConfigurer() {}

    static void configure(ConnectionFactory factory, UrlParameters parameters) {
        boolean verifies = verifies(parameters.take("verify"));
        String serverName = parameters.take("server_name_indication");
        List<SNIServerName> serverNames = serverNames(serverName);
        boolean checksName = verifies && !NO_SERVER_NAME.equals(serverName);
        try {
            KeyManager[] identity = identity(parameters);
            TrustManager[] authorities = PemFiles.authorities(parameters.take("cacertfile"));
            SSLContext context = SSLContext.getInstance(PROTOCOL);
            context.init(identity, verifies ? authorities : new TrustManager[] {new UnverifiedTrustManager()}, null);
            factory.useSslProtocol(context);
        } catch (GeneralSecurityException e) {
            throw UrlParameters.invalid("TLS cannot be set up: " + e.getMessage());
        }
        // This replaces the client's own check of the name, which some of its versions turn on and others do not.
        factory.setSocketConfigurator(SocketConfigurators.defaultConfigurator().andThen(socket -> {
            SSLSocket secure = (SSLSocket) socket;
            SSLParameters tls = secure.getSSLParameters();
            if (checksName) {
                tls.setEndpointIdentificationAlgorithm("HTTPS");
            }
            if (serverName != null) {
                tls.setServerNames(serverNames);
            }
            secure.setSSLParameters(tls);
        }));
        if (!verifies) {
            UrlParameters.warn("with verify=verify_none the broker's certificate is not checked, so anyone on the"
                    + " network can pose as the broker. Remove it, and name your authority in cacertfile");
        } else if (!checksName) {
            UrlParameters.warn(
                    "with server_name_indication=disable the name in the broker's certificate is not"
                            + " checked, so any holder of a trusted certificate can pose as the broker. Give that name instead");
        }
    }

    private static boolean verifies(@Nullable String verify) {
        if (verify != null && !verify.equals("verify_peer") && !verify.equals("verify_none")) {
            throw UrlParameters.invalid("verify must be verify_peer or verify_none.");
        }
        return !"verify_none".equals(verify);
    }

    private static List<SNIServerName> serverNames(@Nullable String name) {
        try {
            return name == null || name.equals(NO_SERVER_NAME) ? List.of() : List.of(new SNIHostName(name));
        } catch (IllegalArgumentException e) {
            throw UrlParameters.invalid("server_name_indication must be a host name, or disable.");
        }
    }

    private static KeyManager[] identity(UrlParameters parameters) throws GeneralSecurityException {
        String certificate = parameters.take("certfile");
        String key = parameters.take("keyfile");
        String password = parameters.takeAll("password").stream().findFirst().orElse(null);
        if (certificate != null) {
            return PemFiles.identity(certificate, key == null ? certificate : key, password);
        }
        if (key != null) {
            throw UrlParameters.invalid("keyfile needs certfile, the certificate that the key belongs to.");
        }
        if (password != null) {
            UrlParameters.warn("the parameter password is for the key of a certfile, and is ignored without one");
        }
        return new KeyManager[0];
    }
}
