package io.servicewrapper.internal.schemas;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.OutputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.servicewrapper.internal.document.DocumentReader;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.springframework.core.io.ClassPathResource;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.ThrowingSupplier;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Holds a schema for editors against the parser of its kind of file. The corpus, under {@code corpus/}, has documents
 * that both take and that both refuse. The parser knows more than a schema can say, so it alone may refuse others.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class SchemaContract {
    protected static final Path ROOT = Path.of("..");
    private static final SchemaRegistry REGISTRY = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7);

    /** As the jar has it. */
    protected final JsonNode schema;

    private final String kind;
    private final Schema validator;
    private final JsonNode corpus;

    protected SchemaContract(String kind) {
        this.kind = kind;
        String name = "META-INF/service-wrapper/" + kind + ".schema.json";
        schema = resource(name);
        // By its place, since one schema may refer to those beside it.
        validator = REGISTRY.getSchema(SchemaLocation.of("classpath:" + name));
        corpus = resource("corpus/" + kind + ".json");
    }

    /** Reads a document as the product does, and throws a {@link SetupException} or a {@link FailureException}. */
    protected abstract void parse(JsonNode document);

    @Test
    void theSchemaIsValidAndDescribesEveryKey() {
        Schema meta = REGISTRY.getSchema(SchemaLocation.of(SpecificationVersion.DRAFT_7.getDialectId()));
        assertThat(meta.validate(schema)).isEmpty();
        Set<String> described = new TreeSet<>();
        Set<String> declared = new TreeSet<>();
        declarations(schema, (key, declaration) -> (declaration.has("description") ? described : declared).add(key));
        assertThat(declared).as("keys with no description").isEmpty();
        assertThat(described)
                .as("keys that no good document of the corpus has")
                .allMatch(key -> corpus.path("good").findValue(key) != null);
    }

    @Test
    void bothTakeTheGoodDocuments() {
        assertThat(corpus.path("good").values()).isNotEmpty().allSatisfy(this::bothTake);
    }

    @Test
    void bothRefuseTheBadDocuments() {
        assertThat(corpus.path("bad").values()).isNotEmpty().allSatisfy(document -> {
            assertThat(parses(document)).as("the parser takes it").isFalse();
            assertThat(validator.validate(document)).as("the schema's faults").isNotEmpty();
        });
    }

    @Test
    void theSchemaFlagsNoChangedDocumentThatTheParserTakes() {
        List<JsonNode> flagged = corpus.path("good")
                .valueStream()
                .flatMap(DocumentMutations::of)
                .filter(document -> !validator.validate(document, OutputFormat.BOOLEAN))
                .toList();
        assertThat(flagged).isNotEmpty();
        assertThat(flagged.stream().filter(this::parses).map(JsonNode::toString))
                .isEmpty();
    }

    @Test
    void bothTakeTheExamplesWhoseSchemaKeysLeadHere() throws IOException {
        for (Path file : examples()) {
            JsonNode document = DocumentReader.read(file.toString(), Files.readAllBytes(file));
            bothTake(document);
            if (document.has("$schema")) {
                assertThat(file.resolveSibling(document.path("$schema").stringValue())
                                .normalize())
                        .isEqualTo(ROOT.resolve("schemas/" + kind + ".schema.json"));
            }
        }
    }

    protected List<JsonNode> goodDocuments() {
        return List.copyOf(corpus.path("good").values());
    }

    protected JsonNode definition(String name) {
        return schema.path("definitions").required(name);
    }

    protected static Set<String> keys(JsonNode... schemas) {
        return Stream.of(schemas)
                .flatMap(each -> each.path("properties").propertyNames().stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** The words that a schema offers. */
    protected static List<String> words(JsonNode schema) {
        return schema.findValue("enum")
                .valueStream()
                .filter(JsonNode::isString)
                .map(JsonNode::stringValue)
                .toList();
    }

    /** A class under {@code internal} that its package keeps to itself. */
    protected static Class<?> hidden(String name) {
        return ClassUtils.resolveClassName("io.servicewrapper.internal." + name, null);
    }

    /** The names in a static collection, or the keys of a static map. */
    protected static List<String> constant(String type, String field) {
        Object value = ReflectionTestUtils.getField(hidden(type), field);
        Collection<?> names = value instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) value;
        return names.stream().map(String::valueOf).toList();
    }

    protected static List<String> retryKeys() {
        return Stream.of("KEYS", "ADDED_KEYS")
                .flatMap(field -> constant("cookbook.RetryRule", field).stream())
                .toList();
    }

    /** A copy of an object that notes each key that a parser asks it for. */
    protected static ObjectNode noting(JsonNode object, Set<String> asked) {
        Map<String, JsonNode> fields = new LinkedHashMap<>() {
            @Override
            public JsonNode get(Object key) {
                asked.add(key.toString());
                return super.get(key);
            }
        };
        object.properties().forEach(field -> fields.put(field.getKey(), field.getValue()));
        return new ObjectNode(Json.MAPPER.getNodeFactory(), fields);
    }

    protected static JsonNode resource(String name) {
        return JsonFileReader.read(
                name,
                ThrowingSupplier.of(new ClassPathResource(name)::getContentAsByteArray)
                        .get());
    }

    private void bothTake(JsonNode document) {
        parse(document);
        assertThat(validator.validate(document)).isEmpty();
    }

    private boolean parses(JsonNode document) {
        try {
            parse(document);
            return true;
        } catch (SetupException | FailureException refused) {
            return false;
        }
    }

    /** Outside a {@code conn-config}, each JSON file is a cookbook. */
    private boolean isOfThisKind(Path file) {
        if (file.getParent().endsWith("conn-config/cookbooks")) {
            return kind.equals("shipped-cookbook");
        }
        return file.getParent().endsWith("conn-config")
                ? file.endsWith(kind + ".json")
                : file.toString().endsWith(".json") && kind.equals("cookbook");
    }

    private List<Path> examples() throws IOException {
        List<Path> files = new ArrayList<>();
        for (String folder : List.of("examples", "example-hello-service/src/main")) {
            try (Stream<Path> all = Files.walk(ROOT.resolve(folder))) {
                all.filter(file -> !file.toString().contains("target") && isOfThisKind(file))
                        .forEach(files::add);
            }
        }
        return files;
    }

    /** Visits the keys that an editor offers. Those in a test or a further demand are declared elsewhere too. */
    private static void declarations(JsonNode schema, BiConsumer<String, JsonNode> visitor) {
        schema.path("properties").properties().forEach(key -> visitor.accept(key.getKey(), key.getValue()));
        Stream.concat(
                        schema.path("properties").valueStream(),
                        schema.path("definitions").valueStream())
                .forEach(inner -> declarations(inner, visitor));
        if (schema.has("additionalProperties")) {
            declarations(schema.path("additionalProperties"), visitor);
        }
    }
}
