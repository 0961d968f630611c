package io.servicewrapper.internal.boot.settings;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.core.env.PropertySource;

/** The short environment variables that Node.js services read too. */
public final class EnvironmentVariables {

    public static final String SOURCE = "wrapperVariables";

    /** Of several variables for one setting, the first that is not blank counts. */
    private static final Map<String, List<String>> BY_SETTING = Map.of(
            "wrapper.mq.url",
            List.of("RABBITMQ_URL", "AMQP_URL"),
            "wrapper.storage.url",
            List.of("STORAGE_URL", "MINIO_URL"),
            "wrapper.storage.access-key",
            List.of("MINIO_ACCESS_KEY"),
            "wrapper.storage.secret-key",
            List.of("MINIO_SECRET_KEY"),
            "wrapper.redis.url",
            List.of("REDIS_URL"),
            "wrapper.workflow.timeout",
            List.of("WORKFLOW_TIMEOUT"),
            "wrapper.retry.max-attempts",
            List.of("MAX_RETRIES"));

    private EnvironmentVariables() {}

    static PropertySource<?> from(PropertySource<?> environment, Map<String, Object> further) {
        Map<String, Object> values = new HashMap<>(further);
        BY_SETTING.forEach((setting, names) -> {
            for (String name : names) {
                if (environment.getProperty(name) instanceof String value && !value.isBlank()) {
                    SettingOrigin place = new SettingOrigin("Environment variable " + name);
                    // An env file saved with CRLF leaves a carriage return at the end.
                    values.putIfAbsent(setting, requireNonNull(OriginTrackedValue.of(value.strip(), place)));
                }
            }
        });
        return new OriginTrackedMapPropertySource(SOURCE, values, true);
    }
}
