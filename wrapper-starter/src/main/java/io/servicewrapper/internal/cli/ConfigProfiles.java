package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.SettingsLoader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.context.config.ConfigDataEnvironmentPostProcessor;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;
import org.springframework.core.io.DefaultResourceLoader;

/** The profiles of a service, and the settings as each would make them. */
public final class ConfigProfiles {

    private static final Pattern FILE = Pattern.compile("config\\.(?!local\\.json)(.+)\\.json");
    /** The sources that no profile changes, the strongest first. */
    private static final List<String> FIXED = List.of(
            "commandLineArgs", "spring.application.json", "systemProperties", "systemEnvironment", "defaultProperties");

    private final ConfigurableEnvironment environment;
    private final ClassLoader loader;

    public ConfigProfiles(ConfigurableEnvironment environment, ClassLoader loader) {
        this.environment = environment;
        this.loader = loader;
    }

    public List<String> active() {
        return SettingsLoader.chosenProfile(environment)
                .filter(name -> !name.equals("default"))
                .map(List::of)
                .orElse(List.of(environment.getActiveProfiles()));
    }

    /** Those that have a config file, by name. */
    public List<String> withFiles() {
        return ConfigDirectory.of(environment, loader).names().stream()
                .map(FILE::matcher)
                .filter(Matcher::matches)
                .map(file -> file.group(1))
                .sorted()
                .toList();
    }

    /**
     * The settings if only this profile were active.
     *
     * @throws SetupException if no file has anything for it
     */
    public SettingsView view(String profile) {
        ConfigurableEnvironment with = load(profile);
        if (!profile.equals("default") && sources(load("default")).containsAll(sources(with))) {
            throw new SetupException("No file has settings for the profile \"" + profile + "\"."
                    + SpellingSuggester.hint(profile, withFiles()) + " \"config profiles\" lists those that have.");
        }
        return new SettingsView(with);
    }

    private ConfigurableEnvironment load(String profile) {
        ConfigurableEnvironment fresh = new AbstractEnvironment() {};
        MutablePropertySources sources = fresh.getPropertySources();
        sources.addFirst(new MapPropertySource("profile", Map.of("spring.profiles.active", profile)));
        FIXED.stream()
                .flatMap(name ->
                        Stream.ofNullable(environment.getPropertySources().get(name)))
                .forEach(sources::addLast);
        ConfigurationPropertySources.attach(fresh);
        try {
            ConfigDataEnvironmentPostProcessor.applyTo(fresh, new DefaultResourceLoader(loader), null);
        } catch (RuntimeException e) {
            throw new SetupException("The application's files cannot be loaded for the profile \"" + profile + "\": "
                    + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        }
        SettingsLoader.load(fresh, loader);
        return fresh;
    }

    private static List<String> sources(ConfigurableEnvironment environment) {
        return environment.getPropertySources().stream()
                .map(PropertySource::getName)
                .toList();
    }
}
