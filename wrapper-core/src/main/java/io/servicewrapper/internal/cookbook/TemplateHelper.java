package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** The functions that a template may call, as {@code {{name(argument)}}}. */
public enum TemplateHelper {
    NORMALIZE_STRING("normalizeString"),
    WEBALIZE_STRING("webalizeString"),
    STRING_TO_FILE("string2file"),
    FILE_TO_STRING("file2string");

    static final List<String> SPELLINGS =
            Arrays.stream(values()).map(TemplateHelper::spelling).toList();

    /** What JavaScript takes for whitespace. */
    private static final String SPACE = "\\s\\p{Zs}\\x{2028}\\x{2029}\\x{FEFF}";

    private static final Pattern DROPPED =
            Pattern.compile("[<>]|[^" + SPACE + "\\x20-\\x7E\\xA0-\\x{24F}\\x{1E00}-\\x{1EFF}]");
    private static final Pattern SPACES = Pattern.compile("[" + SPACE + "]+");
    private static final Pattern MARKS = Pattern.compile("[.,!?;:\\p{Mn}^`¨¯´·¸]");
    private static final Pattern SEPARATORS = Pattern.compile("[ -]+");

    private final String spelling;

    TemplateHelper(String spelling) {
        this.spelling = spelling;
    }

    static Optional<TemplateHelper> named(String name) {
        return Arrays.stream(values())
                .filter(each -> each.spelling.equals(name))
                .findFirst();
    }

    public String spelling() {
        return spelling;
    }

    /** Whether it stores or reads a file, which only a run can do. */
    public boolean usesStore() {
        return this == STRING_TO_FILE || this == FILE_TO_STRING;
    }

    /** The text that it makes of a value. The two that use the store leave text as it is. */
    public String text(JsonNode argument) {
        String text = Json.absent(argument) ? "" : Json.text(argument);
        return switch (this) {
            case NORMALIZE_STRING -> normalize(text);
            case WEBALIZE_STRING -> webalize(text);
            case STRING_TO_FILE, FILE_TO_STRING -> text;
        };
    }

    private static String normalize(String text) {
        return SPACES.matcher(DROPPED.matcher(text).replaceAll(""))
                .replaceAll(" ")
                .strip();
    }

    private static String webalize(String text) {
        String plain = MARKS.matcher(Normalizer.normalize(normalize(text), Normalizer.Form.NFD))
                .replaceAll("");
        return SEPARATORS.matcher(plain.strip()).replaceAll("-").toLowerCase(Locale.ROOT);
    }
}
