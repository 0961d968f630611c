package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.KnownSettingKeys;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.StringNode;

/** Writes settings in the form of {@code config.json}. */
final class ConfigDump {

    private ConfigDump() {}

    /** @param settings sorted by key, so that a value comes before any key below it */
    static ObjectNode of(List<SettingsView.Setting> settings) {
        Map<String, Class<?>> types = KnownSettingKeys.settings();
        ObjectNode file = Json.object();
        for (SettingsView.Setting setting : settings) {
            String key = setting.key();
            if (key.equals("server.port")) {
                put(file, "service.port", LocalConfigEditor.typed(setting.value(), int.class));
            } else if (types.containsKey(key)) {
                put(file, LocalConfigEditor.pathInFile(key), LocalConfigEditor.typed(setting.value(), types.get(key)));
            } else {
                put(file, key.replaceFirst("^wrapper\\.(?=service\\.)", ""), StringNode.valueOf(setting.value()));
            }
        }
        return file;
    }

    private static void put(ObjectNode group, String path, JsonNode value) {
        String[] parts = path.split("\\.", 2);
        // Where the first key already holds a value, the rest stays one dotted key.
        if (parts.length == 1 || (group.has(parts[0]) && !group.path(parts[0]).isObject())) {
            group.set(path, value);
        } else {
            put(group.withObjectProperty(parts[0]), parts[1], value);
        }
    }
}
