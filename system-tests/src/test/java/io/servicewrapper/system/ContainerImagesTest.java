package io.servicewrapper.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Reads the files that name images. No image is pulled. */
class ContainerImagesTest {

    /** Images that are published for amd64 and arm64, with the programs in them that a build or a check may call. */
    private static final Map<String, Set<String>> ON_BOTH_ARCHITECTURES = Map.of(
            "maven:3.9-eclipse-temurin-17", Set.of("mvn"),
            "eclipse-temurin:17-jre-noble", Set.of("java", "groupadd", "useradd", "install", "wget"));

    private static final Path ROOT = Path.of(System.getProperty("project.root"));

    @Test
    void eachBaseImageRunsOnAmd64AndArm64AndHasTheProgramsThatAreCalledInIt() throws IOException {
        String dockerfile = Files.readString(ROOT.resolve("Dockerfile")).replace("\\\n", " ");
        // A stage that builds on an earlier one has no tag, and is read with that one.
        List<String> parts = List.of(dockerfile.split("(?m)^(?=FROM \\S+:)", -1));

        assertThat(parts).hasSameSizeAs(ON_BOTH_ARCHITECTURES.keySet()).allSatisfy(part -> {
            String image = find("FROM (\\S+)", part).get(0);
            assertThat(ON_BOTH_ARCHITECTURES).containsKey(image);
            assertThat(find("(?:RUN |&& |(?:CMD|ENTRYPOINT) \\[\")\\s*([\\w-]+)", part))
                    .isNotEmpty()
                    .isSubsetOf(ON_BOTH_ARCHITECTURES.get(image));
        });
    }

    @Test
    void composeRunsTheMinorVersionOfRabbitMqThatCiTests() throws IOException {
        List<String> tested = find("rabbitmq-server=(\\d+\\.\\d+)", Files.readString(ROOT.resolve(".ci/run")));

        assertThat(find("image: rabbitmq:([\\d.]+)", Files.readString(ROOT.resolve("docker-compose.yml"))))
                .hasSize(1)
                .isEqualTo(tested);
    }

    private static List<String> find(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
