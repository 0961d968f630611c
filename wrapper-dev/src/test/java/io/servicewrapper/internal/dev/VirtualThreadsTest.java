package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The build may run on Java 17, so the service gets a process of its own. */
class VirtualThreadsTest {

    private static final Pattern VERSION = Pattern.compile("JAVA_VERSION=\"(\\d+)");

    @Test
    void handlersRunOnVirtualThreadsWithinTheLimitAndAreInterruptedAtTheirTimeout(@TempDir Path folder)
            throws Exception {
        Optional<Path> jdk = jdkWithVirtualThreads();
        assumeTrue(jdk.isPresent(), "Needs a JDK 21 or later. Install one beside this JDK, or pass -Dvirtual.jdk=DIR");
        Path config = Files.createDirectory(folder.resolve("conn-config"));
        Files.writeString(config.resolve("operations.json"), """
                {"operations": {"all": {"external": {"type": "batch", "operation": "is-virtual"}}}}""");
        Path log = folder.resolve("log");
        ProcessBuilder command = new ProcessBuilder(
                        jdk.orElseThrow().resolve("bin/java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        // Java 21 then prints where a virtual thread blocks inside a monitor. From 24 on, none is
                        // pinned.
                        "-Djdk.tracePinnedThreads=short",
                        "-Djdk.virtualThreadScheduler.parallelism=1",
                        VirtualThreadsService.class.getName(),
                        "--spring.threads.virtual.enabled=true",
                        "--wrapper.service.name=loom",
                        "--wrapper.config-dir=" + config,
                        "--wrapper.mq.url=",
                        "--wrapper.storage.url=" + folder.resolve("store").toUri(),
                        "--wrapper.warm-up=false",
                        "--wrapper.concurrency=" + VirtualThreadsService.WORKERS)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        command.environment().put("CLASSPATH", System.getProperty("java.class.path"));

        Process service = command.start();
        try {
            service.waitFor(3, TimeUnit.MINUTES);
        } finally {
            service.destroyForcibly().waitFor();
        }

        assertThat(Files.readString(log))
                .contains(
                        "Seen step: true",
                        "Seen batch item: true",
                        "Seen timeout: \"STEP_TIMEOUT\"",
                        "Seen read interrupted: true",
                        "Seen loop: " + 4 * VirtualThreadsService.WORKERS,
                        "Seen most at once: " + VirtualThreadsService.WORKERS,
                        "Seen signal: on")
                .doesNotContain("<== monitors");
        assertThat(service.exitValue()).isZero();
    }

    private static Optional<Path> jdkWithVirtualThreads() throws IOException {
        String named = System.getProperty("virtual.jdk");
        Path own = Path.of(System.getProperty("java.home"));
        if (named != null || Runtime.version().feature() >= 21) {
            return Optional.of(named != null ? Path.of(named) : own);
        }
        try (Stream<Path> siblings = Files.list(own.getParent())) {
            for (Path jdk : siblings.sorted().toList()) {
                Path release = jdk.resolve("release");
                Matcher version = VERSION.matcher(Files.isRegularFile(release) ? Files.readString(release) : "");
                if (version.find() && Integer.parseInt(version.group(1)) >= 21) {
                    return Optional.of(jdk);
                }
            }
        }
        return Optional.empty();
    }
}
