package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShippedCookbookCommandsTest {

    @TempDir
    Path dir;

    @BeforeEach
    void ship() throws IOException {
        write("own/conn-config/cookbooks/greet.yaml", """
                input: {name: {type: string, required: true}}
                steps:
                  - {step_id: say, service: shop, operation: echo}
                output: {said: "{{steps.say.output.order.name}}"}""");
    }

    @Test
    void runStartsACookbookByNameAndShowsTheStepsInside() {
        CommandFixture run =
                command("run", "greet", "--input", "{\"name\": \"Ada\"}").ends(0);

        assertThat(run.json().path("api_output")).hasToString("{\"said\":\"Ada\"}");
        assertThat(run.err()).containsSubsequence("started    greet/say", "completed  greet/say");
    }

    @Test
    void runRefusesAWrongNameOrInputBeforeAnythingIsSent() {
        assertThat(command("run", "gret").ends(2).err())
                .contains("no such file or operation", "Did you mean \"greet\"?");
        assertThat(command("run", "mail/greet").ends(2).err()).contains("\"mail\" is unknown");

        CommandFixture refused = command("run", "shop/greet").ends(1);
        assertThat(refused.json().at("/details/0/path").asString()).isEqualTo("name");
        assertThat(refused.err()).doesNotContain("Run ");
    }

    @Test
    void aCommandStartsNoSchedule() throws IOException {
        write("own/conn-config/cookbooks/tick.yaml", """
                schedule: {cron: "* * * * * *"}
                steps: [{service: shop, operation: echo, mutates: true, input: {name: Ada}}]""");
        Path store = Files.createDirectory(dir.resolve("store"));

        command("run", "tick", "--wrapper.storage.url=" + store.toUri()).ends(0);

        assertThat(store.resolve("workflow-state/v1/runs")).exists();
        assertThat(store.resolve("workflow-state/v1/schedules")).doesNotExist();
    }

    @Test
    void operationsListsACookbookAsSuchAndCallPointsToRun() {
        assertThat(command("operations").ends(0).out()).containsPattern("greet +cookbook");
        assertThat(command("call", "greet", "--name", "Ada").ends(2).err()).contains("run greet --input");
    }

    @Test
    void checkReadsAnotherFolderAsStartUpWouldAndNamesTheLines() throws IOException {
        String timed = write("next/conn-config/cookbooks/timed.yaml", """
                steps: [{service: shop, operation: echo}]
                schedule:
                  cron: every day""");
        String again = write("next/conn-config/cookbooks/again.yaml", "steps:\n  - {service: shop, operation: again}");

        assertThat(command("check", dir.resolve("next/conn-config").toString())
                        .ends(1)
                        .out()
                        .lines())
                .satisfiesExactly(
                        line -> assertThat(line)
                                .startsWith(again + ":2: steps[0]: ")
                                .contains("without end"),
                        line -> assertThat(line).startsWith(timed + ":3: schedule.cron: "));
    }

    @Test
    void checkHoldsAShippedFileToTheContractsOfTheFilesBesideIt() throws IOException {
        write(
                "next/conn-config/cookbooks/inner.yaml",
                "input: {n: integer}\nsteps: [{service: shop, operation: echo}]");
        String outer = write("next/conn-config/cookbooks/outer.yaml", """
                steps:
                  - service: shop
                    operation: inner
                    input: {n: many}
                    timeout_ms: 5""");

        assertThat(command("check", outer).ends(1).out().lines())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith(outer + ":4: steps[0].input.n: "),
                        line -> assertThat(line).startsWith(outer + ":5: warning: steps[0].timeout_ms: is ignored"));
    }

    @Test
    void aFolderOfThatNameOutsideAConfigHoldsPlainCookbooks() throws IOException {
        String plain =
                write("cookbooks/echo.yaml", "api_input: {name: Ada}\nsteps: [{service: shop, operation: echo}]");

        assertThat(command("check", "--strict", plain).ends(0).out()).isEmpty();
        assertThat(command("check", dir.toString()).ends(2).err()).contains("ships no cookbook");
    }

    @Test
    void checkOfTheSetUpTellsOfTheShippedCookbooks() throws IOException {
        write(
                "own/conn-config/cookbooks/twice.yaml",
                "steps: [{service: shop, operation: greet, retry: {max_attempts: 2}}]");

        assertThat(command("check").ends(0).out())
                .containsPattern("cookbooks +ok")
                .contains("warning: cookbooks/twice: steps[0].retry: ");
    }

    private CommandFixture command(String... arguments) {
        return CommandFixture.of(
                Stream.concat(Stream.of(arguments), Stream.of("--wrapper.config-dir=" + dir.resolve("own/conn-config")))
                        .toArray(String[]::new));
    }

    private String write(String name, String text) throws IOException {
        Path file = dir.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, text).toString();
    }
}
