package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.testservers.ServiceProcess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** How {@link FaultService} is started. The suite does so many times, which a class archive makes quicker. */
final class ServiceJvm {

    static final String QUICK_START = "-XX:TieredStopAtLevel=1";
    static final String FULL_SPEED = "-XX:TieredStopAtLevel=4";

    private final Path folder;
    private final String storageUrl;
    private final Path archive;
    private final String classPath;
    private final Process archiver;

    /** Begins to make the archive in the background. */
    ServiceJvm(Path folder, String storageUrl) throws IOException {
        this.storageUrl = storageUrl;
        this.folder = folder;
        archive = folder.resolve("classes.jsa");
        Files.createDirectory(folder.resolve("conn-config"));
        classPath = jarsOnly(System.getProperty("java.class.path"));
        List<String> rehearsal = arguments(
                List.of(QUICK_START, "-XX:ArchiveClassesAtExit=" + archive, "-Dspring.context.exit=onRefresh"),
                List.of("--spring.application.name=rehearsal", "--server.port=0", "--server.address=127.0.0.1"));
        archiver = ServiceProcess.java(rehearsal, environment())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    /** Without an archive, the service only starts more slowly. */
    ServiceProcess start(String compiler, List<String> settings) throws IOException {
        archiver.onExit().orTimeout(2, TimeUnit.MINUTES).join();
        return new ServiceProcess(
                arguments(List.of(compiler, "-XX:SharedArchiveFile=" + archive), settings), environment());
    }

    private List<String> arguments(List<String> jvmOptions, List<String> settings) {
        List<String> common = List.of(
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:+UseSerialGC",
                // As a system property, so that a test's own setting wins.
                "-Dwrapper.config-dir=" + folder.resolve("conn-config"),
                "-cp",
                classPath,
                FaultService.class.getName(),
                "--management.health.rabbit.enabled=false",
                "--faults.folder=" + folder);
        return Stream.of(jvmOptions, common, settings).flatMap(List::stream).toList();
    }

    private Map<String, String> environment() {
        return Map.of("STORAGE_URL", storageUrl);
    }

    /** The JVM archives no class path that has directories. */
    private String jarsOnly(String original) {
        ToolProvider jarTool = ToolProvider.findFirst("jar").orElseThrow();
        List<String> jars = new ArrayList<>();
        for (String entry : original.split(File.pathSeparator, -1)) {
            if (entry.endsWith(".jar")) {
                jars.add(entry);
            } else if (!entry.isEmpty() && Files.isDirectory(Path.of(entry))) {
                String jar = folder.resolve("classes-" + jars.size() + ".jar").toString();
                assertThat(jarTool.run(System.out, System.err, "cf", jar, "-C", entry, "."))
                        .isZero();
                jars.add(jar);
            }
        }
        return String.join(File.pathSeparator, jars);
    }
}
