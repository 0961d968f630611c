package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.origin.Origin;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.ClassUtils;

/** Finds all that is wrong with the settings, whichever source they come from. */
public final class SettingsCheck {

    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([^${}:]+)}");

    private final ConfigurableEnvironment environment;
    private final Binder binder;
    private final Set<String> problems = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    /** What stops start-up, and what is only not honoured. */
    record Findings(List<String> problems, List<String> warnings) {}

    private SettingsCheck(ConfigurableEnvironment environment) {
        this.environment = environment;
        this.binder = Binder.get(environment);
    }

    /** Checks at the last moment before beans are made, when a test's dynamic properties are in place too. */
    static final class Listener implements ApplicationListener<ApplicationPreparedEvent> {

        @Override
        public void onApplicationEvent(ApplicationPreparedEvent event) {
            ConfigurableEnvironment environment = event.getApplicationContext().getEnvironment();
            DefaultProperties.apply(environment);
            WrapperSwitch.checkAgainstBuild(event.getApplicationContext());
            if (!WrapperSwitch.isOn(environment)) {
                return;
            }
            BooleanSettings.normalise(environment);
            List<String> problems = problems(environment);
            if (!problems.isEmpty()) {
                throw new SetupException(problems);
            }
        }
    }

    /** Carries the faults found while loading, so that they are reported with the others and once logging works. */
    static final class FileProblems extends PropertySource<Findings> {

        FileProblems(Findings findings) {
            super("wrapperFileProblems", findings);
        }

        @Override
        public @Nullable Object getProperty(String name) {
            return null;
        }
    }

    public static List<String> problems(ConfigurableEnvironment environment) {
        SettingsCheck check = ofKeys(environment);
        KnownSettingKeys.settings().forEach((key, type) -> check.value(ConfigurationPropertyName.of(key), type));
        check.value(KnownSettingKeys.PORT, int.class);
        check.contradictions();
        check.gatewayIsThere();
        return List.copyOf(check.problems);
    }

    /** The keys and variables that are ignored. */
    public static List<String> warnings(ConfigurableEnvironment environment) {
        return List.copyOf(ofKeys(environment).warnings);
    }

    private static SettingsCheck ofKeys(ConfigurableEnvironment environment) {
        SettingsCheck check = new SettingsCheck(environment);
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof FileProblems found) {
                check.problems.addAll(found.getSource().problems());
                check.warnings.addAll(found.getSource().warnings());
            }
        }
        ConfigurationPropertySources.get(environment).forEach(check::keys);
        return check;
    }

    private void keys(ConfigurationPropertySource source) {
        // A variable's name does not show where one key ends and the next begins.
        if (!(source instanceof IterableConfigurationPropertySource names)
                || source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource) {
            return;
        }
        for (ConfigurationPropertyName name : names) {
            ConfigurationProperty property = source.getConfigurationProperty(name);
            if (property != null) {
                UnknownSettingWarning.of(name, property).ifPresent(warnings::add);
            }
            if (property == null || property.getValue().toString().isEmpty()) {
                continue;
            }
            boolean ours = PropertySourceReader.origin(property) instanceof SettingOrigin;
            if (ours || KnownSettingKeys.WRAPPER.isAncestorOf(name)) {
                KnownSettingKeys.fault(name).ifPresent(fault -> report(property, fault));
            }
            if (KnownSettingKeys.isPoolSize(name)) {
                value(name, int.class);
            }
            if (ours || KnownSettingKeys.DATABASES.isAncestorOf(name)) {
                effective(name).ifPresent(this::resolves);
            }
        }
    }

    private void value(ConfigurationPropertyName name, Class<?> type) {
        List<ConfigurationProperty> written = type == List.class
                ? PropertySourceReader.values(environment, name)
                : effective(name).stream().toList();
        if (!written.stream().allMatch(this::resolves)
                || written.stream()
                        .allMatch(each -> environment
                                .resolvePlaceholders(each.getValue().toString())
                                .isEmpty())) {
            return;
        }
        if (type == boolean.class
                && bound(name, String.class).flatMap(BooleanSettings::parse).isPresent()) {
            return;
        }
        SettingValueRules.Rule rule = SettingValueRules.of(name.toString(), type);
        if (bound(name, type).filter(rule.test()).isEmpty()) {
            report(written.get(0), "not a valid value. Set it to " + rule.expected() + ".");
        }
    }

    private void contradictions() {
        Duration delay = bound("wrapper.retry.delay", Duration.class).orElse(Duration.ZERO);
        Duration longest = bound("wrapper.retry.max-delay", Duration.class)
                .orElse(Duration.ofMillis(RetryPolicy.DEFAULTS.maxDelayMillis()));
        if (delay.compareTo(longest) > 0) {
            effective(ConfigurationPropertyName.of("wrapper.retry.delay"))
                    .ifPresent(property -> report(
                            property, "the delay is longer than wrapper.retry.max-delay. Raise that, or lower this."));
        }
    }

    private void gatewayIsThere() {
        if (bound("wrapper.gateway.enabled", Boolean.class).orElse(false)
                && !ClassUtils.isPresent("io.servicewrapper.internal.gateway.GatewayAutoConfiguration", null)) {
            problems.add("wrapper.gateway.enabled: add the dependency io.servicewrapper:wrapper-gateway.");
        }
    }

    private boolean resolves(ConfigurationProperty property) {
        String text = property.getValue().toString();
        try {
            environment.resolveRequiredPlaceholders(text);
            return true;
        } catch (IllegalArgumentException e) {
            // Spring stops at the first missing variable, so each is tried on its own.
            List<String> missing = PLACEHOLDER
                    .matcher(text)
                    .results()
                    .map(match -> match.group(1))
                    .filter(name -> !environment.containsProperty(name))
                    .toList();
            missing.forEach(name -> report(
                    property,
                    "the variable " + name + " is not set. Set it, or give a default as in ${" + name + ":value}."));
            if (missing.isEmpty()) {
                report(
                        property,
                        "a ${...} in it leads to itself or to a variable that is not set. Give it a plain value.");
            }
            return false;
        }
    }

    private <T> Optional<T> bound(String key, Class<T> type) {
        return bound(ConfigurationPropertyName.of(key), type);
    }

    private <T> Optional<T> bound(ConfigurationPropertyName name, Class<T> type) {
        try {
            return Optional.ofNullable(binder.bind(name, Bindable.of(type)).orElse(null));
        } catch (BindException e) {
            return Optional.empty();
        }
    }

    private Optional<ConfigurationProperty> effective(ConfigurationPropertyName name) {
        return PropertySourceReader.effective(environment, name);
    }

    private void report(ConfigurationProperty property, String fault) {
        Origin origin = PropertySourceReader.origin(property);
        String place = origin instanceof SettingOrigin
                ? origin.toString()
                : property.getName() + " (" + PropertySourceReader.words(origin) + ")";
        problems.add(place + ": " + fault);
    }
}
