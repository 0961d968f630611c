package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.boot.settings.BooleanSettings;
import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.ConfigFilePropertySource;
import io.servicewrapper.internal.boot.settings.KnownSettingKeys;
import io.servicewrapper.internal.boot.settings.SettingsCheck;
import io.servicewrapper.internal.support.FileTextDecoder;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.StringNode;

/** Changes {@code config.local.json}. A change is checked first, and then made whole or not at all. */
public final class LocalConfigEditor {

    private static final String NAME = ConfigDirectory.LOCAL;

    private final ConfigurableEnvironment environment;
    private final ConfigDirectory folder;

    public LocalConfigEditor(ConfigurableEnvironment environment, ClassLoader loader) {
        this.environment = environment;
        this.folder = ConfigDirectory.of(environment, loader);
    }

    public Path file() {
        return folder.directory().resolve(NAME);
    }

    /** Throws {@link SetupException} for a key or a value that start-up would refuse or ignore. */
    public void set(String key, String value) {
        ConfigurationPropertyName name = SettingsView.name(key);
        if (!key.matches("[\\w-]+(\\.[\\w-]+)+") || name.getNumberOfElements() != key.split("\\.", -1).length) {
            throw unknown(key);
        }
        if (name.equals(SettingsView.name("wrapper.config-dir"))
                || key.startsWith("spring.profiles.")
                || key.startsWith("spring.config.")) {
            throw new SetupException(key + " is needed before " + NAME
                    + " is read. Set it on the command line, in the environment or in application.yml.");
        }
        Map.Entry<String, Class<?>> known = KnownSettingKeys.settings().entrySet().stream()
                .filter(each -> each.getValue() != Map.class
                        && SettingsView.name(each.getKey()).equals(name))
                .findFirst()
                .orElse(null);
        boolean datasource = key.matches("wrapper\\.datasources\\.[^.]+\\.(url|username|password|pool-?[sS]ize)");
        if (known == null
                && !datasource
                && (key.startsWith("wrapper.") || !SettingsView.hint(key).isEmpty())) {
            throw unknown(key);
        }
        String path = known == null ? key : pathInFile(known.getKey());
        boolean port = key.equals("server.port");
        JsonNode typed = typed(value, port ? int.class : known == null ? String.class : known.getValue());
        change(key, text -> {
            String changed = text.with(key, port ? "service.port" : path, typed);
            List<String> problems = new ArrayList<>(problems(changed));
            problems.removeAll(problems(text.without(key)));
            if (!problems.isEmpty()) {
                problems.add("Nothing was changed.");
                throw new SetupException(problems);
            }
            return changed;
        });
    }

    /** Returns whether the file had the key. */
    public boolean unset(String key) {
        String text = read();
        if (new ConfigTextEditor(text).without(key).equals(text)) {
            return false;
        }
        change(key, current -> current.without(key));
        return true;
    }

    private static SetupException unknown(String key) {
        return new SetupException("\"" + key + "\" is not a setting." + SettingsView.hint(key)
                + " Give one whole key, such as wrapper.mq.prefetch.");
    }

    /** Where a config file has a known setting. */
    static String pathInFile(String key) {
        return Pattern.compile("-(\\w)")
                .matcher(key)
                .replaceAll(dash -> dash.group(1).toUpperCase(Locale.ROOT))
                .replaceFirst("^wrapper\\.(?=service\\.)", "");
    }

    static JsonNode typed(String value, Class<?> type) {
        if (type == boolean.class && BooleanSettings.parse(value).isPresent()) {
            return BooleanNode.valueOf(BooleanSettings.parse(value).get());
        }
        if (type == List.class) {
            return Json.MAPPER.valueToTree(Stream.of(value.split(",", -1))
                    .map(String::strip)
                    .filter(item -> !item.isEmpty())
                    .toList());
        }
        boolean literal = type != String.class && value.matches("true|false|-?(0|[1-9]\\d{0,17})(\\.\\d{1,17})?");
        return literal ? Json.read(value) : StringNode.valueOf(value);
    }

    /** The problems if this were the file, and the strongest source, so that no other hides a wrong value in it. */
    private List<String> problems(String text) {
        List<String> problems = new ArrayList<>();
        ConfigurableEnvironment trial = new AbstractEnvironment() {};
        PropertySource<?> file = ConfigFilePropertySource.read(NAME, text.getBytes(UTF_8), problems);
        trial.getPropertySources().addFirst(file);
        environment.getPropertySources().stream()
                .filter(source -> !source.getName().equals(file.getName())
                        && !ConfigurationPropertySources.isAttachedConfigurationPropertySource(source))
                .forEach(trial.getPropertySources()::addLast);
        ConfigurationPropertySources.attach(trial);
        problems.addAll(SettingsCheck.problems(trial));
        return problems;
    }

    private String read() {
        byte[] bytes = folder.read(NAME).orElseGet(() -> "{}\n".getBytes(UTF_8));
        // A file that cannot be understood is refused, since any change to it might lose something.
        ConfigFilePropertySource.read(NAME, bytes, new ArrayList<>());
        return FileTextDecoder.decode(NAME, bytes);
    }

    private void change(String key, Function<ConfigTextEditor, String> edit) {
        Supplier<String> edited = () -> {
            ConfigTextEditor text = new ConfigTextEditor(read());
            if (text.isGroup(key)) {
                throw new SetupException(key + " is a group of settings in " + NAME + ". Name one of them.");
            }
            return edit.apply(text);
        };
        // A change that is refused must not even make the folder.
        var unused = edited.get();
        AtomicFileWriter.replace(file(), edited);
    }
}
