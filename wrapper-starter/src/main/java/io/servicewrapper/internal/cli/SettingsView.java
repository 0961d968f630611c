package io.servicewrapper.internal.cli;

import static io.servicewrapper.internal.support.SpellingSuggester.letters;
import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.boot.settings.ConfigFilePropertySource;
import io.servicewrapper.internal.boot.settings.EnvironmentVariables;
import io.servicewrapper.internal.boot.settings.KnownSettingKeys;
import io.servicewrapper.internal.boot.settings.PropertySourceReader;
import io.servicewrapper.internal.boot.settings.SettingOrigin;
import io.servicewrapper.internal.boot.settings.SettingsCheck;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.boot.origin.SystemEnvironmentOrigin;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** The settings in force and where each comes from. It reads the sources themselves, so wrong values do not stop it. */
public final class SettingsView {

    private static final ConfigurationPropertyName RABBIT = ConfigurationPropertyName.of("spring.rabbitmq");

    /** One setting. Its value is safe to print. */
    public record Setting(String key, String value, String origin) {}

    private final ConfigurableEnvironment environment;
    private final Map<ConfigurationPropertyName, String> defaults = new LinkedHashMap<>();

    public SettingsView(ConfigurableEnvironment environment) {
        this.environment = environment;
        KnownSettingKeys.defaults().forEach((key, value) -> defaults.put(ConfigurationPropertyName.of(key), value));
    }

    /** A key as Spring names it, from that name, from its path in config.json, or from its part below {@code wrapper}. */
    public static String fullKey(String given) {
        String key = ConfigFilePropertySource.propertyName(given);
        ConfigurationPropertyName below = name("wrapper." + key);
        boolean ours = KnownSettingKeys.DATABASES.isAncestorOf(below)
                || KnownSettingKeys.settings().keySet().stream()
                        .map(ConfigurationPropertyName::of)
                        .anyMatch(known -> known.equals(below) || below.isAncestorOf(known));
        return ours && !key.isEmpty() ? "wrapper." + key : key;
    }

    /** A sentence that names the setting that a key narrowly misses, or nothing. */
    public static String hint(String key) {
        Map<String, String> byLetters = new HashMap<>();
        KnownSettingKeys.settings().keySet().forEach(known -> byLetters.put(letters(known), known));
        return SpellingSuggester.of(letters(key), byLetters.keySet())
                .or(() -> SpellingSuggester.of(letters("wrapper." + key), byLetters.keySet()))
                .map(meant -> SpellingSuggester.didYouMean(requireNonNull(byLetters.get(meant))))
                .orElse("");
    }

    /** The wrapper's settings that have a value, the port, Boot's broker settings and all else in the config files. */
    public List<Setting> all() {
        return names().stream().flatMap(name -> setting(name).stream()).toList();
    }

    /** That setting, which may be any Spring property. */
    public Optional<Setting> get(String key) {
        return name(key).isEmpty() ? Optional.empty() : setting(name(key));
    }

    public List<Setting> below(String key) {
        return names().stream()
                .filter(name(key)::isAncestorOf)
                .flatMap(each -> setting(each).stream())
                .toList();
    }

    /** That setting, if a source that is stronger than the config files has it. */
    public Optional<Setting> overriding(String key) {
        for (PropertySource<?> source : environment.getPropertySources()) {
            ConfigurationPropertySource properties = ConfigurationPropertySource.from(source);
            if (properties != null && properties.getConfigurationProperty(name(key)) != null) {
                return get(key);
            }
            if (source.getName().equals(EnvironmentVariables.SOURCE)) {
                break;
            }
        }
        return Optional.empty();
    }

    /** The keys whose values differ, even if both are masked. */
    public List<String> differences(SettingsView other) {
        return Stream.concat(names().stream(), other.names().stream())
                .distinct()
                .filter(name -> !secretValue(name).equals(other.secretValue(name)))
                .map(ConfigurationPropertyName::toString)
                .sorted()
                .toList();
    }

    /** What would stop start-up. */
    public List<String> problems() {
        return SettingsCheck.problems(environment);
    }

    static ConfigurationPropertyName name(String key) {
        return ConfigurationPropertyName.adapt(key, '.');
    }

    private List<ConfigurationPropertyName> names() {
        Set<ConfigurationPropertyName> names = new LinkedHashSet<>();
        KnownSettingKeys.settings().keySet().forEach(key -> names.add(ConfigurationPropertyName.of(key)));
        names.add(KnownSettingKeys.PORT);
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source instanceof IterableConfigurationPropertySource listed) {
                Object underlying = source.getUnderlyingSource();
                boolean file = underlying instanceof PropertySource<?> named
                        && named.getName().startsWith(ConfigFilePropertySource.SOURCE);
                // A variable's name does not show where one key ends and the next begins, so it would be listed twice.
                ConfigurationPropertyName ours = underlying instanceof SystemEnvironmentPropertySource
                        ? KnownSettingKeys.DATABASES
                        : KnownSettingKeys.WRAPPER;
                listed.stream()
                        .filter(name -> file || ours.isAncestorOf(name) || RABBIT.isAncestorOf(name))
                        .map(SettingsView::wholeList)
                        .forEach(names::add);
            }
        }
        return names.stream()
                .sorted(Comparator.comparing(ConfigurationPropertyName::toString))
                .toList();
    }

    private static ConfigurationPropertyName wholeList(ConfigurationPropertyName name) {
        int last = name.getNumberOfElements() - 1;
        return last > 0 && name.isNumericIndex(last) ? name.chop(last) : name;
    }

    private Optional<Setting> setting(ConfigurationPropertyName name) {
        String key = name.toString();
        String origin = PropertySourceReader.values(environment, name).stream()
                .map(SettingsView::origin)
                .findFirst()
                .orElse("default");
        // A switch is no secret, even if its name ends as that of one does.
        String maskedAs = boolean.class.equals(KnownSettingKeys.settings().get(key)) ? "" : key;
        return value(name, written -> SecretMasker.shown(maskedAs, written, environment))
                .map(value -> new Setting(key, value, origin));
    }

    private Optional<String> secretValue(ConfigurationPropertyName name) {
        try {
            return value(name, environment::resolvePlaceholders);
        } catch (IllegalArgumentException circular) {
            return value(name, UnaryOperator.identity());
        }
    }

    /** A list is given as {@code config set} takes it, with commas between its items. */
    private Optional<String> value(ConfigurationPropertyName name, UnaryOperator<String> fill) {
        List<ConfigurationProperty> written = PropertySourceReader.values(environment, name);
        return written.isEmpty()
                ? Optional.ofNullable(defaults.get(name))
                : Optional.of(written.stream()
                        .map(each -> fill.apply(each.getValue().toString()))
                        .collect(Collectors.joining(",")));
    }

    private static String origin(ConfigurationProperty property) {
        Origin origin = PropertySourceReader.origin(property);
        if (origin instanceof SettingOrigin place) {
            return place.words().split(", ", 2)[0].replace("Environment variable", "variable");
        }
        if (origin instanceof SystemEnvironmentOrigin variable) {
            return "variable " + variable.getProperty();
        }
        if (origin instanceof TextResourceOrigin text && text.getResource() != null && text.getLocation() != null) {
            return text.getResource().getFilename() + ":" + (text.getLocation().getLine() + 1);
        }
        return origin instanceof PropertySourceOrigin plain
                        && plain.getPropertySource().getName().equals("wrapperDefaults")
                ? "default"
                : PropertySourceReader.words(origin);
    }
}
