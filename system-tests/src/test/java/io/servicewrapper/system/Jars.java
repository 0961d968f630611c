package io.servicewrapper.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The jars that this build has made. */
public final class Jars {

    public static final Path ROOT = Path.of(System.getProperty("project.root"));
    static final Path HELLO = ROOT.resolve("example-hello-service/target/hello-service.jar");
    static final Path SIDECAR = ROOT.resolve("wrapper-sidecar/target/wrapper-sidecar.jar");

    public record Outcome(int exitCode, String out, String err) {
        JsonNode record() {
            return Json.read(out);
        }
    }

    private Jars() {}

    static ServiceProcess serve(Path jar, Map<String, String> environment, String... arguments) throws IOException {
        return new ServiceProcess(commandLine(jar, arguments), environment);
    }

    public static Outcome command(Map<String, String> environment, String... arguments) throws Exception {
        Path out = Files.createTempFile("command", ".out");
        Path err = Files.createTempFile("command", ".err");
        Process process = commandProcess(environment, arguments)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.waitFor(2, TimeUnit.MINUTES))
                    .as(Files.readString(err))
                    .isTrue();
            return new Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            process.destroyForcibly();
            Files.delete(out);
            Files.delete(err);
        }
    }

    /** A command of hello-service that is not yet started. */
    public static ProcessBuilder commandProcess(Map<String, String> environment, String... arguments) {
        return ServiceProcess.java(commandLine(HELLO, arguments), environment).directory(ROOT.toFile());
    }

    static List<String> libraries(Path jar) throws IOException {
        return entries(jar).stream()
                .filter(name -> name.startsWith("BOOT-INF/lib/") && name.endsWith(".jar"))
                .map(name -> name.substring("BOOT-INF/lib/".length()))
                .toList();
    }

    static List<String> entries(Path file) throws IOException {
        try (JarFile jar = new JarFile(file.toFile())) {
            return jar.stream().map(JarEntry::getName).toList();
        }
    }

    private static List<String> commandLine(Path jar, String... arguments) {
        return Stream.concat(
                        Stream.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx256m", "-jar", jar.toString()),
                        Stream.of(arguments))
                .toList();
    }
}
