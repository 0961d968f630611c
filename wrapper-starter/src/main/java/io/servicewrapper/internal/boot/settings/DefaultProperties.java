package io.servicewrapper.internal.boot.settings;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.util.ClassUtils;

/** What the wrapper sets where the application has set nothing. */
final class DefaultProperties {

    private static final String NAME = "wrapperDefaults";
    private static final String IDS = " [%X{workflow_id} %X{step_id}]";

    private DefaultProperties() {}

    /** Adds the defaults, or takes them away if the wrapper is off. A test may turn the switch after they are loaded. */
    static void apply(ConfigurableEnvironment environment) {
        MutablePropertySources sources = environment.getPropertySources();
        if (!WrapperSwitch.isOn(environment)) {
            sources.remove(NAME);
        } else if (!sources.contains(NAME)) {
            sources.addLast(of(environment));
        }
    }

    private static MapPropertySource of(ConfigurableEnvironment environment) {
        Map<String, Object> values = new HashMap<>();
        values.put("wrapper.service.name", "${spring.application.name:}");
        values.put("management.endpoints.web.exposure.include", "health,prometheus,wrapper");
        values.put("management.endpoint.health.probes.enabled", "true");
        if (!isSet(environment, "spring.rabbitmq")) {
            // Boot's indicator would report on a broker at localhost that nobody uses.
            values.put("management.health.rabbit.enabled", "false");
        }
        if (!environment.containsProperty("LOG_LEVEL_PATTERN")) {
            // Use the level's pattern, because tracing already puts its ids in the correlation pattern.
            values.put("logging.pattern.level", levelPattern());
        }
        // Boot moves SpringApplication's default properties below this source, yet they are the application's own.
        values.keySet().removeIf(key -> isSet(environment, key));
        return new MapPropertySource(NAME, values);
    }

    private static String levelPattern() {
        return ClassUtils.isPresent("ch.qos.logback.classic.LoggerContext", null)
                ? "%5p%replace(" + IDS + "){' \\[ \\]', ''}"
                : "%5p%notEmpty{" + IDS + "}";
    }

    private static boolean isSet(ConfigurableEnvironment environment, String key) {
        ConfigurationPropertyName name = ConfigurationPropertyName.of(key);
        return StreamSupport.stream(
                        ConfigurationPropertySources.get(environment).spliterator(), false)
                .anyMatch(source -> source.getConfigurationProperty(name) != null
                        || source.containsDescendantOf(name) == ConfigurationPropertyState.PRESENT);
    }
}
