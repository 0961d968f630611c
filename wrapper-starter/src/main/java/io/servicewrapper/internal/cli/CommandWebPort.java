package io.servicewrapper.internal.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.util.ClassUtils;

/**
 * Moves a command's web server to a free port, so that it can run beside the service. The server still starts, since
 * HTTP mode may call the application's own controllers.
 */
final class CommandWebPort {

    private static final String BASE_URL = "wrapper.service.execution.base-url";
    /** It has no controllers. In a config.json that it shares, the port is that of the service that it wraps. */
    private static final String SIDECAR = "io.servicewrapper.internal.sidecar.SidecarApplication";

    private CommandWebPort() {}

    static void choose(ConfigurableEnvironment environment, CommandRequest.BrokerUse use) {
        Binder binder = Binder.get(environment);
        int port;
        try {
            port = binder.bind("server.port", Integer.class).orElseGet(() -> 8080);
        } catch (BindException e) {
            // Leave the invalid port in place, so that the check of the settings reports it.
            return;
        }
        if (port < -1 || port > 65_535) {
            return;
        }
        String baseUrl = binder.bind(BASE_URL, String.class).orElseGet(() -> "");
        boolean callsItself = use != CommandRequest.BrokerUse.NONE
                && !ClassUtils.isPresent(SIDECAR, null)
                && Pattern.matches("(?is)https?://([^/]*@)?(localhost|127\\.0\\.0\\.1):" + port + "([/?].*)?", baseUrl);
        Map<String, Object> forced = new HashMap<>();
        // If the port that it calls is taken, the running service is there to answer.
        forced.put("server.port", callsItself && isFree(port) ? port : 0);
        if (callsItself) {
            // Pin the base URL, which may contain ${server.port} and would otherwise follow the changed port.
            forced.put(BASE_URL, baseUrl);
        }
        environment.getPropertySources().addFirst(new MapPropertySource("wrapperCommandPort", forced));
    }

    private static boolean isFree(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.isBound();
        } catch (IOException e) {
            return false;
        }
    }
}
