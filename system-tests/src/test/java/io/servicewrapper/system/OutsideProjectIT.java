package io.servicewrapper.system;

import static io.servicewrapper.system.Jars.entries;
import static io.servicewrapper.system.Jars.libraries;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import io.servicewrapper.testservers.ServiceProcess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Installs the last commit as a user would, and builds {@code examples/tutorial} against it. */
class OutsideProjectIT {

    private static final Path THIS_JAVA = Path.of(System.getProperty("java.home"));
    private static final String STARTER = "<artifactId>wrapper-starter</artifactId>";
    private static final String NO_WEB_SERVER = """
            <exclusions><exclusion>
              <groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-webmvc</artifactId>
            </exclusion></exclusions>""";

    @TempDir
    static Path home;

    private static Workstation user;
    private static Path clone;
    private static Path project;

    @BeforeAll
    static void installAndBuild() throws Exception {
        user = new Workstation(home);
        clone = user.cloneProject();
        // The build that runs this test has linted and tested the same code.
        user.maven(
                clone,
                "-Dquick",
                "-Parchives",
                "-Dmaven.test.skip",
                "-pl",
                "wrapper-bom,wrapper-dev",
                "-am",
                "install");
        project = copyOfTheTutorial("greeter");
        user.maven(project, "package");
    }

    @Test
    void standardOutputIsTheFinalRecordAlone() throws Exception {
        assertRunsTheCookbook(THIS_JAVA, project);
    }

    @Test
    void itRunsOnTheOtherJavaToo() throws Exception {
        assertRunsTheCookbook(otherJava(), project);
    }

    @Test
    void withNoCommandItServes() throws Exception {
        try (ServiceProcess service = Jars.serve(jar(project), Map.of()).awaitHealthy()) {
            assertThat(service.get("/health").body()).contains("greeter");
            assertThat(service.get("/docs/swagger-ui.css").statusCode()).isEqualTo(200);
        }
    }

    @Test
    void itRunsWithNoWebServerOnTheClassPath() throws Exception {
        Path worker = copyOfTheTutorial("worker");
        Path pom = worker.resolve("pom.xml");
        String dev = "<artifactId>wrapper-dev</artifactId>";
        Files.writeString(
                pom,
                Files.readString(pom).replace(STARTER, STARTER + NO_WEB_SERVER).replace(dev, dev + NO_WEB_SERVER));
        user.maven(worker, "package");

        assertThat(libraries(jar(worker))).noneMatch(name -> name.matches("tomcat-embed-core.*|spring-webmvc.*"));
        assertRunsTheCookbook(THIS_JAVA, worker);
    }

    @Test
    void itGetsTheVersionsThatThisBuildTestsAndNoneOfOurTools() throws IOException {
        assertThat(libraries(jar(project)))
                .as("the libraries of the last commit")
                .anyMatch(name -> name.startsWith("okhttp-jvm"))
                .isSubsetOf(libraries(Jars.HELLO))
                .noneMatch(name -> name.matches(
                        ".*(junit|assertj|awaitility|jqwik|archunit|error_prone_core|nullaway|test-servers).*"));
    }

    @Test
    void itGetsNoLibraryThatMakesSpringChangeTheApplicationsControllers() throws IOException {
        assertThat(libraries(jar(project)))
                .noneMatch(name -> name.matches(
                        "(jackson-databind-2|jackson-dataformat|webjars-locator|gson|jaxb|rome|kotlinx).*"));
    }

    @Test
    void eachModuleIsInstalledWithItsSourcesAndTheJavadocOfItsPublicTypes() throws IOException {
        for (String module : List.of("wrapper-core", "wrapper-starter", "wrapper-dev")) {
            assertThat(entries(installed(module, "-sources.jar"))).anyMatch(name -> name.endsWith(".java"));
            assertThat(entries(installed(module, "-javadoc.jar")))
                    .contains("index.html")
                    .noneMatch(name -> name.contains("internal"));
        }
        assertThat(entries(installed("wrapper-core", "-javadoc.jar")))
                .contains("io/servicewrapper/OperationHandler.html", "io/servicewrapper/spi/ObjectStore.html");
        assertThat(entries(installed("wrapper-dev", "-javadoc.jar"))).contains("io/servicewrapper/test/Scenario.html");
    }

    private static void assertRunsTheCookbook(Path java, Path folder) throws Exception {
        Jars.Outcome outcome = user.run(
                folder, List.of(java.resolve("bin/java").toString(), "-jar", "target/app.jar", "run", "cookbook.yaml"));

        assertThat(outcome.exitCode()).as(outcome.err()).isZero();
        JsonNode record = JsonMapper.shared()
                .reader(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .readTree(outcome.out());
        assertThat(record.path("status").asString()).isEqualTo("completed");
        assertThat(record.at("/api_output/greeting").asString()).isEqualTo("Good day, World!");
    }

    /** Java 25 when the build runs on 17, and else 17. */
    private static Path otherJava() throws IOException {
        int version = Runtime.version().feature() == 17 ? 25 : 17;
        String variable = "JAVA_" + version + "_HOME";
        String named = System.getenv(variable);
        if (named != null) {
            return Path.of(named);
        }
        for (File jvm : Objects.requireNonNullElse(new File("/usr/lib/jvm").listFiles(), new File[0])) {
            Path release = jvm.toPath().resolve("release");
            if (Files.isRegularFile(release) && Files.readString(release).contains("JAVA_VERSION=\"" + version)) {
                return jvm.toPath();
            }
        }
        return abort("No Java " + version + " is under /usr/lib/jvm. Install it, or set " + variable + ".");
    }

    private static Path copyOfTheTutorial(String name) throws IOException {
        FileSystemUtils.copyRecursively(clone.resolve("examples/tutorial"), home.resolve(name));
        return home.resolve(name);
    }

    private static Path jar(Path folder) {
        return folder.resolve("target/app.jar");
    }

    private static Path installed(String module, String ending) throws IOException {
        try (Stream<Path> files = Files.walk(user.installed().resolve(module))) {
            return files.filter(file -> file.toString().endsWith(ending))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError(module + " has no " + ending));
        }
    }
}
