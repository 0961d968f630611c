package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.ConfigFilePropertySource;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFileReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.JsonNode;

/** Changes one setting in the text of a config file, so that its comments, order and layout all stay. */
final class ConfigTextEditor {

    private static final Pattern UP_TO_COMMA = Pattern.compile("(?s)(?:\\s++|//[^\\r\\n]*+|/\\*.*?\\*/)*+,");

    /**
     * A key with its value, by their offsets in the text.
     *
     * @param previousEnd where the member before it in the same object ends, or -1
     */
    private record Member(String path, int start, int valueStart, int end, int previousEnd) {}

    private final String text;
    private final List<Member> members = new ArrayList<>();
    private final Member root;

    /** The text must be a JSON object, as {@link ConfigFilePropertySource} takes it. */
    ConfigTextEditor(String text) {
        this.text = text;
        try (JsonParser parser = JsonFileReader.parser(text)) {
            parser.nextToken();
            int start = offset(parser);
            root = new Member("", start, start, scanValue(parser, ""), -1);
        }
    }

    /** Whether the key names an object here. */
    boolean isGroup(String key) {
        return named(key).anyMatch(member -> isObject(member) && !isEmpty(member));
    }

    /** The text without that key, however it is spelt. */
    String without(String key) {
        Member member = named(key).findFirst().orElse(null);
        if (member == null) {
            return text;
        }
        StringBuilder changed = new StringBuilder(text);
        int comma = commaAfter(member.end());
        if (comma >= 0) {
            changed.deleteCharAt(comma);
        }
        int lineStart = text.lastIndexOf('\n', member.start()) + 1;
        Matcher lineEnd = Pattern.compile("[ \\t]*\\r?\\n").matcher(changed).region(member.end(), changed.length());
        if (text.substring(lineStart, member.start()).isBlank() && lineEnd.lookingAt()) {
            changed.delete(lineStart, lineEnd.end());
        } else {
            changed.delete(member.start(), member.end());
        }
        // Other readers of the file may not take a trailing comma.
        if (comma < 0 && member.previousEnd() >= 0) {
            changed.deleteCharAt(commaAfter(member.previousEnd()));
        }
        return new ConfigTextEditor(changed.toString()).without(key);
    }

    /** The text with this value at the key, or at {@code path} if it does not have the key yet. */
    String with(String key, String path, JsonNode value) {
        String json = Json.MAPPER.writeValueAsString(value);
        List<Member> present = named(key).toList();
        if (present.isEmpty()) {
            return inserted(path, json);
        }
        StringBuilder changed = new StringBuilder(text);
        for (int i = present.size() - 1; i >= 0; i--) {
            changed.replace(present.get(i).valueStart(), present.get(i).end(), json);
        }
        return changed.toString();
    }

    private String inserted(String path, String json) {
        ConfigurationPropertyName name = SettingsView.name(path);
        List<Member> above = members.stream()
                .filter(each -> SettingsView.name(each.path()).isAncestorOf(name))
                .toList();
        Member parent = above.stream()
                .filter(this::isObject)
                .max(Comparator.comparingInt(ConfigTextEditor::depth))
                .orElse(root);
        List<String> all = List.of(path.split("\\.", -1));
        List<String> keys = all.subList(depth(parent), all.size());
        if (above.stream().anyMatch(each -> depth(each) > depth(parent))) {
            // The next key already holds something other than an object, so write the rest as one dotted key.
            keys = List.of(String.join(".", keys));
        }
        String newline = text.contains("\r\n") ? "\r\n" : "\n";
        String line = text.substring(text.lastIndexOf('\n', parent.start()) + 1);
        String indent =
                newline + line.substring(0, line.length() - line.stripLeading().length());
        int at = parent.valueStart() + 1;
        boolean bare = text.substring(at, parent.end() - 1).isEmpty();
        return text.substring(0, at)
                + nested(keys, json, indent + "  ")
                + (bare ? indent : isEmpty(parent) ? "" : ",")
                + text.substring(at);
    }

    private static String nested(List<String> keys, String json, String indent) {
        String value = keys.size() == 1
                ? json
                : "{" + nested(keys.subList(1, keys.size()), json, indent + "  ") + indent + "}";
        return indent + Json.MAPPER.writeValueAsString(keys.get(0)) + ": " + value;
    }

    private Stream<Member> named(String key) {
        ConfigurationPropertyName name = SettingsView.name(key);
        return members.stream()
                .filter(each -> SettingsView.name(ConfigFilePropertySource.propertyName(each.path()))
                        .equals(name));
    }

    private static int depth(Member member) {
        return SettingsView.name(member.path()).getNumberOfElements();
    }

    private boolean isObject(Member member) {
        return text.charAt(member.valueStart()) == '{';
    }

    private boolean isEmpty(Member object) {
        return members.stream().noneMatch(each -> each.start() > object.valueStart() && each.end() < object.end());
    }

    private int commaAfter(int offset) {
        Matcher matcher = UP_TO_COMMA.matcher(text).region(offset, text.length());
        return matcher.lookingAt() ? matcher.end() - 1 : -1;
    }

    /** Notes the members of the value that the parser is at, and returns where the value ends. */
    private int scanValue(JsonParser parser, String prefix) {
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            int previousEnd = -1;
            while (parser.nextToken() == JsonToken.PROPERTY_NAME) {
                String path = prefix + parser.currentName();
                int start = offset(parser);
                parser.nextToken();
                Member member = new Member(path, start, offset(parser), scanValue(parser, path + "."), previousEnd);
                members.add(member);
                previousEnd = member.end();
            }
        } else if (parser.currentToken() == JsonToken.VALUE_STRING) {
            parser.finishToken();
            return Math.toIntExact(parser.currentLocation().getCharOffset());
        }
        parser.skipChildren();
        return offset(parser) + parser.getString().length();
    }

    private static int offset(JsonParser parser) {
        return Math.toIntExact(parser.currentTokenLocation().getCharOffset());
    }
}
