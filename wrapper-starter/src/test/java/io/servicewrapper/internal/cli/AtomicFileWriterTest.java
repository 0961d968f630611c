package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileWriterTest {

    @TempDir
    Path dir;

    @Test
    void changesAtOnceTakeTurnsAndNoneIsLost() throws IOException {
        Path file = Files.writeString(dir.resolve("a.json"), "");

        CompletableFuture.allOf(Stream.generate(() -> CompletableFuture.runAsync(
                                () -> AtomicFileWriter.replace(file, () -> read(file) + "x"),
                                task -> new Thread(task).start()))
                        .limit(8)
                        .toArray(CompletableFuture<?>[]::new))
                .join();

        assertThat(file).hasContent("xxxxxxxx");
        assertThat(dir.toFile().list()).containsExactly("a.json");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aChangeByRootLeavesTheFileToItsOwner() throws IOException {
        assumeTrue(System.getProperty("user.name").equals("root"));
        Path file = Files.writeString(dir.resolve("a.json"), "");
        Files.setAttribute(file, "unix:uid", 4321);
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));

        AtomicFileWriter.replace(file, () -> "{}");

        assertThat(Files.getAttribute(file, "unix:uid")).isEqualTo(4321);
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(PosixFilePermissions.fromString("rw-r-----"));
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
