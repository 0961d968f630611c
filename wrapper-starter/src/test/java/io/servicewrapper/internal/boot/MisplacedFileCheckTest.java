package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.core.io.DefaultResourceLoader;

class MisplacedFileCheckTest {

    @TempDir
    Path folder;

    @TempDir
    Path classes;

    private List<String> warnings(boolean chosen) throws IOException {
        try (var loader = new URLClassLoader(new URL[] {classes.toUri().toURL()}, null)) {
            return MisplacedFileCheck.beside(
                    ConfigDirectory.find(folder.toString(), null), chosen, new DefaultResourceLoader(loader));
        }
    }

    @Test
    void aFileOutsideTheFolderIsNamedUnlessTheFolderIsChosenOrHasItsOwn() throws IOException {
        Files.createFile(classes.resolve("operations.json"));

        assertThat(warnings(false)).singleElement().asString().startsWith("operations.json at the root");
        assertThat(warnings(true)).isEmpty();

        Files.createFile(folder.resolve("operations.json"));
        assertThat(warnings(false)).isEmpty();
    }

    @Test
    void aPackagedFileThatTheWorkingDirectoryHidesIsNamed() throws IOException {
        Files.createFile(Files.createDirectory(classes.resolve("conn-config")).resolve("middleware.json"));

        assertThat(warnings(false))
                .singleElement()
                .asString()
                .startsWith("conn-config/middleware.json on the classpath is not read");
    }

    @Test
    void aFileWithAnotherEndingIsNamed() throws IOException {
        Files.createFile(folder.resolve("operations.yml"));

        assertThat(warnings(true))
                .containsExactly("operations.yml is not read. Write it as JSON, and name it operations.json.");
    }

    @Test
    void aMisspeltNameIsNamedUnlessTheRightFileIsThere() throws IOException {
        for (String name : List.of("operation.json", "confg.json", "config.dev.json", "order.json")) {
            Files.createFile(folder.resolve(name));
        }
        Files.createFile(folder.resolve("config.json"));

        assertThat(warnings(true))
                .containsExactly("operation.json is not read. Write it as JSON, and name it operations.json.");
    }
}
