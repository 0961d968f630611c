package io.servicewrapper.internal.cookbook;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.JsonNode;

/** Maps a fault's path in the normalised cookbook back to its place in the message as it was written. */
public final class SourcePathMapper {

    private static final Pattern INDEX = Pattern.compile("\\[(\\d{1,9})]");
    private static final Map<String, String> ALIASES = Stream.concat(
                    Stream.of(StepType.values()).flatMap(type -> type.aliases().entrySet().stream()),
                    Stream.of(Map.entry("context", "api_input"), Map.entry("currentStep", "current_step")))
            .distinct()
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

    private JsonNode node;
    private JsonPointer place = JsonPointer.empty();
    private String rest;

    private SourcePathMapper(JsonNode message, String path) {
        node = message;
        rest = "." + path;
    }

    /** The place of the path in a message of any form. For what was left out, it is the nearest place around it. */
    public static JsonPointer find(JsonNode message, String path) {
        boolean wrapped = message.has("cookbook") && !path.equals("current_step");
        SourcePathMapper walk = new SourcePathMapper(message, wrapped ? "cookbook." + path : path);
        boolean moved = true;
        while (moved && !walk.rest.isEmpty()) {
            moved = walk.node.isArray() ? walk.inList() : walk.inObject();
        }
        return walk.place;
    }

    private boolean inObject() {
        // A key may itself contain dots, so take the longest key that matches.
        Optional<String> written =
                node.propertyNames().stream().filter(this::comesNext).max(Comparator.comparingInt(String::length));
        if (written.isPresent()) {
            return enter(written.get(), written.get());
        }
        for (String key : node.propertyNames()) {
            String meant = ALIASES.get(key);
            if (meant != null && comesNext(meant)) {
                return enter(key, meant);
            }
        }
        // A loop's one step may stand without a list around it.
        return rest.startsWith("[0]") && skip("[0]");
    }

    private boolean inList() {
        Matcher index = INDEX.matcher(rest);
        if (index.lookingAt()) {
            int position = Integer.parseInt(index.group(1));
            return position < node.size() && enter(position, index.group());
        }
        JsonPointer last = place.last();
        if (last == null || !List.of("branches", "parallel").contains(last.getMatchingProperty())) {
            // A list in a step's place is a group.
            return comesNext("steps") && skip(".steps");
        }
        Set<String> names = new HashSet<>();
        for (int i = 0; i < node.size(); i++) {
            String name = CookbookNormaliser.branchName(node.path(i), i, names::contains);
            names.add(name);
            if (comesNext(name)) {
                return enter(i, "." + name);
            }
        }
        return false;
    }

    private boolean comesNext(String key) {
        return rest.equals("." + key) || rest.startsWith("." + key + ".") || rest.startsWith("." + key + "[");
    }

    private boolean enter(String key, String spelt) {
        node = node.path(key);
        place = place.appendProperty(key);
        return skip("." + spelt);
    }

    private boolean enter(int position, String spelt) {
        node = node.path(position);
        place = place.appendIndex(position);
        return skip(spelt);
    }

    private boolean skip(String spelt) {
        rest = rest.substring(spelt.length());
        return true;
    }
}
