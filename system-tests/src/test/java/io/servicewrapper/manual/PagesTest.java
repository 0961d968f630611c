package io.servicewrapper.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PagesTest {

    static List<ManualPage> pages() {
        return ManualPage.all();
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyCodeBlockIsOfAKnownKind(ManualPage page) {
        assertThat(page.examples())
                .as("Give the block a language, or teach Example its kind and ExamplesTest its reader")
                .noneMatch(example -> example.kind() == ManualExample.Kind.UNKNOWN);
    }

    @ParameterizedTest
    @MethodSource("pages")
    void linksLeadToFilesAndHeadingsThatExist(ManualPage page) {
        assertThat(page.relativeLinks()).allSatisfy(link -> {
            String[] parts = link.split("#", 2);
            Path target = parts[0].isEmpty()
                    ? page.file()
                    : page.file().resolveSibling(parts[0]).normalize();
            assertThat(target).exists().startsWithRaw(ManualPage.ROOT);
            if (parts.length > 1) {
                assertThat(ManualPage.read(target).anchors()).contains(parts[1]);
            }
        });
    }

    @Test
    void theReadmeLinksToEveryPage() {
        List<ManualPage> pages = ManualPage.all();

        assertThat(pages.get(0).relativeLinks())
                .containsAll(pages.stream().skip(1).map(page -> "docs/" + page).toList());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "src/main/java/com/example/greeter/Greeter.java",
                "src/main/resources/application.properties",
                "cookbook.yaml"
            })
    void theTutorialShowsTheFilesOfItsProject(String file) throws IOException {
        assertThat(ManualPage.read(ManualPage.ROOT.resolve("docs/tutorial.md")).examples())
                .extracting(ManualExample::text)
                .contains(Files.readString(
                        ManualPage.ROOT.resolve("examples/tutorial").resolve(file)));
    }
}
