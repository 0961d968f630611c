package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class SetupWarningsTest {

    @TempDir
    Path dir;

    @BeforeEach
    void writeFiles() throws IOException {
        Files.writeString(dir.resolve("config.json"), "{\"wrapper\": {\"registry\": {\"url\": \"a\"}}}");
        Files.writeString(dir.resolve("operations.json"), "{\"operations\": {\"echo\": {\"owner\": \"a\"}}}");
        Files.writeString(dir.resolve("middleware.json"), "{\"middleware\": [], \"global\": []}");
    }

    @Test
    void checkListsEachWarningAndTheLogHasItOnce(CapturedOutput log) {
        String out = CommandFixture.of("check", "--wrapper.config-dir=" + dir)
                .ends(0)
                .out();

        for (String place :
                List.of("config.json, wrapper.registry", "operations.json, operation", "middleware.json: global")) {
            assertThat(out).contains("warning: " + place);
            assertThat(log.getAll()).containsOnlyOnce(place);
        }
    }

    @Test
    void aStrictCheckFails() {
        assertThat(CommandFixture.of("check", "--strict", "--wrapper.config-dir=" + dir)
                        .ends(1)
                        .out())
                .contains("owner: unknown key")
                .doesNotContain("warning: ");
    }

    @Test
    void aStrictServiceStopsWithNoWarningFromSpringBeforeItsFaults(CapturedOutput log) {
        SpringApplicationBuilder service =
                new SpringApplicationBuilder(CommandFixture.Shop.class).web(WebApplicationType.NONE);

        assertThatThrownBy(() -> service.run(
                        "--wrapper.config-dir=" + dir, "--wrapper.service.name=shop", "--wrapper.workflow.strict=y"))
                .rootCause()
                .hasMessageContainingAll("wrapper.registry", "owner", "global", "wrapper.workflow.strict");

        assertThat(log.getAll()).contains("cannot start as it is set up").doesNotContain("Error creating bean");
    }
}
