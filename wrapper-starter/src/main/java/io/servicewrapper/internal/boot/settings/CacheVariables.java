package io.servicewrapper.internal.boot.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.net.URLEncoder;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.core.env.PropertySource;

/**
 * The variables that Node.js services set their cache up with. Applications and Kubernetes set the same names for their
 * own use, so they count only with {@code wrapper.cache.read-variables}.
 */
final class CacheVariables {

    private static final Pattern HOST = Pattern.compile("[\\w.-]+|\\[[\\p{XDigit}:.]+]");
    /** Beside a Service that is named "redis", Kubernetes sets REDIS_PORT to a whole address. */
    private static final Pattern PORT = Pattern.compile("(?:tcp://.*:)?([1-9]\\d{0,4})");

    private final PropertySource<?> variables;
    private final SettingsCheck.Findings findings;
    private final Map<String, Object> values = new HashMap<>();

    private CacheVariables(PropertySource<?> variables, SettingsCheck.Findings findings) {
        this.variables = variables;
        this.findings = findings;
    }

    /** The settings that the variables stand for. */
    static Map<String, Object> read(PropertySource<?> variables, SettingsCheck.Findings findings) {
        CacheVariables reader = new CacheVariables(variables, findings);
        reader.readTtl();
        if (reader.get("REDIS_URL").isEmpty()) {
            reader.readAddress();
        } else {
            reader.warnOfIgnored("REDIS_URL gives the whole address", "REDIS_HOST", "REDIS_PORT", "REDIS_PASSWORD");
        }
        return reader.values;
    }

    private void warnOfIgnored(String advice, String... names) {
        Stream.of(names)
                .filter(name -> !get(name).isEmpty())
                .forEach(name ->
                        findings.warnings().add("Environment variable " + name + ": is ignored. " + advice + "."));
    }

    private void readTtl() {
        String seconds = get("CACHE_TTL");
        if (seconds.matches("\\d{1,8}")) {
            put("wrapper.cache.ttl", seconds + "s", "CACHE_TTL");
        } else if (!seconds.isEmpty()) {
            refuse("CACHE_TTL", "a whole number of seconds, of at most eight digits");
        }
    }

    private void readAddress() {
        String host = get("REDIS_HOST").replaceFirst("^([\\p{XDigit}.]*:[\\p{XDigit}.]*:[\\p{XDigit}:.]*)$", "[$1]");
        String password = get("REDIS_PASSWORD");
        if (host.isEmpty()) {
            warnOfIgnored("Set REDIS_HOST too, or remove it", "REDIS_PORT", "REDIS_PASSWORD");
            return;
        }
        if (!HOST.matcher(host).matches()) {
            refuse("REDIS_HOST", "a host's name or address, with no port");
        }
        Matcher port = PORT.matcher(get("REDIS_PORT").isEmpty() ? "6379" : get("REDIS_PORT"));
        if (!port.matches() || Integer.parseInt(port.group(1)) > 65_535) {
            refuse("REDIS_PORT", "a whole number from 1 to 65535");
            return;
        }
        String login = password.isEmpty()
                ? ""
                : ":" + URLEncoder.encode(password, UTF_8).replace("+", "%20") + "@";
        put("wrapper.redis.url", "redis://" + login + host + ":" + port.group(1), "REDIS_HOST");
    }

    private String get(String name) {
        return variables.getProperty(name) instanceof String value ? value.strip() : "";
    }

    private void put(String setting, String value, String variable) {
        SettingOrigin origin = new SettingOrigin("Environment variable " + variable);
        values.put(setting, requireNonNull(OriginTrackedValue.of(value, origin)));
    }

    private void refuse(String variable, String expected) {
        findings.problems()
                .add("Environment variable " + variable + ": not a valid value. Set it to " + expected + ".");
    }
}
