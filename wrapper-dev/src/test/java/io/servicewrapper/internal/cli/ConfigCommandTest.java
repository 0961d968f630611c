package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigCommandTest {

    @TempDir
    Path dir;

    @Test
    void aDumpIsAConfigFileWithoutItsSecrets() throws IOException {
        write("config.json", """
                {"service": {"port": 3000, "version": 1.10}, "app": 1, "app.mode": "a",
                 "wrapper": {"gateway": {"token": "hidden"}, "cache": {"enabled": "y"},
                             "content": {"allowedBuckets": ["one", "two"]}}}""");

        CommandFixture dump = config("dump").ends(0);

        assertThat(dump.out()).doesNotContain("hidden");
        assertThat(Stream.of(
                                "/service/port",
                                "/service/version",
                                "/wrapper/retry/maxAttempts",
                                "/wrapper/cache/enabled",
                                "/wrapper/content/allowedBuckets",
                                "/app.mode")
                        .map(place -> dump.json().at(place).toString()))
                .containsExactly("3000", "\"1.10\"", "3", "true", "[\"one\",\"two\"]", "\"a\"");
        write("config.json", dump.out());
        assertThat(config("dump").json()).isEqualTo(dump.json());
    }

    @Test
    void aProfileIsCreatedAndThenUsedUnlessSpringHasOne() throws IOException {
        assertThat(config("profile", "use", "prod").ends(2).err()).contains("config profile create");
        config("profile", "create", "prod").ends(0);
        assertThat(Json.read(Files.readString(dir.resolve("config.prod.json")))).isEmpty();
        write("config.prod.json", "{\"wrapper\": {\"concurrency\": 8}}");
        Stream.of("prod", "local", "default", "../out", "a,b")
                .forEach(name -> config("profile", "create", name).ends(2));

        config("profile", "use", "prod").ends(0);

        assertThat(config("get", "concurrency").out().strip()).isEqualTo("8");
        assertThat(config("profiles").out()).containsPattern("prod.json +active");
        assertThat(config("get", "concurrency", "--spring.profiles.active=dev")
                        .out()
                        .strip())
                .isEqualTo("64");
        config("profile", "use", "default").ends(0);
        assertThat(config("get", "concurrency").out().strip()).isEqualTo("64");
    }

    @Test
    void showGivesOriginsAndNoSecretsEvenWhileSettingsAreWrong() throws IOException {
        write("config.json", """
                {"service": {"port": 3000}, "wrapper": {"concurrency": "many", "mq": {"url": "amqp://u:hidden@h"},
                 "datasources": {"db": {"password": "hidden"}}}}""");
        write("config.local.json", "{");

        CommandFixture show = config("show", "--wrapper.gateway.token=hidden").ends(0);

        assertThat(show.out().replaceAll(" +", " "))
                .contains(
                        "server.port 3000 (config.json)",
                        "wrapper.mq.url amqp://u:****@h (config.json)",
                        "wrapper.mq.prefetch 250 (default)",
                        "wrapper.gateway.token **** (command line)",
                        "wrapper.datasources.db.password ****");
        assertThat(show.err()).contains("config.local.json, line 1", "wrapper.concurrency: not a valid value");
        assertThat(show.out() + show.err()).doesNotContain("hidden");
        config("set", "concurrency", "4").ends(2);
        assertThat(dir.resolve("config.local.json")).hasContent("{");
    }

    @Test
    void itWorksWhileTheApplicationsOwnFileIsBroken() throws IOException {
        write("application.yml", "a: [");
        write("config.json", "{\"wrapper\": {\"concurrency\": 4}}");

        CommandFixture get = config("get", "concurrency", "--spring.config.location=" + dir.toUri())
                .ends(0);

        assertThat(get.out().strip()).isEqualTo("4");
        assertThat(get.err()).contains("cannot be loaded");
    }

    @Test
    void whatIsSetIsInForceUntilItIsUnset() throws IOException {
        config("set", "retry.max-attempts", "5").ends(0);
        config("set", "service.version", "1.10").ends(0);
        config("set", "content.allowedBuckets", "one,two").ends(0);
        assertThat(config("set", "server.port", "81", "--server.port=82")
                        .ends(0)
                        .err())
                .contains("stronger: command line");

        assertThat(Json.read(Files.readString(dir.resolve("config.local.json"))))
                .isEqualTo(Json.read("""
                {"service": {"version": "1.10", "port": 81},
                 "wrapper": {"retry": {"maxAttempts": 5}, "content": {"allowedBuckets": ["one", "two"]}}}"""));
        assertThat(config("get", "wrapper.retry.maxAttempts").out().strip()).isEqualTo("5");
        config("unset", "retry").ends(2);
        config("unset", "retry.maxAttempts").ends(0);
        config("unset", "retry.maxAttempts").ends(1);
        assertThat(config("get", "retry").out()).containsPattern("max-attempts +3 +\\(default\\)");
        assertThat(config("get", "mq.ulr").ends(1).err()).contains("Did you mean \"wrapper.mq.url\"?");
        assertThat(dir.toFile().list()).containsExactly("config.local.json");
    }

    @ParameterizedTest
    @CsvSource({
        "mq.prefetch, 0, whole number",
        "mq.prefech, 1, Did you mean",
        "wrapper.nothing, 1, not a setting",
        "wrapper.mq, 1, not a setting",
        "retry.delay, 5m, max-delay",
        "spring.profiles.active, a, before",
        "mq.url, ${NOT_SET_ANYWHERE}, not set"
    })
    void aWrongValueIsRefusedEvenIfAStrongerSourceHidesIt(String key, String value, String fix) {
        assertThat(config("set", key, value, "--wrapper.mq.prefetch=9").ends(2).err())
                .contains(fix);
        assertThat(dir).isEmptyDirectory();
    }

    @Test
    void theDraftOfAKilledCommandIsNamed() throws IOException {
        write("config.local.json.lock", "");
        Files.setLastModifiedTime(dir.resolve("config.local.json.lock"), FileTime.fromMillis(0));

        assertThat(config("set", "concurrency", "4").ends(2).err()).contains("config.local.json.lock");
        assertThat(dir.toFile().list()).containsExactly("config.local.json.lock");
    }

    @Test
    void aListIsOneValueFromOneSource() throws IOException {
        write("config.json", "{\"wrapper\": {\"content\": {\"allowedBuckets\": [\"one\", \"two\"]}}}");
        assertThat(config("get", "content.allowed-buckets").out().strip()).isEqualTo("one,two");

        config("set", "content.allowed-buckets", "").ends(0);

        assertThat(dir.resolve("config.local.json")).content().contains("\"allowedBuckets\": []");
        assertThat(config("get", "content").out())
                .containsPattern("allowed-buckets +\\(config.local.json\\)")
                .doesNotContain("two");
    }

    @Test
    void aSecretMayStartWithAHyphenAndIsNeverQuoted() {
        config("set", "gateway.token", "-hidden").ends(0);

        assertThat(config("set", "gateway.token", "half", "hidden").ends(2).err())
                .contains("Put quotes around")
                .doesNotContain("hidden");
        assertThat(dir.resolve("config.local.json")).content().contains("\"-hidden\"");
    }

    @Test
    void profilesAreListedAndCompared() throws IOException {
        write("config.dev.json", "{\"wrapper\": {\"storage\": {\"secretKey\": \"one\"}}}");
        write("config.prod.json", "{\"wrapper\": {\"concurrency\": 8, \"storage\": {\"secretKey\": \"two\"}}}");

        assertThat(config("profiles", "--spring.profiles.active=dev")
                        .out()
                        .replaceAll(" +", " ")
                        .lines())
                .containsExactly("dev config.dev.json active", "prod config.prod.json");
        assertThat(config("diff", "dev", "prod")
                        .ends(0)
                        .out()
                        .replaceAll(" +", " ")
                        .lines())
                .containsExactly(
                        "- wrapper.concurrency 64 (default)", "+ wrapper.concurrency 8 (config.prod.json)",
                        "- wrapper.storage.secret-key **** (config.dev.json)",
                                "+ wrapper.storage.secret-key **** (config.prod.json)");
        assertThat(config("diff", "prod", "--spring.profiles.active=prod")
                        .ends(0)
                        .out())
                .isEmpty();
        assertThat(config("diff", "prdo").ends(2).err()).contains("Did you mean \"prod\"?");
    }

    private CommandFixture config(String... arguments) {
        return CommandFixture.of(Stream.concat(Stream.of("config", "--wrapper.config-dir=" + dir), Stream.of(arguments))
                .toArray(String[]::new));
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(dir.resolve(name), text);
    }
}
