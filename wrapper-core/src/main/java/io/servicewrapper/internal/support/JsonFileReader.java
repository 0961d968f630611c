package io.servicewrapper.internal.support;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.UnexpectedEndOfInputException;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;

/** Reads JSON files that people write. Every fault is a {@link SetupException} with the file, the line and the fix. */
public final class JsonFileReader {

    /** Tells an editor where the file's JSON Schema is, and means nothing to us. */
    public static final String SCHEMA_KEY = "$schema";

    private static final ObjectReader READER = Json.MAPPER
            .reader()
            .with(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .with(JsonReadFeature.ALLOW_TRAILING_COMMA)
            .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION);

    /** What pasting and other notations leave in a file, by the parser's words for it. */
    private static final List<Map.Entry<Pattern, String>> FIXES = List.of(
            Map.entry(
                    Pattern.compile("character escape"),
                    "Write each backslash twice, as in \"C:\\\\data\" or \"\\\\d+\"."),
            Map.entry(
                    Pattern.compile("Illegal unquoted"),
                    "Close the quote, or write a line break as \\n and a tab as \\t."),
            Map.entry(Pattern.compile("Non-standard token"), "Write a number in digits, or leave the key out."),
            Map.entry(Pattern.compile("code (39|821[6-9]|822[0-2])\\b"), "Use straight double quotes."),
            Map.entry(
                    Pattern.compile("code (160|8203|8239|65279)\\b"),
                    "This is a no-break or invisible space. Replace it with a plain one."),
            Map.entry(Pattern.compile("code 96\\b"), "Remove the backticks, such as those of a Markdown code block."),
            Map.entry(Pattern.compile("code 35\\b"), "Begin a comment with //."));

    private JsonFileReader() {}

    /** The file's one value. Comments and trailing commas are allowed, and duplicate keys are not. */
    public static JsonNode read(String name, byte[] bytes) {
        String text = FileTextDecoder.decode(name, bytes);
        if (text.isBlank()) {
            throw new SetupException(name + ": the file is empty. Write a JSON object in it, such as {}.");
        }
        try (JsonParser parser = READER.createParser(text)) {
            try {
                return Json.read(parser);
            } catch (JacksonException e) {
                TokenStreamLocation at = requireNonNullElse(e.getLocation(), parser.currentLocation());
                throw new SetupException(
                        name + ", line " + at.getLineNr() + ", column " + at.getColumnNr() + ": " + explain(e));
            }
        }
    }

    /** The tokens of a text that {@link #read} takes, for their places in it. */
    public static JsonParser parser(String text) {
        return READER.createParser(text);
    }

    private static String explain(JacksonException e) {
        String message = String.valueOf(e.getOriginalMessage());
        if (message.startsWith("Duplicate")) {
            return "duplicate key " + message.replaceFirst("^[^\"']*", "") + ". Keep one of the two.";
        }
        if (e instanceof UnexpectedEndOfInputException || message.contains("end-of-input")) {
            return "the file ends too early. Close each bracket, quote and comment.";
        }
        if (e instanceof StreamConstraintsException) {
            return "the JSON is nested too deep, or a number is too long. Make it smaller.";
        }
        // The parser would quote the word, which may be a password that lacks its quotes.
        if (message.startsWith("Unrecognized token")) {
            return "not valid JSON: a word without quotes. Put text in double quotes.";
        }
        return "not valid JSON: " + message.replaceFirst("(?s)\\s*(\\(for \\w+ starting|: enable `).*", "") + ". "
                + fix(message);
    }

    private static String fix(String message) {
        return FIXES.stream()
                .filter(fix -> fix.getKey().matcher(message).find())
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse("Check the commas, quotes and brackets there.");
    }

    /** Whether the file is an object with nothing in it but, perhaps, the key for editors. */
    public static boolean saysNothing(JsonNode file) {
        return file.isObject() && file.propertyNames().stream().allMatch(SCHEMA_KEY::equals);
    }
}
