package io.servicewrapper.internal.boot.settings;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.support.SetupException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginTrackedValue;
import org.springframework.core.Ordered;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.StandardEnvironment;

/** Puts the short variables and the config files below the environment, and the defaults below everything. */
public final class SettingsLoader implements EnvironmentPostProcessor, Ordered {

    private static final ConfigurationPropertyName SERVICE_PORT = ConfigurationPropertyName.of("wrapper.service.port");

    /** The application's own files come first, since they may name the folder and the profiles. */
    @Override
    public int getOrder() {
        return ConfigDataEnvironmentPostProcessor.ORDER + 1;
    }

    @Override
    public void postProcessEnvironment(ConfigurableEnvironment environment, SpringApplication application) {
        load(environment, application.getClassLoader());
    }

    public static void load(ConfigurableEnvironment environment, ClassLoader loader) {
        List<String> problems = new ArrayList<>();
        List<PropertySource<?>> files = files(environment, loader, problems);
        MutablePropertySources sources = environment.getPropertySources();
        PropertySource<?> system = sources.get(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME);
        if (system == null) {
            system = new PropertySource.StubPropertySource(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME);
            sources.addLast(system);
        }
        for (PropertySource<?> file : files) {
            sources.addAfter(system.getName(), file);
        }
        sources.addAfter(system.getName(), EnvironmentVariables.from(system));
        mapPort(sources, problems);
        sources.addLast(DefaultProperties.of(environment));
        sources.addLast(new SettingsCheck.FileProblems(problems));
    }

    /** {@code wrapper.service.port} stands for {@code server.port}, with the strength of the source that has it. */
    private static void mapPort(MutablePropertySources sources, List<String> problems) {
        for (PropertySource<?> source : sources) {
            ConfigurationPropertySource properties = ConfigurationPropertySource.from(source);
            ConfigurationProperty port = properties == null ? null : properties.getConfigurationProperty(SERVICE_PORT);
            // Kubernetes sets both variables in every pod beside a Service that is named "wrapper".
            if (properties == null || port == null || source.containsProperty("WRAPPER_SERVICE_HOST")) {
                continue;
            }
            Origin origin = PropertySourceReader.origin(port);
            ConfigurationProperty boots = properties.getConfigurationProperty(KnownSettingKeys.PORT);
            if (boots != null
                    && !boots.getValue().toString().equals(port.getValue().toString())) {
                problems.add(SERVICE_PORT + " (" + PropertySourceReader.words(origin)
                        + "): server.port gives the same setting another value. Keep one of the two.");
            }
            Object value = requireNonNull(OriginTrackedValue.of(port.getValue(), origin));
            sources.addAfter(
                    source.getName(),
                    new OriginTrackedMapPropertySource(
                            "wrapperPort:" + source.getName(), Map.of(KnownSettingKeys.PORT.toString(), value), true));
        }
    }

    /** The files that exist, the weakest first. */
    private static List<PropertySource<?>> files(
            ConfigurableEnvironment environment, ClassLoader loader, List<String> problems) {
        ConfigDirectory folder;
        try {
            folder = ConfigDirectory.of(environment, loader);
        } catch (SetupException e) {
            problems.addAll(e.problems());
            return List.of();
        }
        List<PropertySource<?>> files = new ArrayList<>();
        for (String name : names(environment)) {
            try {
                folder.read(name).ifPresent(bytes -> files.add(ConfigFilePropertySource.read(name, bytes, problems)));
            } catch (SetupException e) {
                problems.addAll(e.problems());
            }
        }
        return files;
    }

    private static List<String> names(ConfigurableEnvironment environment) {
        String[] active = environment.getActiveProfiles();
        List<String> names = new ArrayList<>(List.of("config.json"));
        for (String profile : active.length > 0 ? active : environment.getDefaultProfiles()) {
            if (!profile.equals("local")) {
                names.add("config." + profile + ".json");
            }
        }
        names.add(ConfigDirectory.LOCAL);
        return names;
    }
}
