package io.servicewrapper.internal.invoker.sql;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the named parameters of a statement, by PostgreSQL's rules for quotes, comments and slices. A parameter is
 * spelt as in Spring JDBC, which release 0.1.0 used: {@code :name}, {@code :{name}} or {@code &name}.
 */
final class SqlQueryParser {
    private static final Pattern BLANK = Pattern.compile("\\s++|--[^\\r\\n]*+");
    private static final Pattern COMMENT_MARK = Pattern.compile("/\\*|\\*/");
    private static final Pattern ESCAPE_STRING = Pattern.compile("(?s)[eE]'(?:[^'\\\\]++|\\\\.|'')*+'");
    private static final Pattern ESCAPE_OR_DOUBLED_QUOTE = Pattern.compile("(?s)\\\\(.)|'(')");
    private static final Pattern QUOTED = Pattern.compile("'[^']*+'?|\"[^\"]*+\"?|`[^`]*+`?");
    private static final Pattern DOLLAR_QUOTED =
            Pattern.compile("(?s)(\\$(?:[a-zA-Z_\\P{ASCII}][\\w\\P{ASCII}]*+)?\\$).*?\\1");
    private static final Pattern QUOTED_OR_ESCAPED_COLON =
            Pattern.compile("(?s)(" + QUOTED + "|--[^\\n]*+|/\\*.*?\\*/)|\\\\(?=:)");
    private static final Pattern WORD = Pattern.compile("[\\w\\P{ASCII}&&\\P{javaWhitespace}][\\w$\\P{ASCII}]*+");
    private static final Pattern OPERATOR = Pattern.compile("::|&&|@?\\?\\?[|&]?");
    private static final Pattern OPERATOR_TO_ESCAPE = Pattern.compile("@\\?|\\?[|&#]");
    private static final Pattern BRACED_PARAMETER = Pattern.compile(":\\{([^:{}]++)}");
    private static final String NAME_PART = "[^\\p{javaWhitespace}\"':&,;()|=+*%/\\\\<>^\\]-]";
    private static final Pattern PARAMETER = Pattern.compile("[:&]((?:\\[" + NAME_PART + "*+]|" + NAME_PART + ")++)");

    private static final Pattern READS = Pattern.compile("(?i)(select|with|values|table)\\b");
    private static final Pattern WRITES = Pattern.compile("(?i)\\b(insert|update|delete|merge|into|nextval)\\b");

    /** The words that a value follows within an expression. */
    private static final Set<String> KEYWORDS = Set.of(
            "and",
            "between",
            "case",
            "else",
            "escape",
            "from",
            "ilike",
            "like",
            "not",
            "or",
            "symmetric",
            "then",
            "to",
            "when",
            "zone");

    private enum Bracket {
        PARENTHESIS,
        ARRAY,
        SUBSCRIPT
    }

    private final String text;
    private final Matcher token;
    private final StringBuilder sql = new StringBuilder();
    private final List<String> parameters = new ArrayList<>();
    private final Deque<Bracket> open = new ArrayDeque<>();
    private int at;
    private String previous = "";
    private boolean afterValue;
    private boolean afterBlank;
    private boolean begun;
    private boolean reads;

    private SqlQueryParser(String text) {
        this.text = text;
        token = BLANK.matcher(text);
    }

    /** The query, or nothing if it has a parameter without a name or with a broken one. */
    static Optional<SqlQuery> parse(String text) {
        return new SqlQueryParser(text).query();
    }

    private Optional<SqlQuery> query() {
        while (at < text.length()) {
            boolean blank = readBlank();
            if (!blank && !readToken()) {
                return Optional.empty();
            }
            afterBlank = blank;
        }
        boolean writes = !reads || WRITES.matcher(sql).find();
        return Optional.of(new SqlQuery(sql.toString(), List.copyOf(parameters), writes));
    }

    private boolean readBlank() {
        int end = sees(BLANK) ? token.end() : text.startsWith("/*", at) ? endOfComment() : at;
        boolean found = end > at;
        sql.append(text, at, end);
        at = end;
        return found;
    }

    /** Comments nest. One that would never end is taken for that of a database in which they do not. */
    private int endOfComment() {
        Matcher mark = COMMENT_MARK.matcher(text).region(at, text.length());
        int depth = 0;
        while (mark.find()) {
            depth += mark.group().equals("/*") ? 1 : -1;
            if (depth == 0) {
                return mark.end();
            }
        }
        int first = text.indexOf("*/", at + 2);
        return first < 0 ? text.length() : first + 2;
    }

    private boolean readToken() {
        if (!begun && text.charAt(at) != '(') {
            begun = true;
            reads = sees(READS);
        }
        if (sees(ESCAPE_STRING)) {
            // The driver would take a doubled quote for the end, and read the rest without escapes.
            String body = ESCAPE_OR_DOUBLED_QUOTE
                    .matcher(text.substring(at + 2, token.end() - 1))
                    .replaceAll("\\\\$1$2");
            take(text.substring(at, at + 2) + body + "'", true);
        } else if (sees(QUOTED)) {
            take(token.group(), true);
        } else if (sees(DOLLAR_QUOTED)) {
            // In 0.1.0 a colon had to be escaped here too.
            take(QUOTED_OR_ESCAPED_COLON.matcher(token.group()).replaceAll("$1"), true);
        } else if (sees(WORD)) {
            take(token.group(), !KEYWORDS.contains(token.group().toLowerCase(Locale.ROOT)));
        } else if (sees(OPERATOR)) {
            take(token.group(), false);
        } else if (sees(OPERATOR_TO_ESCAPE)) {
            take(token.group().replace("?", "??"), false);
        } else if (sees(BRACED_PARAMETER) || (!text.startsWith(":{", at) && sees(PARAMETER) && isParameter())) {
            parameters.add(token.group(1));
            take("?", true);
        } else if (text.charAt(at) == '?' || text.startsWith(":{", at)) {
            return false;
        } else {
            readSymbol();
        }
        return true;
    }

    /** Tells a name from the end of a slice, as in {@code a[1:n]} or {@code a[:2]}, and from the operand in {@code a&b}. */
    private boolean isParameter() {
        if (text.charAt(at) == '&') {
            return !afterValue || afterBlank;
        }
        return open.peek() != Bracket.SUBSCRIPT || !(afterValue || Character.isDigit(text.charAt(at + 1)));
    }

    private void readSymbol() {
        if (text.startsWith("\\:", at)) {
            at++;
        }
        char symbol = text.charAt(at++);
        boolean closes = symbol == ')' || symbol == ']';
        if (closes) {
            open.poll();
        } else if (symbol == '(') {
            open.push(Bracket.PARENTHESIS);
        } else if (symbol == '[') {
            boolean builds = previous.equalsIgnoreCase("array")
                    || (open.peek() == Bracket.ARRAY && (previous.equals("[") || previous.equals(",")));
            open.push(builds ? Bracket.ARRAY : Bracket.SUBSCRIPT);
        }
        sql.append(symbol);
        previous = String.valueOf(symbol);
        afterValue = closes;
    }

    private boolean sees(Pattern pattern) {
        return token.usePattern(pattern).region(at, text.length()).lookingAt();
    }

    private void take(String written, boolean value) {
        sql.append(written);
        at = token.end();
        previous = written;
        afterValue = value;
    }
}
