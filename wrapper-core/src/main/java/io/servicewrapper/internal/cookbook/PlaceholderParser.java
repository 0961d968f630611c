package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SpellingSuggester;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.StringNode;

/** Reads what stands between one pair of double braces: a path, or a call of a helper. */
final class PlaceholderParser {

    private static final int MAX_CALLS = 32;

    private final String text;
    private final int open;
    private final ReferenceScanner scanner;
    private @Nullable Reference loosePath;
    private @Nullable String helperName;

    /** @param open the position of the opening braces */
    PlaceholderParser(String text, int open) {
        this.text = text;
        this.open = open;
        this.scanner = new ReferenceScanner(text, open + 2);
    }

    /** The placeholder, or null if the braces are only text. */
    @Nullable
    JsonTemplate parse() {
        JsonTemplate inner = expression(0);
        if (inner == null || !scanner.take('}') || !scanner.take('}')) {
            return null;
        }
        return loosePath == null ? inner : new JsonTemplate.Tentative(inner, loosePath, text.substring(open, end()));
    }

    /** The position after the closing braces. */
    int end() {
        return scanner.position();
    }

    /** Whether the braces begin as a call does. */
    boolean calls() {
        return helperName != null;
    }

    /** Why such braces stay text. It shows no argument, since that may be a secret. */
    String whyText() {
        String name = String.valueOf(helperName);
        return TemplateHelper.SPELLINGS.contains(name)
                ? "the call of " + name + " stays text. Give it one argument: quoted text, a number, true, false, null,"
                        + " undefined, a path or another call, at most " + MAX_CALLS + " deep"
                : "unknown helper \"" + name + "\", so its call stays text."
                        + SpellingSuggester.hint(name, TemplateHelper.SPELLINGS) + " Use one of "
                        + TemplateHelper.SPELLINGS + ", or put the text in {\"$literal\": ...}";
    }

    /** Reads an expression inside that many calls, with the spaces around it. */
    private @Nullable JsonTemplate expression(int depth) {
        scanner.skipSpaces();
        JsonNode constant = depth == 0 ? null : constant();
        JsonTemplate expression = constant == null ? pathOrCall(depth) : new JsonTemplate.Literal(constant);
        scanner.skipSpaces();
        return expression;
    }

    private @Nullable JsonTemplate pathOrCall(int depth) {
        int start = scanner.position();
        Reference path = scanner.loosePath();
        if (path == null) {
            return null;
        }
        scanner.skipSpaces();
        if (path.text().equals(path.root()) && scanner.take('(')) {
            return call(path.root(), start, depth);
        }
        if (scanner.sawLooseKey()) {
            loosePath = path.lenient();
            return new JsonTemplate.Whole(loosePath);
        }
        return new JsonTemplate.Whole(depth == 0 ? path : path.lenient());
    }

    private @Nullable JsonTemplate call(String name, int start, int depth) {
        helperName = name;
        TemplateHelper helper = TemplateHelper.named(name).orElse(null);
        if (helper == null || depth == MAX_CALLS) {
            return null;
        }
        JsonTemplate argument = expression(depth + 1);
        return argument != null && scanner.take(')')
                ? new JsonTemplate.Call(helper, argument, text.substring(start, scanner.position()))
                : null;
    }

    private @Nullable JsonNode constant() {
        String quoted = scanner.quotedText();
        if (quoted != null) {
            return StringNode.valueOf(quoted);
        }
        String word = scanner.constantWord();
        if (word == null) {
            return null;
        }
        return switch (word) {
            case "true", "false" -> BooleanNode.valueOf(word.equals("true"));
            case "null" -> NullNode.getInstance();
            case "undefined" -> MissingNode.getInstance();
            default -> Json.read(word);
        };
    }
}
