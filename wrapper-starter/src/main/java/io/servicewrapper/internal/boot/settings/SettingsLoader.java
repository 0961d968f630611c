package io.servicewrapper.internal.boot.settings;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.support.SetupException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.springframework.boot.EnvironmentPostProcessor;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Binder;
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

    public static final String PROFILE = "wrapper.config-profile";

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
        SettingsCheck.Findings findings = new SettingsCheck.Findings(problems, new ArrayList<>());
        MutablePropertySources sources = environment.getPropertySources();
        PropertySource<?> system = sources.get(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME);
        if (system == null) {
            system = new PropertySource.StubPropertySource(StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME);
            sources.addLast(system);
        }
        try {
            addFiles(environment, ConfigDirectory.of(environment, loader), system.getName(), problems);
        } catch (SetupException e) {
            problems.addAll(e.problems());
        }
        boolean readsCache = text(environment, "wrapper.cache.read-variables")
                .flatMap(BooleanSettings::parse)
                .orElse(false);
        sources.addAfter(
                system.getName(),
                EnvironmentVariables.from(system, readsCache ? CacheVariables.read(system, findings) : Map.of()));
        mapPort(sources, problems);
        DefaultProperties.apply(environment);
        sources.addLast(new SettingsCheck.FileProblems(findings));
        BooleanSettings.normalise(environment);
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

    /** Adds the files just below the variables, each above the one before it. */
    private static void addFiles(
            ConfigurableEnvironment environment, ConfigDirectory folder, String variables, List<String> problems) {
        MutablePropertySources sources = environment.getPropertySources();
        Consumer<PropertySource<?>> add = file -> sources.addAfter(variables, file);
        file(folder, "config.json", problems).ifPresent(add);
        // The local file may choose the profile, so it is added before the profiles' files, and again above them.
        Optional<PropertySource<?>> local = file(folder, ConfigDirectory.LOCAL, problems);
        local.ifPresent(add);
        List<String> profiles = profiles(environment);
        for (String profile : profiles) {
            String name = "config." + profile + ".json";
            int before = problems.size();
            Optional<PropertySource<?>> file =
                    profile.equals("local") ? Optional.empty() : file(folder, name, problems);
            file.ifPresent(add);
            if (file.isEmpty()
                    && problems.size() == before
                    && !List.of("local", "default").contains(profile)
                    && chosenProfile(environment).isPresent()) {
                problems.add(PROFILE + ": there is no " + name + ". Create it, or choose another profile.");
            }
        }
        local.ifPresent(add);
    }

    private static Optional<PropertySource<?>> file(ConfigDirectory folder, String name, List<String> problems) {
        try {
            return folder.read(name).map(bytes -> ConfigFilePropertySource.read(name, bytes, problems));
        } catch (SetupException e) {
            problems.addAll(e.problems());
            return Optional.empty();
        }
    }

    private static List<String> profiles(ConfigurableEnvironment environment) {
        String[] active = environment.getActiveProfiles();
        return chosenProfile(environment)
                .map(List::of)
                .orElse(List.of(active.length > 0 ? active : environment.getDefaultProfiles()));
    }

    /** The profile that {@code wrapper.config-profile} names, unless a Spring profile is active. */
    public static Optional<String> chosenProfile(ConfigurableEnvironment environment) {
        return environment.getActiveProfiles().length > 0 ? Optional.empty() : text(environment, PROFILE);
    }

    private static Optional<String> text(ConfigurableEnvironment environment, String key) {
        try {
            return Optional.ofNullable(
                            Binder.get(environment).bind(key, String.class).orElse(null))
                    .filter(value -> !value.isBlank());
        } catch (BindException e) {
            // The check of the settings reports it.
            return Optional.empty();
        }
    }
}
