package io.servicewrapper.internal.cli;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.PropertySource;
import org.springframework.util.PropertyPlaceholderHelper;

/** Hides the secrets in a setting's value. In doubt it hides too much. */
final class SecretMasker {

    private static final String MASK = "****";
    private static final String WORDS =
            "password|passwd|passphrase|secret|token|credential|authorization|signature|jaas";
    private static final String ENDINGS = "key|keys|pass|pwd|auth|sig";
    private static final Pattern SECRET_NAME =
            Pattern.compile("(?is).*((" + WORDS + ").*|(" + ENDINGS + ")(\\[\\d+])?)");
    private static final PropertyPlaceholderHelper PLACEHOLDERS =
            new PropertyPlaceholderHelper("${", "}", ":", '\\', true);

    private SecretMasker() {}

    /** The value with its variables filled in, but for those whose names tell of a secret. */
    static String shown(String key, String written, ConfigurableEnvironment environment) {
        String filled;
        try {
            filled = PLACEHOLDERS.replacePlaceholders(written, name -> {
                // Spring first tries a placeholder's whole text, its default included, as the name.
                String own = name.split(":", 2)[0];
                boolean secret = SECRET_NAME.matcher(own).matches();
                return secret && (name.contains(":") || environment.containsProperty(own))
                        ? MASK
                        : unfilled(name, environment);
            });
        } catch (IllegalArgumentException circular) {
            filled = written;
        }
        return !filled.isEmpty() && SECRET_NAME.matcher(key).matches() ? MASK : inAddress(filled);
    }

    private static @Nullable String unfilled(String name, ConfigurableEnvironment environment) {
        for (PropertySource<?> source : environment.getPropertySources()) {
            Object value = source.getProperty(name);
            if (value != null) {
                return value.toString();
            }
        }
        return null;
    }

    /** A password may hold any character, so it is taken to end at the last {@code @}. */
    private static String inAddress(String given) {
        // In PostgreSQL's URLs only an ampersand ends a parameter, and an @ inside one ends no login.
        String text = given.startsWith("jdbc:postgresql:")
                ? given.replaceAll("(?i)([?&]\\w*(?:" + WORDS + ")\\w*=)[^&]+", "$1" + MASK)
                : given;
        String masked = text.contains("://")
                ? text.replaceFirst("(?s)(://[^:/\\s]*:).*@", "$1" + MASK + "@")
                        .replaceAll("(://)[^:/@\\s]+@", "$1" + MASK + "@")
                : text.replaceFirst("(?s)^(jdbc:oracle:\\w+:[^/@]+/|[^:/\\s]+:).+@", "$1" + MASK + "@");
        return masked.replaceAll("(?i)((?:(?:" + WORDS + ")[\\w-]*|" + ENDINGS + ")=)(\\{[^}]*}|[^&;]+)", "$1" + MASK);
    }
}
