package io.servicewrapper.system;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.S3Server;
import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/**
 * Has Maven build a small application on each line of Spring Boot, against this build's jars. Those on 4.0 and 4.1 have
 * their own AMQP starter and a test that uses the test kit. The one on 4.2 has no such starter, and a JSON column.
 */
class BootVersionsIT {

    private static final String BOOT_3 = "3.5.16";
    private static final String BOOT_4_0 = "4.0.10";
    private static final String BOOT_4_1 = "4.1.3";
    private static final String BOOT_4_2 = "4.2.0";

    private static final Path SOURCES = Jars.ROOT.resolve("system-tests/src/test/resources/boot-versions");
    private static final String STARTER = "org.springframework.boot:spring-boot-starter-";
    private static final String DEV = "io.servicewrapper:wrapper-dev:compile";
    private static final String GATEWAY = "io.servicewrapper:wrapper-gateway:compile";
    private static final String REDIS = "io.lettuce:lettuce-core:runtime";
    private static final String H2 = "com.h2database:h2:runtime";
    private static final String TOKEN = "a-token-of-more-than-enough-length";

    @TempDir
    static Path home;

    private static Workstation user;

    @BeforeAll
    static void build() throws Exception {
        user = new Workstation(home);
        String wrapper = user.installThisBuild();
        writeProject(BOOT_3, wrapper, List.of(), STARTER + "web:compile", STARTER + "amqp:compile");
        for (String boot : List.of(BOOT_4_0, BOOT_4_1)) {
            writeProject(
                    boot,
                    wrapper,
                    List.of("listener", "kit"),
                    DEV,
                    GATEWAY,
                    REDIS,
                    H2,
                    STARTER + "jdbc:compile",
                    STARTER + "amqp:compile",
                    STARTER + "test:test");
        }
        writeProject(BOOT_4_2, wrapper, List.of("jpa"), DEV, GATEWAY, REDIS, H2, STARTER + "data-jpa:compile");
        Files.writeString(home.resolve("pom.xml"), """
                <project>
                  <modelVersion>4.0.0</modelVersion>
                  <groupId>com.example</groupId><artifactId>shops</artifactId><version>1</version><packaging>pom</packaging>
                  <modules><module>%s</module><module>%s</module><module>%s</module><module>%s</module></modules>
                </project>""".formatted(BOOT_3, BOOT_4_0, BOOT_4_1, BOOT_4_2));
        user.maven(home, "package");
    }

    @ParameterizedTest
    @ValueSource(strings = {BOOT_4_0, BOOT_4_1, BOOT_4_2})
    void aRunGoesThroughTheGatewayRabbitMqAndS3(String boot) throws Exception {
        RabbitNode rabbit = RabbitNode.shared();
        // A virtual host shows that the settings are read, and keeps the three applications' queues apart.
        rabbit.rabbitmqctl("add_vhost", boot);
        rabbit.rabbitmqctl("set_permissions", "-p", boot, "guest", ".*", ".*", ".*");
        Map<String, String> environment = new HashMap<>(S3Server.shared().environment());
        environment.put("WRAPPER_GATEWAY_TOKEN", TOKEN);

        try (ServiceProcess shop = Jars.serve(
                        jar(boot),
                        environment,
                        "--wrapper.gateway.enabled=true",
                        "--wrapper.state.bucket=state-on-boot-" + boot.replace('.', '-'),
                        "--spring.rabbitmq.host=127.0.0.1",
                        "--spring.rabbitmq.port=" + rabbit.port(),
                        "--spring.rabbitmq.virtual-host=" + boot)
                .awaitHealthy()) {
            JsonNode record = new GatewayClient(shop, TOKEN).submit("""
                    {"steps": [
                      {"service": "shop", "operation": "sell", "input": {"item": "tea"}},
                      {"service": "shop", "operation": "file", "input": {"text": "{{steps.step_1.output.text}}"}}]}""", boot);

            assertThat(record.at("/api_output/text").asString())
                    .as("%s%n%s", record, shop.log())
                    .isEqualTo("One tea, filed");
            assertThat(rabbit.rabbitmqctl("list_queues", "-p", boot, "name")).contains("workflow.init");
            for (String path : List.of("/actuator/health", "/actuator/prometheus", "/openapi.json", "/console/login")) {
                assertThat(shop.get(path).statusCode()).as(path).isEqualTo(200);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {BOOT_4_0, BOOT_4_1})
    void theTestKitHasPassedInTheApplicationsBuild(String boot) {
        assertThat(home.resolve(boot + "/target/surefire-reports/com.example.shop.ShopTest.txt"))
                .content()
                .contains("Tests run: 1, Failures: 0, Errors: 0, Skipped: 0");
    }

    @ParameterizedTest
    @ValueSource(strings = {BOOT_4_0, BOOT_4_1, BOOT_4_2})
    void everyModuleOfSpringBootButTheRenamedOneHasTheApplicationsVersion(String boot) throws IOException {
        assertThat(Jars.libraries(jar(boot)))
                .filteredOn(name -> name.startsWith("spring-boot") && !name.contains("-rabbitmq-"))
                .isNotEmpty()
                .allMatch(name -> name.endsWith("-" + boot + ".jar"));
    }

    @Test
    void anApplicationStillGetsSupportForItsOwnListenersFromTheStarter() throws IOException {
        assertThat(Jars.libraries(jar(BOOT_4_2))).contains("spring-boot-rabbitmq-" + BOOT_4_2 + ".jar");
    }

    /** Spring Boot 4.0 gives the gateway a Flyway that needs Jackson 2, as the manual says. */
    @ParameterizedTest
    @ValueSource(strings = {BOOT_4_1, BOOT_4_2})
    void theOnlyJsonLibraryIsJackson3(String boot) throws IOException {
        assertThat(Jars.libraries(jar(boot)))
                .noneMatch(name -> name.matches("jackson-(?!annotations).*-2\\..*"))
                .noneMatch(name -> name.matches("(gson|yasson|jakarta\\.json|kotlinx|jackson-dataformat).*"));
    }

    /** One run reaches little of our code. All three applications must have the same optional libraries for this. */
    @Test
    void ourCodeCallsNothingThatOnlyTheNewestSpringBootHas() throws IOException {
        Set<String> optional = MissingMembers.in(jar(BOOT_4_2));
        for (String boot : List.of(BOOT_4_0, BOOT_4_1)) {
            assertThat(MissingMembers.in(jar(boot)))
                    .filteredOn(member -> !optional.contains(member))
                    .as("What Spring Boot %s lacks", boot)
                    .isEmpty();
        }
    }

    @Test
    void onSpringBoot3StartUpSaysWhatIsNeededAndPointsToTheSidecar() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();

        Jars.Outcome outcome = user.run(home, List.of(java, "-jar", jar(BOOT_3).toString()));

        assertThat(outcome.err())
                .contains("Spring Boot 4.0 or later", BOOT_3, "wrapper-sidecar")
                .doesNotContain("\tat ");
        assertThat(outcome.exitCode()).isEqualTo(2);
    }

    /** Each dependency is {@code group:artifact:scope}, and each part a folder of sources beside the shop's own. */
    private static void writeProject(String boot, String wrapper, List<String> parts, String... dependencies)
            throws IOException {
        Path project = home.resolve(boot);
        FileSystemUtils.copyRecursively(SOURCES.resolve("shop"), project.resolve("src"));
        for (String part : parts) {
            FileSystemUtils.copyRecursively(SOURCES.resolve(part), project.resolve("src"));
        }
        String xml = Stream.of(dependencies)
                .map(each -> each.replaceFirst(
                        "(.+):(.+):(.+)",
                        "<dependency><groupId>$1</groupId><artifactId>$2</artifactId><scope>$3</scope></dependency>"))
                .collect(joining());
        Files.writeString(
                project.resolve("pom.xml"),
                Files.readString(SOURCES.resolve("pom.xml"))
                        .replace("@boot@", boot)
                        .replace("@wrapper@", wrapper)
                        .replace("@dependencies@", xml));
    }

    private static Path jar(String boot) {
        return home.resolve(boot + "/target/app.jar");
    }
}
