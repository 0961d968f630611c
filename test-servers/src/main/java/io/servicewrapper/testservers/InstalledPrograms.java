package io.servicewrapper.testservers;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Finds the programs that tests start. Where one is missing, the test is skipped, or fails with {@code CI=true}. */
final class InstalledPrograms {

    private InstalledPrograms() {}

    /** The program on the {@code PATH}, or else in one of the further folders. */
    static Path require(String name, String hint, String... furtherFolders) {
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator, -1)), Stream.of(furtherFolders))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseGet(() -> missing(hint));
    }

    /** Never returns. */
    static Path missing(String hint) {
        if (Boolean.parseBoolean(System.getenv("CI"))) {
            throw new IllegalStateException(hint);
        }
        return Assumptions.abort(hint);
    }
}
