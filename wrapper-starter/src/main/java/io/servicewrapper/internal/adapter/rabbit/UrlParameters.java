package io.servicewrapper.internal.adapter.rabbit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.support.SetupException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.util.StringUtils;

/** The query of a RabbitMQ URL. Each parameter is taken by the code that honours it, and the rest are warned of. */
final class UrlParameters {

    private static final Logger log = LoggerFactory.getLogger(UrlParameters.class);

    private static final String SETTING = "wrapper.mq.url (RABBITMQ_URL): ";
    private static final Pattern PLAIN_NAME = Pattern.compile("[\\w.-]{1,40}");
    private static final Set<String> OF_TLS =
            Set.of("cacertfile", "certfile", "keyfile", "password", "verify", "server_name_indication");

    private final Map<String, List<String>> untaken = new LinkedHashMap<>();
    private final List<String> names;

    /** @throws IllegalArgumentException if a percent sign starts no escape. The message may quote a secret */
    UrlParameters(String query) {
        for (String pair : query.split("&", -1)) {
            if (!pair.isEmpty()) {
                String[] parts = pair.split("=", 2);
                untaken.computeIfAbsent(StringUtils.uriDecode(parts[0], UTF_8), name -> new ArrayList<>())
                        .add(parts.length == 1 ? "" : StringUtils.uriDecode(parts[1], UTF_8));
            }
        }
        names = List.copyOf(untaken.keySet());
    }

    List<String> takeAll(String name) {
        List<String> values = untaken.remove(name);
        return values == null ? List.of() : values;
    }

    @Nullable
    String take(String name) {
        List<String> values = takeAll(name).stream().distinct().toList();
        if (values.size() > 1) {
            throw invalid(name + " is given more than once. Keep one.");
        }
        if (values.contains("")) {
            throw invalid(name + " has no value. Give it one, or remove it.");
        }
        return values.isEmpty() ? null : values.get(0);
    }

    void warnOfUntaken() {
        int password = names.indexOf("password");
        for (String name : untaken.keySet()) {
            if (OF_TLS.contains(name)) {
                warn("the parameter " + name + " is ignored, because the connection has no TLS. Use amqps://");
            } else if (password >= 0 && names.indexOf(name) > password) {
                // It may be the rest of the password.
                warn("an unknown parameter after password is ignored. In a password, write & as %26");
            } else if (PLAIN_NAME.matcher(name).matches()) {
                warn("the parameter " + name + " is not supported, and is ignored");
            } else {
                warn("a parameter that is not written as name=value is ignored");
            }
        }
    }

    static void warn(String problem) {
        log.warn("{}{}", SETTING, problem);
    }

    static SetupException invalid(String problem) {
        return new SetupException(SETTING + problem);
    }
}
