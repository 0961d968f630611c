package io.servicewrapper.internal.cli;

import static io.servicewrapper.internal.support.SpellingSuggester.letters;

import io.servicewrapper.Content;
import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.document.UserFileReader;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.operation.contract.TextCoercion;
import io.servicewrapper.internal.support.FileTextDecoder;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.POJONode;
import tools.jackson.databind.node.StringNode;

/** The flags that follow an operation's name, read by its contract. A declared field wins over an option of its name. */
final class OperationFlagParser {

    private final Contract contract;
    private final SchemaOutline fields;
    private final Map<String, List<String>> texts = new LinkedHashMap<>();
    private final List<String> inputs = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();
    private boolean help;

    OperationFlagParser(Contract contract, CommandLineArguments arguments) {
        this.contract = contract;
        this.fields = contract.input().outline();
        read(new ArrayDeque<>(arguments.fields()));
        for (String setting : arguments.settings()) {
            String name = setting.substring(2).split("=", 2)[0];
            if (name.contains(".") && fields.names().contains(name) && !texts.containsKey(name)) {
                problems.add("--" + name
                        + " was taken for a setting, but is also a field. To give the field, put -- before it.");
            }
        }
    }

    boolean asksForHelp() {
        return help;
    }

    /**
     * The input: the flags over each {@code --input}, and those over {@code given}.
     *
     * @throws SetupException with every flag that is wrong
     */
    ObjectNode over(ObjectNode given) {
        if (!problems.isEmpty()) {
            problems.add("\"call " + contract.name() + " --help\" lists the fields.");
            throw new SetupException(problems);
        }
        ObjectNode input = Json.shallowCopy(given);
        inputs.forEach(argument -> input.setAll(InputOption.read(argument)));
        input.setAll(contract.input().coerce(texts));
        texts.forEach((name, values) -> {
            SchemaOutline field = fields.field(name);
            SchemaOutline item = item(field);
            if (!item.isFile() && !item.isContent()) {
                return;
            }
            // A comma may be part of a file's name or of a text, so these are only ever repeated.
            List<JsonNode> read = values.stream()
                    .map(value -> item.isFile() ? file(value) : content(value))
                    .toList();
            input.set(name, isArray(field) || read.size() > 1 ? Json.array().addAll(read) : read.get(0));
        });
        return input;
    }

    static SchemaOutline item(SchemaOutline field) {
        return isArray(field) ? field.items() : field;
    }

    static boolean isArray(SchemaOutline field) {
        return field.types().contains("array");
    }

    private void read(Deque<String> words) {
        boolean literal = false;
        while (!words.isEmpty()) {
            String word = words.remove();
            if (word.equals("--")) {
                literal = true;
            } else if (!literal
                    && (word.equals("-h")
                            || (word.equals("--help") && !fields.names().contains("help")))) {
                help = true;
            } else if (word.startsWith("--")) {
                String[] parts = word.substring(2).split("=", 2);
                boolean follows = !words.isEmpty() && !words.element().startsWith("--");
                flag(parts[0], parts.length == 2 ? parts[1] : follows ? words.remove() : null, literal);
            } else {
                problems.add("\"" + word
                        + "\" belongs to no flag. Write --FIELD VALUE, with quotes around a value that has spaces.");
            }
        }
    }

    private void flag(String name, @Nullable String given, boolean literal) {
        boolean declared = fields.names().contains(name);
        boolean option = name.equals("input") && !declared && !literal;
        String value = given == null
                        && TextCoercion.field(fields.field(name), List.of("true"))
                                .isBoolean()
                ? "true"
                : given;
        if (!declared && !option && !fields.names().isEmpty()) {
            problems.add(unknown(name));
        } else if (value == null) {
            problems.add("--" + name + " needs a value. Write one that starts with -- as --" + name + "=VALUE.");
        } else if (option) {
            inputs.add(value);
        } else {
            texts.computeIfAbsent(name, key -> new ArrayList<>()).add(value);
        }
    }

    private String unknown(String name) {
        Map<String, String> byLetters = new HashMap<>(Map.of("input", "input", "help", "help"));
        fields.names().forEach(field -> byLetters.put(letters(field), field));
        String meant = byLetters.get(
                SpellingSuggester.of(letters(name), byLetters.keySet()).orElse(letters(name)));
        String problem = "The operation \"" + contract.name() + "\" has no field \"" + name + "\". ";
        if (meant != null) {
            return problem + "Did you mean --" + meant + "?";
        }
        return problem
                + (name.contains(".") || name.equals("debug") || name.equals("trace")
                        ? "Give an object as JSON, and put a setting before the operation's name."
                        : "Pass an undeclared one in --input.");
    }

    private static JsonNode file(String value) {
        if (DescriptorFormat.isReference(value)) {
            return StringNode.valueOf(value);
        }
        Path path = UserFileReader.existing(value.startsWith("@") ? value.substring(1) : value);
        return new POJONode(Content.of(path));
    }

    private static JsonNode content(String value) {
        if (!value.startsWith("@") || value.startsWith("@@")) {
            return StringNode.valueOf(value.replaceFirst("^@", ""));
        }
        // Wrap it in a descriptor, so that text which looks like a reference is not resolved as one.
        String file = value.substring(1);
        return Json.object()
                .put("type", "inline")
                .put("content", FileTextDecoder.decode(file, UserFileReader.bytes(file)));
    }
}
