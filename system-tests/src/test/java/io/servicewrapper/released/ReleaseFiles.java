package io.servicewrapper.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.system.Jars;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/** The files that each release made of itself, in a folder named for its version. */
final class ReleaseFiles {

    static final Path FOLDER = Jars.ROOT.resolve("system-tests/src/test/resources/released");

    private ReleaseFiles() {}

    /** The file of this name from each release that has one. */
    static List<Path> named(String name) throws IOException {
        try (Stream<Path> releases = Files.list(FOLDER)) {
            List<Path> files = releases.sorted()
                    .map(release -> release.resolve(name))
                    .filter(Files::exists)
                    .toList();
            assertThat(files).as("%s of a release in %s", name, FOLDER).isNotEmpty();
            return files;
        }
    }

    static String versionOf(Path file) {
        return file.getParent().getFileName().toString();
    }

    /** With {@code -Drecord=VERSION}, writes a file of that release. It never replaces one. */
    static void recordIfAsked(String name, byte[] content) throws IOException {
        String version = System.getProperty("record");
        if (version != null) {
            Path file = Files.createDirectories(FOLDER.resolve(version)).resolve(name);
            Files.write(file, content, StandardOpenOption.CREATE_NEW);
        }
    }
}
