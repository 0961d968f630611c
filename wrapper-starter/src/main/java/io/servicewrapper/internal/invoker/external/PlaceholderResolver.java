package io.servicewrapper.internal.invoker.external;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;

/** Fills {@code ${VAR}} and {@code ${VAR:default}}. A backslash before the dollar sign keeps it as it is. */
final class PlaceholderResolver {

    /** What becomes of each variable. */
    interface Use {

        /** The text to put in for the value, after the text so far. */
        String found(String value, String before);

        /** Tells of a variable that has neither a value nor a default. */
        void missing(String name);
    }

    private final ConfigurableEnvironment environment;

    PlaceholderResolver(ConfigurableEnvironment environment) {
        this.environment = environment;
    }

    String fill(String text, Use use) {
        StringBuilder filled = new StringBuilder();
        fill(text, use, filled, false);
        return filled.toString();
    }

    private void fill(String text, Use use, StringBuilder filled, boolean isDefault) {
        if (isDefault && !text.contains("${")) {
            filled.append(use.found(text, filled.toString()));
            return;
        }
        int at = 0;
        for (int start = text.indexOf("${"); start >= 0; start = text.indexOf("${", at)) {
            if (start > at && text.charAt(start - 1) == '\\') {
                filled.append(text, at, start - 1).append("${");
                at = start + 2;
                continue;
            }
            int end = closingBrace(text, start + 1);
            if (end < 0) {
                break;
            }
            filled.append(text, at, start);
            String[] parts = text.substring(start + 2, end).split(":", 2);
            String value = value(parts[0]);
            if (value != null) {
                // A file of variables or a mounted secret often leaves a line break at the end.
                filled.append(use.found(value.replaceAll("[\r\n]+\\z", ""), filled.toString()));
            } else if (parts.length > 1) {
                fill(parts[1], use, filled, true);
            } else {
                use.missing(parts[0]);
            }
            at = end + 1;
        }
        filled.append(text, at, text.length());
    }

    private @Nullable String value(String name) {
        try {
            return environment.getProperty(name);
        } catch (IllegalArgumentException e) {
            // A password may look like a placeholder, and Spring's complaint would quote it.
            return environment.getPropertySources().stream()
                    .map(source -> source.getProperty(name))
                    .filter(Objects::nonNull)
                    .map(String::valueOf)
                    .findFirst()
                    .orElse(null);
        }
    }

    private static int closingBrace(String text, int opening) {
        int depth = 0;
        for (int at = opening; at < text.length(); at++) {
            depth += text.charAt(at) == '{' ? 1 : text.charAt(at) == '}' ? -1 : 0;
            if (depth == 0) {
                return at;
            }
        }
        return -1;
    }
}
