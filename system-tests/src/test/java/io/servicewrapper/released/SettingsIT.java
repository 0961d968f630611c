package io.servicewrapper.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.system.Jars;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.Environment;

/** The settings and the environment variables of each release keep their names, types and defaults. */
class SettingsIT {

    private static final Pattern FROM_VARIABLE = Pattern.compile("(?m)^(\\S+) .*\\(variable (\\w+)\\)$");

    /** The command that is given these connects to nothing. */
    private static final Map<String, String> VARIABLES = Map.of(
            "RABBITMQ_URL", "amqp://127.0.0.1",
            "STORAGE_URL", "http://127.0.0.1",
            "MINIO_ACCESS_KEY", "access",
            "MINIO_SECRET_KEY", "secret",
            "REDIS_URL", "redis://127.0.0.1",
            "WORKFLOW_TIMEOUT", "1000",
            "MAX_RETRIES", "7",
            "WRAPPER_MQ_PREFETCH", "9",
            "WRAPPER_GATEWAY_TOKEN", SampleApplication.TOKEN);

    private static final Map<String, String> SECOND_NAMES =
            Map.of("AMQP_URL", "amqp://127.0.0.1", "MINIO_URL", "http://127.0.0.1");

    private final ApiFacts facts = new ApiFacts();

    @Test
    void settingsKeepTheirNamesTypesAndDefaults(@TempDir Path folder) throws Exception {
        try (SampleApplication application = SampleApplication.start(folder)) {
            var context = application.context();
            for (String bean : context.getBeanNamesForAnnotation(ConfigurationProperties.class)) {
                String prefix = context.findAnnotationOnBean(bean, ConfigurationProperties.class)
                        .value();
                if (prefix.startsWith("wrapper")) {
                    noteGroup(prefix, context.getType(bean));
                }
            }
            noteDefaultsForSpringBoot(context.getEnvironment());
        }
        facts.assertKeepsReleased("settings.tsv");
    }

    @Test
    void variablesSetTheSameSettings() throws Exception {
        Map<String, String> both = new HashMap<>(VARIABLES);
        both.putAll(SECOND_NAMES);
        // A second name that won over the first would hide the first, and so fail.
        for (Map<String, String> environment : List.of(both, SECOND_NAMES)) {
            Jars.Outcome shown = Jars.command(environment, "config", "show");
            assertThat(shown.exitCode()).as(shown.err()).isZero();
            FROM_VARIABLE
                    .matcher(shown.out())
                    .results()
                    .filter(line -> environment.containsKey(line.group(2)))
                    .forEach(line -> facts.put("variable " + line.group(2), line.group(1)));
        }
        facts.assertKeepsReleased("variables.tsv");
    }

    /** The defaults are what Spring binds when nothing is set. */
    private void noteGroup(String prefix, Class<?> group) throws ReflectiveOperationException {
        Object defaults = new Binder(List.of()).bindOrCreate(prefix, group);
        for (RecordComponent part : group.getRecordComponents()) {
            String name = prefix + "." + DataObjectPropertyName.toDashedForm(part.getName());
            Class<?> type = part.getType();
            if (type.isRecord()) {
                noteGroup(name, type);
            } else if (type == Map.class) {
                noteGroup(
                        name + ".name",
                        ResolvableType.forType(part.getGenericType()).resolveGeneric(1));
            } else {
                facts.put(
                        "type of " + name,
                        type.isEnum() ? "enum" : part.getGenericType().getTypeName());
                facts.put("default of " + name, part.getAccessor().invoke(defaults));
                for (Object value : type.isEnum() ? type.getEnumConstants() : new Object[0]) {
                    facts.putPresent("value " + value.toString().toLowerCase(Locale.ROOT) + " of " + name);
                }
            }
        }
    }

    private void noteDefaultsForSpringBoot(Environment environment) {
        for (String name : List.of("management.endpoint.health.probes.enabled", "management.health.rabbit.enabled")) {
            facts.put("default of " + name, environment.getProperty(name));
        }
        String exposure = "management.endpoints.web.exposure.include";
        for (String endpoint : environment.getProperty(exposure, String[].class, new String[0])) {
            facts.putPresent(endpoint + " in the default of " + exposure);
        }
    }
}
