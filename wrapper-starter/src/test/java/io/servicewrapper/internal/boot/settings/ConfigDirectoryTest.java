package io.servicewrapper.internal.boot.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConfigDirectoryTest {

    @Test
    void aFolderWithOnlyLocalSettingsDoesNotHideTheOneInTheJar(@TempDir Path dir) throws IOException {
        Path packaged = Files.createDirectories(dir.resolve("jar/conn-config"));
        Files.writeString(packaged.resolve("operations.json"), "packaged");
        Files.writeString(packaged.resolve("config.prod.json"), "{}");
        Path own = Files.createDirectories(dir.resolve("conn-config"));
        Files.writeString(own.resolve(ConfigDirectory.LOCAL), "local");
        try (URLClassLoader jar =
                new URLClassLoader(new URL[] {dir.resolve("jar").toUri().toURL()}, null)) {
            ConfigDirectory both = ConfigDirectory.unconfigured(own, jar);
            assertThat(both.read("operations.json")).contains("packaged".getBytes(UTF_8));
            assertThat(both.read(ConfigDirectory.LOCAL)).contains("local".getBytes(UTF_8));
            assertThat(both.names()).containsExactly("config.prod.json", "operations.json");

            Files.writeString(own.resolve("config.json"), "{}");
            assertThat(ConfigDirectory.unconfigured(own, jar).read("operations.json"))
                    .isEmpty();
        }
    }

    @Test
    void aFolderWithOnlyCookbooksIsReadUnlessItWouldHideTheOneInTheJar(@TempDir Path dir) throws IOException {
        Path packaged = Files.createDirectories(dir.resolve("jar/conn-config"));
        Path own = dir.resolve("conn-config");
        Files.writeString(Files.createDirectories(own.resolve("cookbooks")).resolve("a.yaml"), "");

        try (URLClassLoader jar =
                new URLClassLoader(new URL[] {dir.resolve("jar").toUri().toURL()}, null)) {
            assertThat(ConfigDirectory.unconfigured(own, jar).cookbookFiles()).containsExactly("cookbooks/a.yaml");

            Files.writeString(packaged.resolve("operations.json"), "packaged");
            assertThat(ConfigDirectory.unconfigured(own, jar).read("operations.json"))
                    .isPresent();
        }
    }
}
