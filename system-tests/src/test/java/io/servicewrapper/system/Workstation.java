package io.servicewrapper.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import io.servicewrapper.testservers.MavenCommand;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A user's folder outside the checkout, with a local Maven repository in which nothing of ours is installed yet. */
final class Workstation {

    private final Path home;
    private final Path repository;

    Workstation(Path home) throws IOException {
        this.home = home;
        this.repository = home.resolve("repository");
        // Maven 3.8 cannot chain local repositories. Links do the same, and need no change to the user's settings.
        Path usual = Path.of(System.getProperty("outer.repository"));
        linkAllBut("io", usual, repository);
        linkAllBut("servicewrapper", usual.resolve("io"), repository.resolve("io"));
    }

    /** The folder of our group in the private repository. */
    Path installed() {
        return repository.resolve("io/servicewrapper");
    }

    /** Copies the POMs and jars of the running build into the private repository, and gives their version. */
    String installThisBuild() throws IOException {
        Matcher own = Pattern.compile("<artifactId>wrapper-parent</artifactId>\\s*<version>(.+?)</version>")
                .matcher(Files.readString(Jars.ROOT.resolve("pom.xml")));
        assertThat(own.find()).isTrue();
        String version = own.group(1);
        install(Jars.ROOT.resolve("pom.xml"), "wrapper-parent", version, ".pom");
        install(Jars.ROOT.resolve("wrapper-bom/pom.xml"), "wrapper-bom", version, ".pom");
        for (String module : List.of("wrapper-core", "wrapper-starter", "wrapper-dev", "wrapper-gateway")) {
            Path folder = Jars.ROOT.resolve(module);
            install(folder.resolve("pom.xml"), module, version, ".pom");
            install(folder.resolve("target/" + module + "-" + version + ".jar"), module, version, ".jar");
        }
        return version;
    }

    private void install(Path file, String module, String version, String ending) throws IOException {
        Path folder = Files.createDirectories(installed().resolve(module).resolve(version));
        Files.copy(file, folder.resolve(module + "-" + version + ending));
    }

    /** Clones the checkout's last commit, or skips the test if there is none. */
    Path cloneProject() throws InterruptedException, IOException {
        String hint = "This test clones the project. Install git, and build in a git checkout.";
        if (!Files.exists(Jars.ROOT.resolve(".git"))) {
            abort(hint);
        }
        try {
            Jars.Outcome head = run(Jars.ROOT, List.of("git", "rev-parse", "HEAD"));
            if (head.exitCode() != 0) {
                abort(hint + " " + head.err());
            }
        } catch (IOException noGit) {
            abort(hint);
        }
        succeed(home, List.of("git", "clone", "--depth", "1", Jars.ROOT.toUri().toString(), "clone"));
        return home.resolve("clone");
    }

    /** Runs the Maven that runs this build, with its settings. */
    void maven(Path project, String... arguments) throws IOException, InterruptedException {
        succeed(project, MavenCommand.of(repository.toString(), arguments));
    }

    Jars.Outcome run(Path folder, List<String> command) throws IOException, InterruptedException {
        Path out = Files.createTempFile(home, "command", ".out");
        Path err = Files.createTempFile(home, "command", ".err");
        Map<String, String> environment =
                Map.of("JAVA_HOME", System.getProperty("java.home"), "JDK_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1");
        Process process = ServiceProcess.java(List.of(), environment)
                .command(command)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.waitFor(5, TimeUnit.MINUTES))
                    .as("%s ends", command)
                    .isTrue();
            return new Jars.Outcome(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            process.destroyForcibly();
        }
    }

    private void succeed(Path folder, List<String> command) throws IOException, InterruptedException {
        Jars.Outcome outcome = run(folder, command);
        assertThat(outcome.exitCode())
                .as("%s%n%s%n%s", command, outcome.out(), outcome.err())
                .isZero();
    }

    private static void linkAllBut(String name, Path from, Path to) throws IOException {
        Files.createDirectories(to);
        List<Path> groups;
        try (Stream<Path> entries = Files.list(from)) {
            groups = entries.filter(each -> !each.endsWith(name)).toList();
        }
        try {
            for (Path group : groups) {
                Files.createSymbolicLink(to.resolve(group.getFileName()), group.toAbsolutePath());
            }
        } catch (FileSystemException | UnsupportedOperationException e) {
            abort("This test needs symbolic links. On Windows, turn on Developer Mode. " + e);
        }
    }
}
