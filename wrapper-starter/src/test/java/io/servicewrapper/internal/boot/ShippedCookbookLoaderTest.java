package io.servicewrapper.internal.boot;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.core.io.DefaultResourceLoader;

/** The files in {@code conn-config/cookbooks}, as start-up reads them. */
class ShippedCookbookLoaderTest {
    private static final String STEPS = "steps: [{service: mail, operation: send}]\n";

    @TempDir
    Path folder;

    private ServiceFixture service;

    @BeforeEach
    void prepare() {
        service = new ServiceFixture(folder);
        service.baseUrl = "http://127.0.0.1:1";
    }

    @AfterEach
    void close() {
        service.close();
    }

    @Test
    void eachFileIsAnOperationWithItsContractAndNoneIsTheDefault() throws IOException {
        write("schemas/order.json", "{\"type\": \"object\", \"required\": [\"card\"], \"properties\": {\"card\": {}}}");
        write(
                "cookbooks/checkout.yaml",
                "description: Sells\ninput: {schema: schemas/order.json}\nsensitive_input_fields: [card]\n" + STEPS);
        write("cookbooks/a.b.json", "{\"steps\": [{\"service\": \"shop\", \"operation\": \"pick\"}]}");
        Files.write(
                folder.resolve("cookbooks/Notify.YML"),
                STEPS.replace("\n", "\r\n").getBytes(UTF_16));
        write("cookbooks/.checkout.yaml", "an editor's copy");

        OperationRegistry operations = service.start("{'pick': {}}");

        assertThat(operations.all()).map(Operation::name).containsExactly("pick", "Notify", "a.b", "checkout");
        Contract checkout = operations.find("checkout").orElseThrow().contract();
        assertThat(checkout.description()).isEqualTo("Sells");
        assertThat(checkout.sensitiveInputFields()).containsExactly("card");
        assertThat(checkout.input().validate(Json.object())).hasSize(1);
        assertThat(operations.find(null).map(Operation::name)).hasValue("pick");
        assertThat(service.warnings).isEmpty();
    }

    @Test
    void allFaultsOfAllFilesAreReportedWithFileAndPath() throws IOException {
        write("cookbooks/a.yaml", "input: {n: {type: intger}}\nouput: 1\nschedule: {cron: x}\nsteps: [{type: wait}]");
        write("cookbooks/b.json", "{\"steps\": [");
        write("cookbooks/c.json", "{\"workflow_id\": \"w\", \"cookbook\": {}}");
        write("cookbooks/d.yaml", STEPS);
        write("cookbooks/d.yml", STEPS);
        write("cookbooks/pick.yaml", STEPS);

        assertThat(problems("{'pick': {'timeout_ms': 0}}"))
                .satisfiesExactly(
                        startsWith("operations.json, operation \"pick\": timeout_ms"),
                        startsWith("cookbooks/a.yaml: ouput: unknown key. Did you mean \"output\"?"),
                        startsWith("cookbooks/a.yaml: input.n"),
                        startsWith("cookbooks/a.yaml: steps[0]"),
                        startsWith("cookbooks/a.yaml: schedule.cron: must have five or six fields, but has 1"),
                        startsWith("cookbooks/b.json, line 1"),
                        startsWith("cookbooks/c.json: is a message with a cookbook inside"),
                        startsWith("cookbooks/d.yml: the name \"d\" is taken by cookbooks/d.yaml"),
                        startsWith("cookbooks/pick.yaml: the name \"pick\" is taken by an operation"));
    }

    @Test
    void tasksThatCallThisServiceAreHeldToItsContracts() throws IOException {
        write("cookbooks/a.yaml", "steps: [{service: shop, operation: pik}, {service: shop, operation: b, input: {}}]");
        write("cookbooks/b.yaml", "input: {sku: {type: string, required: true}}\n" + STEPS);

        assertThat(problems("{'pick': {}}"))
                .satisfiesExactly(
                        startsWith("cookbooks/a.yaml: steps[0].operation"),
                        startsWith("cookbooks/a.yaml: steps[1].input"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            true  | CALL
            true  | {type: steps, steps: [CALL], on_error: continue}
            true  | {type: until, body: [CALL], condition: TEST}
            true  | {type: fork_join, branches: {one: CALL}}
            true  | {type: foreach, iterator: [1], body: [CALL]}
            false | {type: foreach, iterator: "{{api_input.items}}", body: [CALL]}
            false | {type: while, body: [CALL], condition: TEST}
            false | {type: if, condition: TEST, then: CALL}
            false | {service: shop, operation: a, condition: TEST}
            false | {service: mail, operation: a, on_error: CALL, compensate: CALL}
            """)
    void onlyACookbookThatCertainlyCallsItselfIsRefused(boolean endless, String step) throws IOException {
        write("cookbooks/a.yaml", "steps: [{service: shop, operation: b}]");
        write(
                "cookbooks/b.yaml",
                "steps: ["
                        + step.replace("CALL", "{service: shop, operation: a}")
                                .replace("TEST", "{field: more, operator: equals, value: true}")
                        + "]");
        write("cookbooks/outside.yaml", "steps: [{service: shop, operation: a}]");

        if (endless) {
            assertThat(problems("{}"))
                    .satisfiesExactly(
                            startsWith(
                                    "cookbooks/a.yaml: steps[0]: the cookbook calls itself without end (a -> b -> a)"),
                            startsWith("cookbooks/b.yaml: steps[0]"));
        } else {
            assertThat(service.start("{}").all()).hasSize(3);
        }
    }

    @Test
    void whatIsNotHonouredWarns() throws IOException {
        write("cookbooks/a.yaml", """
                api_input: {n: 1}
                defaults: {workspace_id: w}
                delivery: {on_result: x}
                owner: me
                x-owner: me
                schedule: {cron: 0 0 13 * FRI, input: {at: "{{scheduled_at}}"}}
                steps: [{service: mail, operation: send, colour: red}]
                """);

        service.start("{}");

        assertThat(service.warnings)
                .map(warning -> warning.split(": ", -1)[0] + " " + warning.split(": ", -1)[1])
                .containsExactlyElementsOf(Stream.of(
                                "api_input",
                                "defaults",
                                "delivery",
                                "owner",
                                "steps[0].colour",
                                "schedule.cron",
                                "schedule.input")
                        .map(path -> "cookbooks/a.yaml " + path)
                        .toList());
    }

    @Test
    void aListOfSchedulesHasNamesAndDefaults() throws IOException {
        write("cookbooks/report.yaml", STEPS + """
                schedule:
                  - {name: eu, cron: " 0  7 * * * ", zone: Europe/Prague, catch_up: all, input: {n: 1}, description: Mornings}
                  - {name: rest, cron: "@hourly"}
                """);

        assertThat(service.start("{}").schedules())
                .map(each -> each.workflowId("shop", Instant.EPOCH) + " "
                        + each.times().rule() + " " + each.catchUp() + " " + each.input())
                .containsExactly(
                        "shop.report.eu@1970-01-01T00:00:00Z 0 7 * * * Europe/Prague ALL {\"n\":1}",
                        "shop.report.rest@1970-01-01T00:00:00Z @hourly UTC LATEST {}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "0 7 * * *"                            | schedule: must be an object
            {}                                     | schedule.cron: is missing
            {cron: 5}                              | schedule.cron: must be text
            {cron: ""}                             | schedule.cron: must have five or six fields, but has 0
            {cron: 0 0 7 * * ? 2030}               | schedule.cron: must have five or six fields, but has 7
            {cron: 61 * * * *}                     | schedule.cron: "61 * * * *" is no cron expression
            {cron: "*/0 * * * *"}                  | schedule.cron: "*/0 * * * *" is no cron expression
            {cron: "@reboot"}                      | schedule.cron: "@reboot" is no cron expression: the short forms
            {cron: 0 0 30 2 *}                     | schedule.cron: "0 0 30 2 *" never fires
            {DAILY, zone: europe/prague}           | schedule.zone: "europe/prague" is no time zone. Did you mean "Europe/Prague"?
            {DAILY, timezone: Europe/Prague}       | schedule.timezone: unknown key
            {DAILY, catch_up: true}                | schedule.catch_up: must be "latest", "all" or "none"
            {DAILY, input: [1]}                    | schedule.input: must be an object
            {DAILY, input: {n: many}}              | schedule.input.n: must be
            {DAILY, name: a/b}                     | schedule.name: must be text
            [{DAILY}]                              | schedule[0].name: is missing
            [7]                                    | schedule[0]: must be an object
            [{DAILY, name: a}, {DAILY, name: a}]   | schedule[1].name: is that of an earlier schedule
            """)
    void aBadScheduleStopsStartUp(String schedule, String problem) throws IOException {
        write(
                "cookbooks/a.yaml",
                STEPS + "input: {n: integer}\nschedule: " + schedule.replace("DAILY", "cron: 0 7 * * *"));

        assertThat(problems("{}")).satisfiesExactly(startsWith("cookbooks/a.yaml: " + problem));
    }

    @Test
    void cookbooksAreFoundInsideAJar() throws IOException {
        write("classes/conn-config/cookbooks/two words.yaml", STEPS);
        write("classes/conn-config/cookbooks/old/other.yaml", STEPS);
        Path jar = folder.resolve("service.jar");
        ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(
                        System.out,
                        System.err,
                        "cf",
                        jar.toString(),
                        "-C",
                        folder.resolve("classes").toString(),
                        ".");

        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null)) {
            ConfigDirectory packaged = ConfigDirectory.find(null, loader);

            assertThat(packaged.cookbookFiles()).containsExactly("cookbooks/two words.yaml");
            assertThat(packaged.read("cookbooks/two words.yaml")).hasValue(STEPS.getBytes(UTF_8));
        }
    }

    @Test
    void filesThatLookShippedAndAreNotArePointedOut() throws IOException {
        for (String file : List.of("a.yaml", "b.json.txt", "old/c.yaml", "README.md", "schemas/d.json", ".keep")) {
            write("cookbooks/" + file, STEPS);
        }

        assertThat(MisplacedFileCheck.beside(
                        ConfigDirectory.find(folder.toString(), null), true, new DefaultResourceLoader()))
                .satisfiesExactly(
                        startsWith("cookbooks/b.json.txt is not read"), startsWith("cookbooks/old is not read"));
    }

    private static Consumer<String> startsWith(String start) {
        return text -> assertThat(text).startsWith(start);
    }

    private List<String> problems(String operations) {
        return catchThrowableOfType(SetupException.class, () -> {
                    try {
                        service.start(operations);
                    } catch (BeanCreationException e) {
                        throw e.getMostSpecificCause();
                    }
                })
                .problems();
    }

    private void write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        Files.writeString(folder.resolve(name), text);
    }
}
