package io.servicewrapper.internal.document;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamReadFeature;

/**
 * Rewrites YAML as JSON in which each key and value keeps its line, so that faults can name it. Jackson's YAML
 * module is not used: with it on the class path, Spring has every controller of the application read and write YAML,
 * through a mapper that ignores the application's settings.
 */
final class YamlToJsonConverter {

    private static final String STANDARD_TAG = "tag:yaml.org,2002:";
    private static final Pattern TYPED_TAG = Pattern.compile(Pattern.quote(STANDARD_TAG) + "(int|float|bool|null)");
    private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");

    /** Aliases of aliases can make gigabytes of a few lines. */
    private static final int MOST_REPEATED = 1 << 20;

    /** A mapping or sequence that has not ended. */
    private static final class Open {
        final CollectionStartEvent event;
        final int start;
        int nodes;

        Open(CollectionStartEvent event, int start) {
            this.event = event;
            this.start = start;
        }

        boolean isMapping() {
            return event instanceof MappingStartEvent;
        }
    }

    /** Where an anchor's value stands in the JSON. */
    private record Span(int start, int end) {}

    private final String file;
    private final StringBuilder json = new StringBuilder();
    private final Deque<Open> open = new ArrayDeque<>();
    private final Map<Anchor, Span> anchors = new HashMap<>();
    private long repeated;
    private int line = 1;

    private YamlToJsonConverter(String file) {
        this.file = file;
    }

    /**
     * The tokens of a YAML text. Duplicate keys, and any number of documents but one, are left for their reader to find.
     *
     * @throws SetupException if the text is not YAML, or has a tag of its own
     */
    static JsonParser parser(String file, String text) {
        YamlToJsonConverter rewriter = new YamlToJsonConverter(file);
        LoadSettings settings =
                LoadSettings.builder().setCodePointLimit(Integer.MAX_VALUE).build();
        try {
            new Parse(settings).parseString(text).forEach(rewriter::add);
        } catch (MarkedYamlEngineException e) {
            // Use only the problem and the line: the exception's message would quote the file.
            e.getProblemMark().ifPresent(mark -> rewriter.line = mark.getLine() + 1);
            throw rewriter.invalid(e.getProblem());
        } catch (YamlEngineException e) {
            throw rewriter.invalid(
                    Objects.toString(e.getMessage(), "").lines().findFirst().orElse(""));
        }
        return Json.MAPPER
                .reader()
                .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .createParser(rewriter.json.toString());
    }

    private void add(Event event) {
        if (event instanceof CollectionEndEvent) {
            Open ended = open.pop();
            json.append(ended.isMapping() ? '}' : ']');
            remember(ended.event, ended.start);
        } else if (event instanceof ScalarEvent scalar) {
            boolean key = begin(event);
            scalar.getTag().ifPresent(this::requireStandard);
            int start = json.length();
            json.append(key ? key(scalar) : value(scalar));
            remember(scalar, start);
        } else if (event instanceof CollectionStartEvent start) {
            beginValue(event);
            start.getTag().ifPresent(this::requireStandard);
            start.getAnchor().ifPresent(anchors::remove);
            open.push(new Open(start, json.length()));
            json.append(open.element().isMapping() ? '{' : '[');
        } else if (event instanceof AliasEvent alias) {
            beginValue(event);
            repeat(alias.getAlias());
        }
    }

    private void remember(NodeEvent node, int start) {
        node.getAnchor().ifPresent(anchor -> anchors.put(anchor, new Span(start, json.length())));
    }

    /** All of the copy stands on the line of the alias. */
    private void repeat(Anchor anchor) {
        Span span = anchors.get(anchor);
        if (span == null) {
            throw refusal("this alias has no &anchor that ends before it. Put quotes around text that starts with *.");
        }
        repeated += span.end() - span.start();
        if (repeated > MOST_REPEATED) {
            throw refusal("the aliases repeat more than 1 MB. Use fewer, or a loop.");
        }
        json.append(json.substring(span.start(), span.end()).replace("\n", ""));
    }

    private void beginValue(Event event) {
        if (begin(event)) {
            throw invalid("a key must be text");
        }
    }

    private String key(ScalarEvent scalar) {
        return quoted(
                scalar.isPlain() && scalar.getValue().equals("<<") ? YamlMergeKeys.keyAt(line) : scalar.getValue());
    }

    /** Writes what stands before a node, and tells whether the node is a key. */
    private boolean begin(Event event) {
        Open parent = open.peek();
        boolean key = parent != null && parent.isMapping() && parent.nodes % 2 == 0;
        if (parent == null) {
            json.append(' ');
        } else if (parent.nodes++ > 0) {
            json.append(parent.isMapping() && !key ? ':' : ',');
        }
        int target = event.getStartMark().map(mark -> mark.getLine() + 1).orElse(line);
        for (; line < target; line++) {
            json.append('\n');
        }
        return key;
    }

    private static String value(ScalarEvent scalar) {
        String text = scalar.getValue();
        boolean typed =
                scalar.getTag().map(tag -> TYPED_TAG.matcher(tag).matches()).orElse(scalar.isPlain());
        if (!typed) {
            return quoted(text);
        }
        return switch (text) {
            case "", "~", "null", "Null", "NULL" -> "null";
            case "true", "True", "TRUE" -> "true";
            case "false", "False", "FALSE" -> "false";
            default -> NUMBER.matcher(text).matches() ? text : quoted(text);
        };
    }

    private static String quoted(String text) {
        return Json.MAPPER.writeValueAsString(text);
    }

    private void requireStandard(String tag) {
        if (!tag.startsWith(STANDARD_TAG)) {
            throw refusal("YAML tags are not supported. Put quotes around text that starts with !.");
        }
    }

    private SetupException invalid(String problem) {
        return refusal("not valid YAML: " + problem
                + ". Check the indentation, and put quotes around text that starts with {{ or *.");
    }

    private SetupException refusal(String problem) {
        return new SetupException(file + ", line " + line + ": " + problem);
    }
}
