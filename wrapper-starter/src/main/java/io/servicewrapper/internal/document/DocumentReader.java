package io.servicewrapper.internal.document;

import io.servicewrapper.internal.support.FileTextDecoder;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.SetupException;
import java.util.HashMap;
import java.util.Map;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.databind.JsonNode;

/** Reads a document: YAML if the name says so, else JSON. */
public final class DocumentReader {

    private DocumentReader() {}

    public static JsonNode read(String file) {
        return read(file, UserFileReader.bytes(file));
    }

    public static JsonNode read(String file, byte[] bytes) {
        return isYaml(file) ? yaml(file, FileTextDecoder.decode(file, bytes)) : JsonFileReader.read(file, bytes);
    }

    static JsonNode yaml(String file, String text) {
        try (JsonParser parser = YamlToJsonConverter.parser(file, text)) {
            return YamlMergeKeys.apply(file, Json.read(parser));
        } catch (JacksonException e) {
            TokenStreamLocation at = e.getLocation();
            String line = at == null || at.getLineNr() < 1 ? "" : ", line " + at.getLineNr();
            // The syntax has been checked, so this is a duplicate key, an exceeded limit, or not exactly one document.
            String problem = String.valueOf(e.getOriginalMessage()).replace("JSON value", "document");
            throw new SetupException(file + line + ": not valid YAML: " + problem + ".");
        }
    }

    /** The line of each key and item, by its JSON pointer, in a file that {@link #read} takes. */
    public static Map<String, Integer> lines(String file, byte[] bytes) {
        String text = FileTextDecoder.decode(file, bytes);
        Map<String, Integer> lines = new HashMap<>();
        try (JsonParser parser = isYaml(file) ? YamlToJsonConverter.parser(file, text) : JsonFileReader.parser(text)) {
            while (parser.nextToken() != null) {
                lines.putIfAbsent(
                        parser.streamReadContext().pathAsPointer().toString(),
                        parser.currentTokenLocation().getLineNr());
            }
        }
        return lines;
    }

    private static boolean isYaml(String file) {
        return file.matches("(?is).*\\.ya?ml");
    }
}
