package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.support.SpellingSuggester;
import java.lang.reflect.Parameter;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.util.unit.DataSize;

/** The keys under {@code wrapper}, taken from {@link WrapperProperties} so that a new setting needs no entry here. */
public final class KnownSettingKeys {

    public static final ConfigurationPropertyName WRAPPER = ConfigurationPropertyName.of("wrapper");
    public static final ConfigurationPropertyName PORT = ConfigurationPropertyName.of("server.port");
    public static final ConfigurationPropertyName DATABASES = ConfigurationPropertyName.of("wrapper.datasources");

    private static final Set<ConfigurationPropertyName> WHOLE_NUMBERS = settings().entrySet().stream()
            .filter(setting -> Set.of(int.class, Duration.class, DataSize.class).contains(setting.getValue()))
            .map(setting -> ConfigurationPropertyName.of(setting.getKey()))
            .collect(Collectors.toSet());

    /** Release 0.1.0 ignored these keys and their near misses, so such a miss only warns. */
    private static final Set<String> ADDED = Set.of(
            "affectsreadiness",
            "routes",
            "schedules",
            "health",
            "openapi",
            "docs",
            "endpoints",
            "compilerdirectives",
            "configprofile",
            "legacykeys",
            "login",
            "readvariables",
            "sharedwithpeers",
            "strict",
            "warmup",
            "transactions",
            "outbox",
            "outboxpoll",
            "createtables");

    /**
     * The first element of a name that is no key of its group.
     *
     * @param known the keys of that group, in camel case
     */
    record UnknownKey(int index, List<String> known) {}

    private KnownSettingKeys() {}

    static boolean takesWholeNumber(ConfigurationPropertyName name) {
        return WHOLE_NUMBERS.contains(name) || name.equals(PORT) || isPoolSize(name);
    }

    static boolean isPoolSize(ConfigurationPropertyName name) {
        return DATABASES.isAncestorOf(name) && name.getLastElement(Form.UNIFORM).equals("poolsize");
    }

    /** Each setting's full name and type. */
    public static Map<String, Class<?>> settings() {
        Map<String, Class<?>> settings = new LinkedHashMap<>();
        visit("wrapper", WrapperProperties.class, (key, setting) -> settings.put(key, setting.getType()));
        return settings;
    }

    /** The default of each setting that has one, as it is written. */
    public static Map<String, String> defaults() {
        Map<String, String> defaults = new LinkedHashMap<>();
        visit("wrapper", WrapperProperties.class, (key, setting) -> {
            DefaultValue given = setting.getAnnotation(DefaultValue.class);
            if (given != null && given.value().length > 0) {
                defaults.put(key, String.join(",", given.value()));
            }
        });
        return defaults;
    }

    private static void visit(String name, Class<?> group, BiConsumer<String, Parameter> visitor) {
        for (Parameter part : group.getDeclaredConstructors()[0].getParameters()) {
            String key = name + "." + DataObjectPropertyName.toDashedForm(part.getName());
            if (part.getType().isRecord()) {
                visit(key, part.getType(), visitor);
            } else {
                visitor.accept(key, part);
            }
        }
    }

    /** What is wrong with a key. A key that resembles no known one is taken to belong to the application. */
    static Optional<String> fault(ConfigurationPropertyName name) {
        if (PORT.isAncestorOf(name)) {
            return Optional.of("the port takes one value. Remove the object or list around it.");
        }
        if (!name.chop(1).equals(WRAPPER)) {
            return Optional.empty();
        }
        Class<?> type = WrapperProperties.class;
        for (int i = 1; i < name.getNumberOfElements(); i++) {
            if (type.isRecord() && name.isNumericIndex(i)) {
                return Optional.of(name.chop(i) + " is a group of settings. Write it as an object, not as a list.");
            }
            if (type == Map.class) {
                // The only map is that of the databases, and this element is the name of one.
                type = DatabaseSettings.class;
                continue;
            }
            if (type == List.class) {
                return name.isNumericIndex(i) && i == name.getNumberOfElements() - 1
                        ? Optional.empty()
                        : Optional.of(name.chop(i) + " takes a list of texts, such as [\"a\", \"b\"].");
            }
            if (!type.isRecord()) {
                return Optional.of(name.chop(i) + " takes one value. Remove the object or list around it.");
            }
            Map<String, RecordComponent> parts = parts(type);
            String word = name.getElement(i, Form.UNIFORM);
            RecordComponent part = parts.get(word);
            if (part == null) {
                return nearMiss(word, type, parts);
            }
            type = part.getType();
        }
        if (type == Map.class) {
            return Optional.of("this is a group of databases. Set a key inside one, such as \"orders.url\".");
        }
        return type.isRecord()
                ? Optional.of("this is a group of settings. Set a key inside it, such as \""
                        + type.getRecordComponents()[0].getName() + "\".")
                : Optional.empty();
    }

    /** For a name under {@code wrapper}. */
    static Optional<UnknownKey> unknownKey(ConfigurationPropertyName name) {
        Class<?> type = WrapperProperties.class;
        for (int i = 1; i < name.getNumberOfElements() && (type.isRecord() || type == Map.class); i++) {
            if (type == Map.class) {
                type = DatabaseSettings.class;
                continue;
            }
            String word = name.getElement(i, Form.UNIFORM);
            RecordComponent part = parts(type).get(word);
            if (part == null) {
                List<String> known = Stream.of(type.getRecordComponents())
                        .map(RecordComponent::getName)
                        .toList();
                boolean port = type == WrapperProperties.Service.class && word.equals("port");
                return port ? Optional.empty() : Optional.of(new UnknownKey(i, known));
            }
            type = part.getType();
        }
        return Optional.empty();
    }

    private static Optional<String> nearMiss(String word, Class<?> group, Map<String, RecordComponent> parts) {
        Map<String, String> spellings = new HashMap<>();
        parts.forEach((uniform, part) -> spellings.put(uniform, part.getName()));
        if (group == WrapperProperties.Service.class) {
            spellings.put("port", "port");
        }
        if (group == WrapperProperties.State.class) {
            // It is an added key here, and an old one in other groups.
            spellings.remove("url");
        }
        spellings.keySet().removeAll(ADDED);
        if (group == WrapperProperties.class) {
            // Release 0.1.0 had this word in other groups, but not here.
            spellings.remove("enabled");
        }
        return SpellingSuggester.of(word, spellings.keySet())
                .map(meant -> "unknown key. Did you mean \"" + spellings.get(meant) + "\"?");
    }

    private static Map<String, RecordComponent> parts(Class<?> group) {
        return Stream.of(group.getRecordComponents())
                .collect(Collectors.toMap(part -> part.getName().toLowerCase(Locale.ROOT), part -> part));
    }
}
