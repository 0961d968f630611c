package io.servicewrapper.testservers;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The command line of the Maven that runs this build, with its settings. Outside a build it is the one on the PATH. */
public final class MavenCommand {

    private MavenCommand() {}

    /** With no local repository, Maven takes its usual one. */
    public static List<String> of(@Nullable String repository, String... arguments) {
        String script = System.getProperty("os.name").startsWith("Windows") ? "mvn.cmd" : "mvn";
        String home = System.getProperty("outer.maven");
        List<String> command = new ArrayList<>(List.of(
                home == null ? script : Path.of(home, "bin", script).toString(),
                "--batch-mode",
                "--no-transfer-progress"));
        if (repository != null) {
            command.add("-Dmaven.repo.local=" + repository);
        }
        Map.of("--settings", "outer.settings", "--global-settings", "outer.globalSettings")
                .forEach((option, property) -> {
                    String file = System.getProperty(property, "");
                    if (Files.isRegularFile(Path.of(file))) {
                        command.addAll(List.of(option, file));
                    }
                });
        command.addAll(List.of(arguments));
        return command;
    }
}
