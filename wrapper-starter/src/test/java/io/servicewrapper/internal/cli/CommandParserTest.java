package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** All that is settled before the application starts. */
class CommandParserTest {

    @TempDir
    Path dir;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--server.port=1",
                "import run",
                "--mode run",
                "--verbose",
                "migrate --help",
                "-- calls",
                "help me"
            })
    void anApplicationsOwnArgumentsAreNoCommand(String arguments) {
        assertThat(parse(arguments.split(" "))).isEqualTo(new CommandRequest.Serve());
    }

    @ParameterizedTest
    @CsvSource({
        "--help, openapi",
        "-h, openapi",
        "help, openapi",
        "help run, --timeout",
        "run --help, COOKBOOK",
        "call -h, OPERATION",
        "check --help, set-up",
        "operations --help, Lists",
        "openapi --help, OpenAPI",
        "config --help, profiles",
        "config set --help, VALUE"
    })
    void helpGoesToStandardOutput(String arguments, String word) {
        assertThat(parse(arguments.split(" "))).isEqualTo(new CommandRequest.Exit(0));
        assertThat(out.toString(UTF_8)).contains("Usage:", word);
    }

    @ParameterizedTest
    @CsvSource({
        "rnu a.json, Did you mean \"run\"?",
        "--a.b=c operation, Did you mean \"operations\"?",
        "OpenAPI, Did you mean \"openapi\"?",
        "config shwo, Did you mean \"show\"?",
        "run a.json --inptu={}, Did you mean \"--input\"?",
        "config, Missing COMMAND",
        "call, OPERATION",
        "run, COOKBOOK",
        "check absent.json, no such file",
        "check absent.json gone.json, gone.json: there is no such file",
        "call --input in.json a, @input.json",
        "openapi --spring.profiles.active dev, --spring.profiles.active=VALUE",
        "--wrapper.config-dir conf run a.json, --wrapper.config-dir=VALUE",
        "check ., ships no cookbook",
        "run ., not a folder",
        "call a --=b, has no name",
        "check --wrapper.mq.url x, --wrapper.mq.url=VALUE",
        "call a --b \uFFFD, LC_ALL"
    })
    void aSlipEndsWithTwoAndTheFix(String arguments, String fix) {
        assertThat(parse(arguments.split(" "))).isEqualTo(new CommandRequest.Exit(2));
        assertThat(err.toString(UTF_8)).contains(fix);
        assertThat(out.size()).isZero();
    }

    @Test
    void badUsageListsEveryFault() throws IOException {
        String cookbook =
                Files.writeString(dir.resolve("a.yaml"), "a: 1\na: 2\n").toString();

        assertThat(parse("run", cookbook, "--input=[1]", "--timeout=soon")).isEqualTo(new CommandRequest.Exit(2));
        assertThat(err.toString(UTF_8)).contains("a.yaml:2: ", "--input is an array", "--timeout takes");
    }

    @Test
    void afterAnOperationOnlySpringsOwnGroupsAreSettings() {
        assertThat(CommandLineArguments.of(
                        "--debug call --a.b=c --input {} op --debug --a.b=d --wrapper.x=1 -- --server.port=2"
                                .split(" ", -1)))
                .isEqualTo(new CommandLineArguments(
                        List.of("call", "--input", "{}", "op"),
                        List.of("--debug", "--a.b=c", "--wrapper.x=1"),
                        List.of("--debug", "--a.b=d", "--", "--server.port=2")));
    }

    private CommandRequest parse(String... arguments) {
        return CommandParser.parse(CommandLineArguments.of(arguments), CommandOutput.of(out, err));
    }
}
