package io.servicewrapper.internal.boot.settings;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.core.env.Environment;

/** Finds the value in force among the property sources, as it was written. A list comes whole from one source. */
public final class PropertySourceReader {

    private PropertySourceReader() {}

    /** The one value of that name, unless a stronger source has a list in its place, or a list without it. */
    public static Optional<ConfigurationProperty> effective(Environment environment, ConfigurationPropertyName name) {
        return strongest(environment, name).map(source -> source.getConfigurationProperty(name));
    }

    /** The one value of that name, or the items of its list. */
    public static List<ConfigurationProperty> values(Environment environment, ConfigurationPropertyName name) {
        return strongest(environment, name).map(source -> values(source, name)).orElse(List.of());
    }

    public static @Nullable Origin origin(ConfigurationProperty property) {
        return property.getOrigin() instanceof PropertySourceOrigin outer && outer.getOrigin() != null
                ? outer.getOrigin()
                : property.getOrigin();
    }

    /** The origin in words for a person. */
    public static String words(@Nullable Origin origin) {
        if (origin instanceof PropertySourceOrigin plain) {
            return switch (plain.getPropertySource().getName()) {
                case "commandLineArgs" -> "command line";
                case "systemProperties" -> "system property";
                case "wrapperDefaults" -> "from spring.application.name";
                default -> plain.getPropertySource().getName();
            };
        }
        return String.valueOf(origin);
    }

    private static Optional<ConfigurationPropertySource> strongest(
            Environment environment, ConfigurationPropertyName name) {
        ConfigurationPropertyName whole = name.chop(IntStream.range(1, name.getNumberOfElements())
                .filter(name::isNumericIndex)
                .findFirst()
                .orElse(name.getNumberOfElements()));
        return StreamSupport.stream(
                        ConfigurationPropertySources.get(environment).spliterator(), false)
                .filter(source -> source.getConfigurationProperty(name) != null
                        || !values(source, whole).isEmpty())
                .findFirst();
    }

    private static List<ConfigurationProperty> values(
            ConfigurationPropertySource source, ConfigurationPropertyName name) {
        ConfigurationProperty one = source.getConfigurationProperty(name);
        return one != null
                ? List.of(one)
                : Stream.iterate(0, i -> i + 1)
                        .map(i -> source.getConfigurationProperty(name.append("[" + i + "]")))
                        .takeWhile(Objects::nonNull)
                        .toList();
    }
}
