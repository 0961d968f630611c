package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.Workflows;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.springframework.boot.SpringApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import tools.jackson.databind.JsonNode;

/** Exit codes and streams belong to a process, so each case starts one. */
class CommandLauncherTest {

    @TempDir
    Path dir;

    /** Its workflows are noisy, and answer with the cookbook and the settings that a command forces. */
    static class Service {

        @Bean
        RunLimits limits() {
            return RunLimits.DEFAULTS;
        }

        @Bean
        Workflows workflows(Environment settings) {
            if (settings.containsProperty("test.broken")) {
                throw new SetupException("operations.json: no handler. Add one.");
            }
            return (Workflows) Proxy.newProxyInstance(
                    Workflows.class.getClassLoader(), new Class<?>[] {Workflows.class}, (proxy, method, arguments) -> {
                        Logger log = LoggerFactory.getLogger("handler");
                        System.out.println("a print");
                        log.info("chatter");
                        log.warn("outside");
                        MDC.put("workflow_id", "wf-1");
                        MDC.put("step_id", "greet");
                        log.warn("inside");
                        return CompletableFuture.completedFuture(Json.shallowCopy((JsonNode) arguments[0])
                                .without("workflow_id")
                                .put("port", settings.getProperty("server.port"))
                                .put("command", settings.getProperty("wrapper.internal.command")));
                    });
        }

        public static void main(String[] arguments) {
            SpringApplication.run(Service.class, arguments);
        }
    }

    private record Outcome(int code, String out, String err) {}

    @Test
    void standardOutputIsTheRecordAloneInUtf8() throws Exception {
        Files.writeString(dir.resolve("a.json"), "{\"status\": \"completed\", \"name\": \"Žofie\"}");
        Outcome outcome = launch("run", "a.json", "--server.port=3000");

        assertThat(outcome.code()).as(outcome.err()).isZero();
        assertThat(Json.read(outcome.out()))
                .isEqualTo(
                        Json.read("{\"status\":\"completed\",\"name\":\"Žofie\",\"port\":\"0\",\"command\":\"true\"}"));
        assertThat(outcome.err())
                .contains("a print")
                .containsPattern("WARN \\d+ .*outside")
                .containsPattern("WARN \\[wf-1 greet] .*inside")
                .doesNotContain("chatter");
    }

    @Test
    void aWrongFileInTheWorkingDirectoryEndsWithTwoAndNoStackTrace() throws Exception {
        Files.writeString(Files.createDirectory(dir.resolve("conn-config")).resolve("config.json"), "{\"service\": ");
        Outcome outcome = launch();

        assertThat(outcome.code()).isEqualTo(2);
        assertThat(outcome.out() + outcome.err())
                .contains("config.json, line 1")
                .doesNotContain("\tat ");
    }

    @Test
    void aBeanThatFindsAWrongSetUpEndsWithTwoAndNoStackTrace() throws Exception {
        Files.writeString(dir.resolve("a.json"), "{}");
        Outcome outcome = launch("run", "a.json", "--test.broken=true");

        assertThat(outcome.code()).isEqualTo(2);
        assertThat(outcome.out()).isEmpty();
        assertThat(outcome.err())
                .contains("  - operations.json: no handler. Add one.")
                .doesNotContain("\tat ");
    }

    @Test
    void aWrongSettingOfSpringBootsEndsWithTwoAsWell() throws Exception {
        assertThat(launch("operations", "--spring.main.lazy-initialization=maybe")
                        .code())
                .isEqualTo(2);
    }

    private Outcome launch(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Service.class.getName(),
                "--spring.main.web-application-type=none"));
        command.addAll(List.of(arguments));
        Path out = dir.resolve("out");
        Path err = dir.resolve("err");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(dir.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().put("LC_ALL", "C");
        Process process = builder.start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
            return new Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            process.destroyForcibly();
        }
    }
}
