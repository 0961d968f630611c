package io.servicewrapper.internal.boot.settings;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SetupException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.boot.origin.OriginTrackedValue;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** One {@code config*.json} as a property source. Placeholders stay in it, for Spring to fill when they are read. */
public final class ConfigFilePropertySource {

    /** How the name of each such source starts. */
    public static final String SOURCE = "conn-config/";

    private static final List<String> ROOTS = List.of("service", "wrapper");
    private static final Pattern PORT = Pattern.compile("(?i)(wrapper\\.)?service\\.port(?=$|[.\\[])");

    private final String name;
    private final List<String> problems;
    private final Map<String, Object> values = new LinkedHashMap<>();
    private final Map<ConfigurationPropertyName, OriginTrackedValue> seen = new HashMap<>();

    private ConfigFilePropertySource(String name, List<String> problems) {
        this.name = name;
        this.problems = problems;
    }

    /** Reads a file, and adds what is wrong with its keys to {@code problems}. */
    public static OriginTrackedMapPropertySource read(String name, byte[] bytes, List<String> problems) {
        JsonNode root = JsonFileReader.read(name, bytes);
        if (!root.isObject()) {
            throw new SetupException(name + ": the file holds " + Json.kind(root)
                    + ". Write an object, such as {\"service\": {\"name\": \"orders\"}}.");
        }
        List<DocumentFault> faults = new ArrayList<>();
        new JsonObjectReader(root, "", faults).refuseNearMisses(ROOTS);
        faults.forEach(fault -> problems.add(name + ", " + fault));
        ConfigFilePropertySource file = new ConfigFilePropertySource(name, problems);
        for (Map.Entry<String, JsonNode> field :
                Json.shallowCopy(root).without(JsonFileReader.SCHEMA_KEY).properties()) {

            file.flatten(field.getKey(), field.getValue());
        }
        return new OriginTrackedMapPropertySource(SOURCE + name, file.values, true);
    }

    private void flatten(String path, JsonNode value) {
        if (value.isObject()) {
            value.properties().forEach(field -> flatten(path + "." + field.getKey(), field.getValue()));
        } else if (value.isArray() && value.isEmpty()) {
            putEmptyList(path);
        } else if (value.isArray()) {
            for (int i = 0; i < value.size(); i++) {
                flatten(path + "[" + i + "]", value.get(i));
            }
        } else if (!value.isNull()) {
            put(path, value);
        }
    }

    /** Spring's empty list is the empty text, which for any other setting would pass as "not set". */
    private void putEmptyList(String path) {
        KnownSettingKeys.fault(ConfigurationPropertyName.adapt(propertyName(path) + "[0]", '.'))
                .ifPresent(fault -> problems.add(name + ", " + path + ": " + fault));
        put(path, StringNode.valueOf(""));
    }

    private void put(String path, JsonNode written) {
        String key = propertyName(path);
        ConfigurationPropertyName setting = ConfigurationPropertyName.adapt(key, '.');
        // In JSON 3000.0 is 3000, but a version or a password keeps every digit.
        String text = written.isNumber() && KnownSettingKeys.takesWholeNumber(setting)
                ? Json.text(written).replaceFirst("\\.0+$", "")
                : Json.text(written);
        OriginTrackedValue value = requireNonNull(OriginTrackedValue.of(text, new SettingOrigin(name + ", " + path)));
        OriginTrackedValue earlier = seen.put(setting, value);
        if (earlier != null
                && !earlier.getValue().equals(text)
                && (key.startsWith("wrapper.") || key.equals("server.port"))) {
            problems.add(
                    earlier.getOrigin() + ": " + path + " gives the same setting another value. Keep one of the two.");
        }
        values.put(key, value);
    }

    public static String propertyName(String path) {
        Matcher port = PORT.matcher(path);
        if (port.lookingAt()) {
            return "server.port" + path.substring(port.end());
        }
        return switch (path) {
            // Node.js files give one level, where Spring Boot refuses all but a map of them.
            case "logging.level" -> "logging.level.root";
            default -> path.matches("(?s)service([.\\[].*)?") ? "wrapper." + path : path;
        };
    }
}
