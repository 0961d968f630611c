package io.servicewrapper.testservers;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** An earlier release, built from its commit under {@code target/releases}. The build is kept until {@code mvn clean}. */
public record ReleaseBuild(String version, String commit) {

    public static final ReleaseBuild V0_1_0 = new ReleaseBuild("0.1.0", "548d8d9dcdfeb86ddb5d2670e5ba2c30674c308b");

    private static final Path ROOT =
            Path.of(System.getProperty("project.root", "")).toAbsolutePath();
    private static final int PATIENCE_MINUTES = 10;

    /** A shallow clone or a source archive lacks the commit. */
    public boolean isAvailable() throws InterruptedException {
        try {
            return new ProcessBuilder("git", "cat-file", "-e", commit + "^{commit}")
                            .directory(ROOT.toFile())
                            .redirectError(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException noGit) {
            return false;
        }
    }

    /** What to tell a person when it is not available. */
    public String howToGetIt() {
        return "Release " + version + " is built from the commit " + commit + ", which is not in this checkout."
                + " Install git, and use a full clone or run \"git fetch --unshallow\".";
    }

    /** The release's starter with the libraries that it was released with, and then the folder or jar of a class. */
    public String classPathWith(Class<?> application) throws IOException, InterruptedException {
        Path folder = ROOT.resolve("target/releases/" + commit);
        Path finished = folder.resolve("built-at.txt");
        // The class path names its jars by their full paths, so a checkout that has moved builds again.
        if (!Files.exists(finished) || !Files.readString(finished).equals(folder.toString())) {
            build(folder);
            Files.writeString(finished, folder.toString());
        }
        // The gateway depends on the starter, so its class path is that of a service.
        String release = Files.readString(folder.resolve("wrapper-gateway/target/classpath.txt"));
        String own =
                application.getProtectionDomain().getCodeSource().getLocation().toString();
        return release.strip() + File.pathSeparator + Path.of(URI.create(own));
    }

    private void build(Path folder) throws IOException, InterruptedException {
        FolderCleaner.delete(folder);
        Files.createDirectories(folder);
        Path archive = folder.resolve("source.zip");
        Path log = folder.resolve("build.log");
        run(ROOT, log, List.of("git", "archive", "--format=zip", "--output=" + archive, commit));
        unpack(archive, folder);
        run(
                folder,
                log,
                MavenCommand.of(
                        System.getProperty("outer.repository"),
                        "-Dquick",
                        "-DskipTests",
                        "-Dmaven.test.skip",
                        "--projects=wrapper-gateway",
                        "--also-make",
                        "package",
                        "dependency:build-classpath",
                        "-DincludeScope=runtime",
                        "-Dmdep.outputFile=target/classpath.txt"));
    }

    private static void unpack(Path archive, Path folder) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(archive);
                Stream<Path> entries = Files.walk(zip.getPath("/"))) {
            for (Path entry : entries.filter(Files::isRegularFile).toList()) {
                Path file = folder.resolve(entry.toString().substring(1));
                Files.createDirectories(file.getParent());
                Files.copy(entry, file);
            }
        }
    }

    private void run(Path folder, Path log, List<String> command) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        Process process = builder.start();
        try {
            if (!process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES) || process.exitValue() != 0) {
                throw new IOException(
                        "Release " + version + " could not be built: " + command + "\n" + Files.readString(log));
            }
        } finally {
            process.destroyForcibly();
        }
    }
}
