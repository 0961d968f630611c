package io.servicewrapper.internal.boot.settings;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.schemas.SchemaContract;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.lang.reflect.Parameter;
import java.lang.reflect.ParameterizedType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.mock.env.MockEnvironment;
import tools.jackson.databind.JsonNode;

/** Holds the schema, the manual and the IDE's help against {@link WrapperProperties}. */
class ConfigSchemaTest extends SchemaContract {
    private static final Pattern ROW = Pattern.compile("(?m)^\\| `([^`]+)` \\|[^|]*\\|([^|]*)\\|([^|]*)\\|$");

    /** By their names under {@code wrapper}, such as {@code datasources.<name>.pool-size}. */
    private final Map<String, Parameter> settings = new TreeMap<>();

    ConfigSchemaTest() {
        super("config");
        collect("", WrapperProperties.class);
    }

    @Override
    protected void parse(JsonNode document) {
        List<String> problems = new ArrayList<>();
        MockEnvironment environment = new MockEnvironment();
        environment
                .getPropertySources()
                .addFirst(ConfigFilePropertySource.read("config.json", Json.bytes(document), problems));
        problems.addAll(SettingsCheck.problems(environment));
        // An editor flags what only warns too.
        problems.addAll(SettingsCheck.warnings(environment));
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
    }

    @Test
    void theSchemaHasEachSettingWithItsDefaultAndItsWords() {
        Map<String, JsonNode> declared = new TreeMap<>();
        declare("", schema.at("/properties/wrapper"), declared);
        // The port is Spring Boot's, and the folder must be known before its config.json is read.
        assertThat(declared.remove("service.port")).isNotNull();
        assertThat(declared.put("config-dir", Json.object())).isNull();
        assertThat(declared.keySet()).hasSameElementsAs(settings.keySet());
        settings.forEach((name, setting) -> {
            JsonNode declaration = declared.get(name);
            assertThat(declaration.path("default").asString("")).as(name).isEqualTo(defaultOf(setting));
            if (setting.getType().isEnum()) {
                assertThat(words(declaration))
                        .hasSameElementsAs(Stream.of(setting.getType().getEnumConstants())
                                .map(word -> word.toString().toLowerCase(Locale.ROOT))
                                .toList());
            }
        });
    }

    @Test
    void theManualHasARowForEachSettingWithItsDefaultAndItsMeaning() throws IOException {
        Map<String, MatchResult> rows = ROW.matcher(Files.readString(ROOT.resolve("docs/settings.md")))
                .results()
                .collect(Collectors.toMap(row -> row.group(1), row -> row));
        assertThat(rows.keySet()).hasSameElementsAs(settings.keySet());
        settings.forEach((name, setting) -> {
            assertThat(rows.get(name).group(3)).as(name).isNotBlank();
            if (!defaultOf(setting).isEmpty()) {
                assertThat(rows.get(name).group(2).replace("`", "").strip())
                        .as(name)
                        .isEqualTo(defaultOf(setting));
            }
        });
    }

    @Test
    void eachSettingHasADocComment() {
        assertThat(settings.values()).isNotEmpty().allSatisfy(setting -> {
            Class<?> group = setting.getDeclaringExecutable().getDeclaringClass();
            String source = Files.readString(
                    Path.of("src/main/java", group.getNestHost().getName().replace('.', '/') + ".java"));
            String before = source.substring(0, source.indexOf("record " + group.getSimpleName() + "("));
            assertThat(before.substring(before.lastIndexOf("/**")))
                    .containsPattern("@param " + setting.getName() + " \\w");
        });
    }

    @Test
    void theKeyForEditorsIsNoProperty() {
        byte[] file = Json.bytes(Json.object().put("$schema", "${workspaceFolder}/config.schema.json"));
        assertThat(ConfigFilePropertySource.read("config.json", file, new ArrayList<>())
                        .getPropertyNames())
                .isEmpty();
    }

    private void collect(String prefix, Class<?> group) {
        for (Parameter part : group.getDeclaredConstructors()[0].getParameters()) {
            String name = prefix + DataObjectPropertyName.toDashedForm(part.getName());
            if (part.getType().isRecord()) {
                collect(name + ".", part.getType());
            } else if (part.getType() == Map.class) {
                collect(name + ".<name>.", (Class<?>)
                        ((ParameterizedType) part.getParameterizedType()).getActualTypeArguments()[1]);
            } else {
                settings.put(name, part);
            }
        }
    }

    private void declare(String name, JsonNode declaration, Map<String, JsonNode> declared) {
        JsonNode group = declaration.has("$ref")
                ? schema.at(declaration.path("$ref").stringValue().substring(1))
                : declaration;
        if (group.path("additionalProperties").isObject()) {
            declare(name + ".<name>", group.path("additionalProperties"), declared);
        } else if (group.has("properties")) {
            group.path("properties")
                    .properties()
                    .forEach(key -> declare(
                            name + "." + DataObjectPropertyName.toDashedForm(key.getKey()), key.getValue(), declared));
        } else {
            declared.put(name.substring(1), declaration);
        }
    }

    private static String defaultOf(Parameter setting) {
        DefaultValue given = setting.getAnnotation(DefaultValue.class);
        return given == null ? "" : String.join(",", given.value());
    }
}
