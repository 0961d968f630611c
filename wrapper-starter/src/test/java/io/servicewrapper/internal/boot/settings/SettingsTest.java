package io.servicewrapper.internal.boot.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lettuce.core.RedisURI;
import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class SettingsTest {

    @TempDir
    Path dir;

    private final Map<String, Object> variables = new HashMap<>();

    static class Empty {}

    @Test
    void anUnknownKeyWarnsOnceAndSoDoesANearMissOfANewOne() throws IOException {
        write("config.json", """
                {"service": {"url": "private", "description": "a", "port": 1}, "app": {"own": 1},
                 "wrapper": {"registry": {"url": "a", "ttl": 1}, "_note": "a", "x-team": {"a": 1}, "mq": {"$why": 1},
                             "state": {"legacyKey": false}, "datasources": {"db": {"driver": ["a"]}}}}""");

        Environment environment = start("--wrapper.workflow.strikt=true", "--wrapper.own=1");

        assertThat(SettingsCheck.warnings((ConfigurableEnvironment) environment))
                .allMatch(warning -> !warning.contains("private"))
                .anyMatch(warning -> warning.endsWith("Did you mean \"legacyKeys\"?"))
                .extracting(warning -> warning.substring(0, warning.indexOf(':')))
                .containsExactlyInAnyOrder(
                        "wrapper.workflow.strikt (command line)",
                        "config.json, service.url",
                        "config.json, wrapper.registry",
                        "config.json, wrapper.state.legacyKey",
                        "config.json, wrapper.datasources.db.driver");
    }

    @Test
    void aNearMissOfUrlOnlyWarnsWhereThatKeyIsNew() {
        assertThat(SettingsCheck.warnings((ConfigurableEnvironment) start("--wrapper.state.uri=a")))
                .singleElement()
                .asString()
                .endsWith("Did you mean \"url\"?");
        assertThatThrownBy(() -> start("--wrapper.storage.uri=a")).hasMessageContaining("Did you mean \"url\"?");
    }

    @Test
    void theChosenProfileLiesBetweenTheMainAndTheLocalFile() throws IOException {
        write("config.json", "{\"wrapper\": {\"concurrency\": 1, \"mq\": {\"prefetch\": 1}}}");
        write("config.local.json", "{\"wrapper\": {\"configProfile\": \"prod\", \"concurrency\": 3}}");
        assertThatThrownBy(this::start).hasMessageContaining("there is no config.prod.json");

        write("config.prod.json", "{\"wrapper\": {\"concurrency\": 2, \"mq\": {\"prefetch\": 2}}}");

        assertThat(bind(start()).concurrency()).isEqualTo(3);
        assertThat(bind(start()).mq().prefetch()).isEqualTo(2);
    }

    @Test
    void yAndNAreBooleansInEverySource() throws IOException {
        write("config.json", """
                {"wrapper": {"cache": {"enabled": "${ON}"}, "compilerDirectives": "y", "monitoring": {"enabled": "yes"}}}""");
        variables.putAll(Map.of("ON", "Y", "WRAPPER_STATE_LEGACYKEYS", "n"));

        Environment environment = start("--wrapper.compiler-directives=N");

        assertThat(bind(environment).cache().enabled()).isTrue();
        assertThat(bind(environment).state().legacyKeys()).isFalse();
        assertThat(bind(environment).compilerDirectives()).isFalse();
        assertThat(environment.getProperty("wrapper.monitoring.enabled")).isEqualTo("true");
    }

    @Test
    void theCachesVariablesAreReadOnlyWhenASettingAsks() throws IOException {
        variables.putAll(Map.of(
                "REDIS_HOST",
                "::1",
                "REDIS_PORT",
                "tcp://127.0.0.1:7000",
                "REDIS_PASSWORD",
                "p@ +:${x}/",
                "CACHE_TTL",
                "60"));
        assertThat(bind(start()).redis().url()).isNull();
        assertThat(bind(start()).cache().ttl()).hasSeconds(300);

        write("config.json", "{\"wrapper\": {\"cache\": {\"readVariables\": \"y\", \"ttl\": 5}}}");
        RedisURI address = RedisURI.create(bind(start()).redis().url());
        assertThat(address.getHost() + address.getPort()).isEqualTo("[::1]7000");
        assertThat(address.getCredentialsProvider().resolveCredentials().block().getPassword())
                .isEqualTo("p@ +:${x}/".toCharArray());
        assertThat(bind(start()).cache().ttl()).hasSeconds(60);

        variables.put("REDIS_URL", "redis://127.0.0.1:1");
        assertThat(bind(start()).redis().url()).isEqualTo("redis://127.0.0.1:1");
        assertThat(SettingsCheck.warnings((ConfigurableEnvironment) start()))
                .anyMatch(warning -> warning.contains("REDIS_PASSWORD: is ignored"));
        variables.remove("REDIS_URL");
        variables.putAll(Map.of("REDIS_HOST", "a/b", "REDIS_PORT", "70000", "CACHE_TTL", "soon"));
        assertThatThrownBy(this::start).hasMessageContainingAll("REDIS_HOST", "REDIS_PORT", "CACHE_TTL", "seconds");
    }

    @Test
    void defaultsAreThoseOfCore() {
        WrapperProperties settings = bind(start("--spring.application.name=orders"));
        assertThat(settings.limits().toLimits()).isEqualTo(RunLimits.DEFAULTS);
        assertThat(settings.retry().toPolicy()).isEqualTo(RetryPolicy.DEFAULTS);
        assertThat(settings.serviceName()).isEqualTo("orders");
    }

    @Test
    void aServiceWithNoNameIsToldHowToGetOne() {
        assertThatThrownBy(bind(start())::serviceName)
                .isInstanceOf(SetupException.class)
                .hasMessageContaining("spring.application.name");
    }

    @Test
    void eachSourceOverridesTheOnesBelowIt() throws IOException {
        write("application.properties", "wrapper.retry.max-attempts=1");
        String[] arguments = {
            "--spring.config.location=" + dir.resolve("application.properties"), "--spring.profiles.active=local,prod"
        };
        assertThat(bind(start(arguments)).retry().maxAttempts()).isEqualTo(1);
        int attempts = 2;
        for (String file : List.of("config.json", "config.prod.json", "config.local.json")) {
            write(file, "{\"wrapper\": {\"retry\": {\"maxAttempts\": " + attempts + "}}}");
            assertThat(bind(start(arguments)).retry().maxAttempts()).isEqualTo(attempts++);
        }
        for (String variable : List.of("MAX_RETRIES", "WRAPPER_RETRY_MAXATTEMPTS")) {
            variables.put(variable, String.valueOf(attempts));
            assertThat(bind(start(arguments)).retry().maxAttempts()).isEqualTo(attempts++);
        }
        assertThat(bind(start("--wrapper.retry.max-attempts=99")).retry().maxAttempts())
                .isEqualTo(99);
    }

    @Test
    void aNodeStyleFileInUtf16IsFilledAndCoerced() throws IOException {
        Files.writeString(dir.resolve("config.json"), """
                {"service": {"name": "${NAME}", "port": "${PORT:3000}", "url": "x", "version": 1.10,
                             "execution": {"mode": "http", "baseUrl": "${SERVICE_URL:http://localhost:3000}"}},
                 "logging": {"level": "info"},
                 "wrapper": {"registry": {"url": "y"}, "monitoring": {"enabled": "no", "metrics": ["a"]}, "mq": {"url": "${UNSET:}"},
                             "step": {"timeout": 1500}, "limits": {"messageSize": "1MB"}}}
                """.replace("\n", "\r\n"), StandardCharsets.UTF_16);
        variables.put("NAME", "orders");
        Environment environment = start();
        WrapperProperties settings = bind(environment);
        assertThat(environment.getProperty("server.port")).isEqualTo("3000");
        assertThat(settings.service())
                .isEqualTo(new WrapperProperties.Service(
                        "orders",
                        "1.10",
                        new WrapperProperties.Execution(
                                WrapperProperties.Mode.HTTP, "http://localhost:3000", "/health")));
        assertThat(settings.monitoring().enabled()).isFalse();
        assertThat(settings.mq().url()).isNull();
        assertThat(settings.step().timeout()).hasMillis(1500);
        assertThat(settings.limits().toLimits().messageBytes()).isEqualTo(1 << 20);
    }

    @Test
    void anOverriddenValueNeedNotResolve() throws IOException {
        write(
                "config.json",
                "{\"service\": {\"name\": \"${NAME}\"}, \"wrapper\": {\"mq\": {\"url\": \"${RABBITMQ_URL}\"}}}");
        variables.put("AMQP_URL", "amqp://127.0.0.1\r");
        WrapperProperties settings = bind(start("--wrapper.service.name=orders"));
        assertThat(settings.mq().url()).isEqualTo("amqp://127.0.0.1");
        assertThat(settings.serviceName()).isEqualTo("orders");
    }

    @Test
    void allFaultsAreListedAtOnceAndShowNoValue() throws IOException {
        write("config.json", """
                {"servise": {}, "service": {"name": "a", "port": 70000, "execution": {"baseUrl": "http://${HOST}:${PORT}", "mode": "htp"}},
                 "wrapper": {"service": {"name": "b"}, "storage": "file:///x", "concurrency": {"max": 1},
                             "mq": {"url": "user:hunter2@host", "prefech": 1}, "retry": {"delay": "1m"}, "limits": {"jsonDepth": 301}}}
                """);
        write("config.local.json", "{\n\"a\": 1, \"a\": 2}");
        variables.put("MAX_RETRIES", "many");
        assertThatThrownBy(() -> start("--wrapper.step.timeout=0", "--wrapper.step.timout=1"))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll(
                        "config.json, servise: unknown key. Did you mean \"service\"?",
                        "config.json, service.port: not a valid value",
                        "config.json, service.execution.baseUrl: the variable HOST is not set",
                        "the variable PORT is not set",
                        "one of [direct, http]",
                        "config.json, service.name: wrapper.service.name gives the same setting another value",
                        "config.json, wrapper.storage: this is a group",
                        "wrapper.concurrency takes one value",
                        "config.json, wrapper.mq.url: not a valid value",
                        "Did you mean \"prefetch\"?",
                        "longer than wrapper.retry.max-delay",
                        "from 1 to 300",
                        "config.local.json, line 2",
                        "Environment variable MAX_RETRIES: not a valid value",
                        "wrapper.step.timeout (command line): not a valid value",
                        "wrapper.step.timout (command line): unknown key")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void theKeysOfTheHistoryAreCheckedLikeAllOthers() throws IOException {
        write("config.json", """
        {"wrapper": {"gateway": {"history": {"retension": "1d", "searchTimeout": "0s", "memoryRuns": 0}}}}
        """);

        assertThatThrownBy(this::start)
                .hasMessageContainingAll(
                        "history.retension: unknown key. Did you mean \"retention\"?",
                        "history.searchTimeout: not a valid value",
                        "history.memoryRuns: not a valid value");
    }

    @Test
    void theHistoryMayBeOlderAndLargerThanOtherSettingsAllow() throws IOException {
        write("config.json", """
        {"wrapper": {"gateway": {"history": {"retention": "36500d", "memorySize": "2GB"}}}}
        """);

        assertThatCode(this::start).doesNotThrowAnyException();
    }

    @Test
    void theKeysOfADatabaseAreCheckedLikeAllOthers() throws IOException {
        write("config.json", """
        {"wrapper": {"datasources": {"orders": {"pasword": "hunter2", "poolSize": "few"}, "stock": "jdbc:x"}}}
        """);
        assertThatThrownBy(this::start)
                .hasMessageContainingAll(
                        "orders.pasword: unknown key. Did you mean \"password\"?",
                        "orders.poolSize: not a valid value",
                        "stock: this is a group of settings. Set a key inside it, such as \"url\"");
    }

    @Test
    void aWholeNumberMayHaveAPointAndThePortAnyCase() throws IOException {
        write("config.json", """
        {"service": {"Port": 3000.0, "version": 1.0}, "wrapper": {"mq": {"prefetch": 50.00}, "step": {"timeout": 1500.0}}}
        """);
        Environment environment = start();
        assertThat(environment.getProperty("server.port")).isEqualTo("3000");
        assertThat(bind(environment).service().version()).isEqualTo("1.0");
        assertThat(bind(environment).mq().prefetch()).isEqualTo(50);
        assertThat(bind(environment).step().timeout()).hasMillis(1500);
    }

    @Test
    void aValueThatWouldBeLostOrMisreadIsRefused() throws IOException {
        write("config.json", """
        {"service": {"port": [3000]},
         "wrapper": {"mq": [{"prefetch": 1}], "content": {"tempDir": "C:\\temp", "allowedBuckets": {"abc": true}}}}
        """);
        assertThatThrownBy(this::start)
                .hasMessageContainingAll(
                        "the port takes one value", "not as a list", "each backslash twice", "takes a list of texts");
    }

    @Test
    void aLaterListReplacesAnEarlierOneEvenIfItIsEmpty() throws IOException {
        write("config.json", "{\"wrapper\": {\"content\": {\"allowedBuckets\": [\"abc\", \"${UNSET}\"]}}}");
        write("config.local.json", "{\"wrapper\": {\"content\": {\"allowedBuckets\": []}}}");
        assertThat(bind(start()).content().allowedBuckets()).isEmpty();

        write("config.local.json", "{\"wrapper\": {\"content\": {\"allowedBuckets\": [\"def\"]}}}");
        assertThat(bind(start()).content().allowedBuckets()).containsExactly("def");

        write("config.local.json", "{\"wrapper\": {\"content\": {\"allowedBuckets\": [\"def\", \"No Bucket\"]}}}");
        assertThatThrownBy(this::start).hasMessageContaining("a list of names");
    }

    @Test
    void aDatabasesMissingVariableIsNamedInAnySource() {
        assertThatThrownBy(() -> start("--wrapper.datasources.orders.password=${UNSET}"))
                .hasMessageContaining("orders.password (command line): the variable UNSET is not set");
    }

    @Test
    void theServicesPortCountsInEverySourceWithThatSourcesStrength() throws IOException {
        String file = "--spring.config.location=" + dir.resolve("application.properties");
        write("application.properties", "wrapper.service.port=${PORT:81}");
        assertThat(start(file).getProperty("server.port")).isEqualTo("81");
        write("config.json", "{\"service\": {\"port\": 82}}");
        assertThat(start(file).getProperty("server.port")).isEqualTo("82");
        variables.put("WRAPPER_SERVICE_PORT", "83");
        assertThat(start(file).getProperty("server.port")).isEqualTo("83");
        assertThat(start(file, "--server.port=84").getProperty("server.port")).isEqualTo("84");
        assertThatThrownBy(() -> start("--server.port=84", "--wrapper.service.port=85"))
                .hasMessageContaining("wrapper.service.port (command line): server.port gives the same setting");
    }

    @Test
    void thePortOfAKubernetesServiceNamedWrapperIsNotOurs() {
        variables.put("WRAPPER_SERVICE_HOST", "127.0.0.1");
        variables.put("WRAPPER_SERVICE_PORT", "80");

        assertThat(start().getProperty("server.port")).isNull();
    }

    @Test
    void onlyAnUploadMayBeLargerThanAGigabyte() {
        assertThat(bind(start("--wrapper.gateway.upload-size=5GB"))
                        .gateway()
                        .uploadSize()
                        .toGigabytes())
                .isEqualTo(5);
        assertThatThrownBy(() -> start("--wrapper.limits.input-size=5GB")).hasMessageContaining("from 1B to 1GB");
    }

    @Test
    void aConfiguredFolderMustExist() {
        dir = dir.resolve("absent");
        assertThatThrownBy(this::start).hasMessageContaining("wrapper.config-dir: there is no folder " + dir);
    }

    @Test
    void bootsRabbitIndicatorIsOffUnlessTheApplicationUsesRabbitItself() {
        assertThat(start().getProperty("management.health.rabbit.enabled")).isEqualTo("false");
        variables.put("SPRING_RABBITMQ_HOST", "127.0.0.1");
        assertThat(start().getProperty("management.health.rabbit.enabled")).isNull();
    }

    private void write(String file, String text) throws IOException {
        Files.writeString(dir.resolve(file), text);
    }

    private Environment start(String... arguments) {
        StandardEnvironment environment = new StandardEnvironment();
        String system = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment
                .getPropertySources()
                .replace(system, new SystemEnvironmentPropertySource(system, new HashMap<>(variables)));
        try (ConfigurableApplicationContext context = new SpringApplicationBuilder(Empty.class)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .environment(environment)
                .properties(Map.of("wrapper.config-dir", dir.toString()))
                .run(arguments)) {
            return context.getEnvironment();
        }
    }

    private static WrapperProperties bind(Environment environment) {
        return Binder.get(environment).bindOrCreate("wrapper", WrapperProperties.class);
    }
}
