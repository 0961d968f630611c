package io.servicewrapper.internal.adapter.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The selected profile in AWS's two shared files. The credentials file wins over the config file. */
final class AwsProfile {

    private final String name;
    private final Map<String, String> values = new HashMap<>();

    private AwsProfile(String name) {
        this.name = name;
    }

    static AwsProfile read(AwsEnvironment environment) throws IOException {
        var profile = new AwsProfile(environment.variable("AWS_PROFILE").orElse("default"));
        Path config = file(environment, "AWS_CONFIG_FILE", "config");
        if (profile.name.equals("default")) {
            profile.add(config, "default");
        }
        profile.add(config, "profile " + profile.name);
        profile.add(file(environment, "AWS_SHARED_CREDENTIALS_FILE", "credentials"), profile.name);
        return profile;
    }

    String name() {
        return name;
    }

    boolean isEmpty() {
        return values.isEmpty();
    }

    Optional<String> value(String key) {
        return Optional.ofNullable(values.get(key)).filter(value -> !value.isEmpty());
    }

    private static Path file(AwsEnvironment environment, String variable, String usualName) {
        String path = environment.variable(variable).orElse("~/.aws/" + usualName);
        return path.startsWith("~/") ? Path.of(environment.home(), path.substring(2)) : Path.of(path);
    }

    private void add(Path file, String section) throws IOException {
        if (!Files.exists(file)) {
            return;
        }
        boolean inSection = false;
        int keyIndent = Integer.MAX_VALUE;
        for (String raw : new String(Files.readAllBytes(file), UTF_8).lines().toList()) {
            String line = raw.replaceFirst("(^|\\s)[#;].*", "").strip();
            int indent = raw.length() - raw.stripLeading().length();
            int equals = line.indexOf('=');
            if (line.startsWith("[") && line.contains("]")) {
                inSection = line.substring(1, line.indexOf(']'))
                        .strip()
                        .replaceAll("\\s+", " ")
                        .equals(section);
                keyIndent = Integer.MAX_VALUE;
            } else if (inSection && equals > 0 && indent <= keyIndent) {
                // A line that is indented further belongs to the key above it.
                keyIndent = indent;
                values.put(
                        line.substring(0, equals).strip().toLowerCase(Locale.ROOT),
                        line.substring(equals + 1).strip());
            }
        }
    }
}
