package io.servicewrapper.manual;

import io.servicewrapper.internal.support.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.dataformat.yaml.YAMLMapper;

/** A code block of the manual. Its language and its keys tell what kind of thing it shows. */
record ManualExample(String page, int line, String language, String text) {

    enum Kind {
        COOKBOOK,
        STEP,
        SIGNAL,
        DESCRIPTOR,
        SEARCH,
        SETTINGS,
        OPERATIONS,
        CONTRACT,
        EXTERNAL,
        MIDDLEWARE,
        JAVA,
        HEALTH,
        PROBLEM,
        FINDING,
        GROUPS,
        /** Shell commands, their output and build files, which have no reader in the product. */
        UNREAD,
        UNKNOWN
    }

    private static final Set<String> UNREAD_LANGUAGES = Set.of("sh", "text", "xml", "kotlin", "groovy");
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{([A-Z_]+)}");
    private static final Pattern SHIPPED = Pattern.compile("^# conn-config/(cookbooks/\\S+)");
    private static final YAMLMapper YAML = YAMLMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    static List<ManualExample> all() {
        return ManualPage.all().stream()
                .flatMap(page -> page.examples().stream())
                .toList();
    }

    static List<ManualExample> of(Kind... kinds) {
        List<Kind> wanted = List.of(kinds);
        return all().stream().filter(example -> wanted.contains(example.kind())).toList();
    }

    Kind kind() {
        return switch (language) {
            case "json", "yaml" -> kindOf(tree());
            case "properties" -> Kind.SETTINGS;
            case "java" -> Kind.JAVA;
            default -> UNREAD_LANGUAGES.contains(language) ? Kind.UNREAD : Kind.UNKNOWN;
        };
    }

    JsonNode tree() {
        try {
            return language.equals("yaml") ? YAML.readTree(text) : Json.read(text);
        } catch (JacksonException e) {
            throw new AssertionError(this + " is not " + language, e);
        }
    }

    /** The file in {@code conn-config} that a shipped cookbook names in a comment on its first line. */
    Optional<String> shippedFile() {
        return SHIPPED.matcher(text).results().map(match -> match.group(1)).findFirst();
    }

    /** A value for each variable that the example needs. The addresses are in a domain that is reserved as invalid. */
    Map<String, String> variables() {
        Map<String, String> values = new HashMap<>();
        VARIABLE.matcher(text).results().map(match -> match.group(1)).forEach(name -> {
            String scheme = name.startsWith("RABBITMQ") ? "amqp" : name.startsWith("REDIS") ? "redis" : "https";
            values.put(name, name.endsWith("_URL") ? scheme + "://server.invalid" : "a-secret-of-some-length");
        });
        return values;
    }

    @Override
    public String toString() {
        return page + ":" + line;
    }

    private static Kind kindOf(JsonNode tree) {
        if (tree.path("steps").isArray() && !tree.has("type")) {
            return Kind.COOKBOOK;
        } else if (tree.path("operations").isObject()) {
            return Kind.OPERATIONS;
        } else if (tree.has("middleware")) {
            return Kind.MIDDLEWARE;
        } else if (tree.has("wrapper")
                || tree.has("spring")
                || tree.path("service").isObject()) {
            return Kind.SETTINGS;
        } else if (tree.has("_descriptor")) {
            return Kind.DESCRIPTOR;
        } else if (tree.has("dependencies")) {
            return Kind.HEALTH;
        } else if (tree.has("title") && tree.has("code")) {
            return Kind.PROBLEM;
        } else if (tree.has("path") && tree.has("message")) {
            return Kind.FINDING;
        } else if (tree.has("groups")) {
            return Kind.GROUPS;
        } else if (tree.has("where") || tree.has("aggregates")) {
            return Kind.SEARCH;
        } else if (tree.has("workflow_id") && (tree.has("name") || tree.has("cancel"))) {
            return Kind.SIGNAL;
        } else if (tree.has("service") || isControlStep(tree)) {
            return Kind.STEP;
        } else if (tree.has("type")) {
            return Kind.EXTERNAL;
        }
        return tree.has("input") ? Kind.CONTRACT : Kind.UNKNOWN;
    }

    private static boolean isControlStep(JsonNode tree) {
        return tree.path("type").asString("").matches("steps|if|switch|foreach|while|until|fork_join|wait|signal");
    }
}
