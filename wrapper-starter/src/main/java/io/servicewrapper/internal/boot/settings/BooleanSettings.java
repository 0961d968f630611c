package io.servicewrapper.internal.boot.settings;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;

/** Rewrites the other words for a switch as {@code true} or {@code false}, which Spring's conditions need too. */
public final class BooleanSettings {

    private static final List<ConfigurationPropertyName> NAMES = KnownSettingKeys.settings().entrySet().stream()
            .filter(setting -> setting.getValue() == boolean.class)
            .map(setting -> ConfigurationPropertyName.of(setting.getKey()))
            .toList();

    private BooleanSettings() {}

    /** What a word means, if it is one for a switch. */
    public static Optional<Boolean> parse(String word) {
        return switch (word.strip().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "y", "on", "1" -> Optional.of(true);
            case "false", "no", "n", "off", "0" -> Optional.of(false);
            default -> Optional.empty();
        };
    }

    /** Puts the plain words just above each source that has others, so that they keep its strength and origin. */
    static void normalise(ConfigurableEnvironment environment) {
        for (PropertySource<?> source : environment.getPropertySources()) {
            ConfigurationPropertySource properties = ConfigurationPropertySource.from(source);
            Map<String, Object> plain = new HashMap<>();
            for (ConfigurationPropertyName name : NAMES) {
                ConfigurationProperty given = properties == null ? null : properties.getConfigurationProperty(name);
                if (given != null) {
                    String word = filled(given, environment);
                    parse(word)
                            .map(String::valueOf)
                            .filter(meant -> !meant.equals(word))
                            .ifPresent(meant -> plain.put(
                                    name.toString(),
                                    requireNonNull(OriginTrackedValue.of(meant, PropertySourceReader.origin(given)))));
                }
            }
            if (!plain.isEmpty()) {
                environment
                        .getPropertySources()
                        .addBefore(
                                source.getName(),
                                new OriginTrackedMapPropertySource("wrapperSwitches:" + source.getName(), plain, true));
            }
        }
    }

    private static String filled(ConfigurationProperty property, ConfigurableEnvironment environment) {
        try {
            return environment.resolvePlaceholders(property.getValue().toString());
        } catch (IllegalArgumentException circular) {
            // The check of the settings reports it.
            return "";
        }
    }
}
