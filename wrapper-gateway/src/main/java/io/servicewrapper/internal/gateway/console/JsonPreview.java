package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.Json;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * A JSON value as a page shows it, in a bounded size, with the stored files that it names.
 *
 * @param cut whether some of it is left out
 */
public record JsonPreview(String title, String json, boolean cut, List<Download> files) {
    private static final int MAX_CHARACTERS = 20_000;
    private static final int MAX_FILES = 20;

    public record Download(String name, String ref, String size) {}

    /** None if the value is missing. */
    static Stream<JsonPreview> of(String title, JsonNode value) {
        if (value.isMissingNode()) {
            return Stream.empty();
        }
        Printer printer = new Printer();
        printer.print(value, "");
        return Stream.of(new JsonPreview(title, printer.text.toString(), printer.cut, List.copyOf(printer.files)));
    }

    /** Jackson's printer cannot stop early, and a value may have many megabytes. */
    private static final class Printer {
        final StringBuilder text = new StringBuilder();
        final Set<Download> files = new LinkedHashSet<>();
        boolean cut;

        void print(JsonNode value, String indent) {
            if (!value.isContainer() || value.isEmpty()) {
                text.append(value.isString() ? quoted(value.stringValue()) : Json.text(value));
                return;
            }
            noteFile(value);
            Iterator<String> names = value.propertyNames().iterator();
            String before = value.isArray() ? "[\n" : "{\n";
            for (JsonNode child : value) {
                text.append(before).append(indent).append("  ");
                before = ",\n";
                if (text.length() > MAX_CHARACTERS) {
                    cut = true;
                    text.append('…');
                    break;
                }
                text.append(names.hasNext() ? quoted(names.next()) + ": " : "");
                print(child, indent + "  ");
            }
            text.append('\n').append(indent).append(value.isArray() ? ']' : '}');
        }

        private String quoted(String whole) {
            String part = Failure.cut(whole, MAX_CHARACTERS / 4);
            cut |= !part.equals(whole);
            return Json.MAPPER.writeValueAsString(part);
        }

        private void noteFile(JsonNode value) {
            String ref = value.path("storage_ref").stringValue("");
            if (files.size() < MAX_FILES && DescriptorFormat.isDescriptor(value) && DescriptorFormat.isReference(ref)) {
                long size = value.path("size").longValue(-1);
                files.add(new Download(
                        DisplayFormat.INSTANCE.brief(value.path("filename").stringValue("content")),
                        ref,
                        size < 0 ? "" : DisplayFormat.INSTANCE.size(size)));
            }
        }
    }
}
