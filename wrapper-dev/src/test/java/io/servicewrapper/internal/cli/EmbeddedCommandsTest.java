package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.FreePorts;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedCommandsTest {

    @TempDir
    Path dir;

    @Test
    void runPrintsItsStepsAsideAndTheRecordAlone() throws IOException {
        String cookbook = write("a.yaml", "steps:\n  - {step_id: one, service: shop, operation: echo}\n");

        CommandFixture run = CommandFixture.of(
                        "run", cookbook, "--input", "@" + write("in.json", "{\"name\": \"Žofie\"}"))
                .ends(0);

        assertThat(run.json().at("/api_output/order/name").asString()).isEqualTo("Žofie");
        assertThat(run.err())
                .containsSubsequence(
                        run.json().path("workflow_id").asString(), "started    one  shop/echo", "completed  one");
    }

    @Test
    void aRefusedAndAFailedRunNameTheirLine() throws IOException {
        CommandFixture refused = CommandFixture.of("run", write("a.yaml", "steps:\n  - service: shop\n    inptu: {}\n"))
                .ends(1);
        CommandFixture failed = CommandFixture.of(
                        "run", write("b.yaml", "\nsteps:\n  - {service: shop, operation: refuse}\n"))
                .ends(1);

        assertThat(refused.err()).contains("a.yaml:3: steps[0].inptu: unknown key");
        assertThat(refused.json().path("error_code").asString()).isEqualTo("INVALID_COOKBOOK");
        assertThat(failed.err()).containsSubsequence("failed     step_1  SOLD_OUT", "b.yaml:3: steps[0]: None left");
    }

    @Test
    void runGivesUpAtItsTimeout() throws IOException {
        CommandFixture run = CommandFixture.of(
                        "run", write("a.yaml", "steps: [{type: signal, name: go, timeout: 1h}]"), "--timeout=50ms")
                .ends(1);

        assertThat(run.err()).contains("No final record came within 50ms");
        assertThat(run.out()).isEmpty();
    }

    @Test
    void anInterruptedRunDoesNotBlameTheBroker() throws IOException {
        CommandFixture run = CommandFixture.of(
                "run", write("a.yaml", "steps: [{service: shop, operation: interrupt}, {type: signal, name: go}]"));

        assertThat(run.err()).contains("Interrupted").doesNotContain("BROKER_UNAVAILABLE");
        assertThat(run.out()).isEmpty();
    }

    @Test
    void aResultThatCannotBeWrittenIsAFailure() {
        ByteArrayOutputStream full = new ByteArrayOutputStream() {
            @Override
            public void flush() throws IOException {
                throw new IOException("No space left on device");
            }
        };

        assertThat(CommandFixture.of(full, "config", "show").ends(1).err()).contains("could not be written");
    }

    @Test
    void callAndCheckOfACookbookDoWithoutTheBrokersVariable() throws IOException {
        String broker = "--wrapper.mq.url=${NOT_SET_ANYWHERE}";

        CommandFixture.of("call", "echo", "--name", "a", broker).ends(0);
        assertThat(CommandFixture.of("check", write("a.yaml", "steps: [{service: shop, operation: ehco}]"), broker)
                        .ends(1)
                        .out())
                .contains("Did you mean \"echo\"?");
    }

    @Test
    void flagsAreCoercedAndAreNeitherPropertiesNorOptions() {
        CommandFixture call = CommandFixture.of(
                "call",
                "--input",
                "{\"name\": \"x\", \"sizes\": [1]}",
                "echo",
                "--name=007",
                "--debug",
                "--sizes",
                "-1,2",
                "--input",
                "text");

        assertThat(call.ends(0).json()).isEqualTo(Json.read("""
                {"order": {"name": "007", "sizes": [-1, 2], "debug": true, "input": "text"}, "property": "unset"}"""));
    }

    @Test
    void callTakesAFileWhileTheBrokerIsDown() throws IOException {
        CommandFixture call = CommandFixture.of(
                "call",
                "read",
                "--file",
                write("a,b.txt", "words"),
                "--wrapper.mq.url=amqp://127.0.0.1:" + FreePorts.next(),
                "--wrapper.storage.url=" + dir.toUri());

        assertThat(call.ends(0).json()).hasToString("{\"a,b.txt\":\"words\"}");
    }

    @Test
    void aWrongCallSaysWhatWasMeant() {
        assertThat(CommandFixture.of("call", "ehco").ends(2).err()).contains("Did you mean \"echo\"?");
        assertThat(CommandFixture.of("call", "echo", "--nmae", "a", "b", "--sizes")
                        .ends(2)
                        .err())
                .contains("Did you mean --name?", "\"b\" belongs to no flag", "--sizes needs a value");
        assertThat(CommandFixture.of("call", "echo", "--name", "a", "--sizes", "1", "--sizes", "big")
                        .ends(1)
                        .json()
                        .at("/details/0/path")
                        .asString())
                .isEqualTo("sizes[1]");
    }

    @Test
    void contractsAreShownWithNeitherBrokerNorStore() throws IOException {
        write("operations.json", """
                {"operations": {"mail": {"external": {"type": "rest", "endpoint": "http://127.0.0.1/mail"}},
                  "echo": {"description": "Says it back", "endpoint": "/echo",
                  "input": {"name": {"type": "string", "required": true, "description": "Who"}}}}}""");
        String folder = "--wrapper.config-dir=" + dir;
        String broker = "--wrapper.mq.url=${NOT_SET_ANYWHERE}";

        assertThat(CommandFixture.of("operations", folder, broker).ends(0).out())
                .containsPattern("echo +handler +POST /echo +Says it back");
        assertThat(CommandFixture.of("openapi", folder, broker)
                        .ends(0)
                        .json()
                        .path("paths")
                        .propertyNames())
                .containsExactly("/echo", "/api/mail");
        assertThat(CommandFixture.of("call", "echo", "--help", folder, broker)
                        .ends(0)
                        .out())
                .containsPattern("--name TEXT +Who \\(required\\)");
    }

    @Test
    void checkKnowsItsOwnContractsAndOnlyWarnsOfOtherServices() throws IOException {
        String other = write("other.yaml", "steps:\n  - service: billing\n");
        String wrong = write("wrong.json", "{\"steps\": [{\"service\": \"shop\",\n\"operation\": \"ehco\"}]}");

        assertThat(CommandFixture.of("check", other).ends(0).out())
                .startsWith(other + ":2: warning: steps[0].service: ");
        assertThat(CommandFixture.of("check", write("cut.json", "{\n\"steps\""), wrong)
                        .ends(1)
                        .out())
                .contains("cut.json:2: ", wrong + ":2: steps[0].operation: ", "Did you mean \"echo\"?");
    }

    @Test
    void checkTellsOfAnUnknownKeyWhichIsAFaultWhenStrict() throws IOException {
        String file = write("a.yaml", "steps:\n  - service: shop\n    operation: echo\n    depends_on: []\n");

        assertThat(CommandFixture.of("check", file).ends(0).out())
                .startsWith(file + ":4: warning: steps[0].depends_on: ");
        for (String strict : List.of("--strict", "--wrapper.workflow.strict=true")) {
            assertThat(CommandFixture.of("check", strict, file).ends(1).out())
                    .startsWith(file + ":4: steps[0].depends_on: ");
        }
        CommandFixture refused =
                CommandFixture.of("run", file, "--wrapper.workflow.strict=true").ends(1);
        assertThat(refused.json().path("error_code").asString()).isEqualTo("INVALID_COOKBOOK");
    }

    @Test
    void checkOfTheSetUpFailsWhileTheBrokerIsDown() {
        assertThat(CommandFixture.of("check").ends(0).out()).contains("shop, with 4 operations");
        assertThat(CommandFixture.of(
                                "check",
                                "--wrapper.mq.url=amqp://u:hidden@127.0.0.1:" + FreePorts.next(),
                                "--wrapper.storage.url=" + dir.toUri(),
                                "--wrapper.mq.confirm-timeout=100ms")
                        .ends(1)
                        .out())
                .containsPattern("broker +FAILED")
                .containsPattern("storage +ok")
                .doesNotContain("hidden");
    }

    private String write(String name, String text) throws IOException {
        return Files.writeString(dir.resolve(name), text).toString();
    }
}
