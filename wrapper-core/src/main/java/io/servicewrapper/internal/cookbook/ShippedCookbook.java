package io.servicewrapper.internal.cookbook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A cookbook that a service ships as one of its operations. A run that calls it carries its {@link #text}, so that a
 * deployment never changes a call that is under way. That text is a stored format.
 */
public final class ShippedCookbook {
    /** The root that reads the instant for which a schedule has started the run. */
    public static final String SCHEDULED_AT = "scheduled_at";

    /** The keys of its file that say how it runs. All others are for the service that ships it. */
    public static final List<String> RUN_KEYS =
            List.of("steps", "output", "timeout_ms", "global_timeout", "timeoutMs", "global_retry");

    /** Every hop inside a call carries the text. */
    private static final int MAX_TEXT_BYTES = 256 << 10;

    private static final String SCHEDULE = "_schedule";
    private static final String INPUT_SCHEMA = "input_schema";
    private static final String SENSITIVE = "sensitive_input_fields";
    private static final long CACHED_CHARACTERS = 4 << 20;
    private static final Cache<String, ShippedCookbook> PARSED = Caffeine.newBuilder()
            .maximumWeight(CACHED_CHARACTERS)
            .<String, ShippedCookbook>weigher((text, parsed) -> text.length())
            .executor(Runnable::run)
            .build();

    private final String text;
    private final Cookbook cookbook;
    private final Map<String, StepNode> nodes = new HashMap<>();
    private final boolean awaitsSignal;

    private ShippedCookbook(String text) {
        this.text = text;
        this.cookbook = Cookbook.trusted((ObjectNode) Json.read(text));
        for (int top = 0; top < cookbook.size(); top++) {
            nodes.putAll(cookbook.node(top, cookbook.id(top)).index());
        }
        this.awaitsSignal = cookbook.awaitsSignal();
    }

    /**
     * Normalises and checks the {@link #RUN_KEYS} of a file.
     *
     * @param inputSchema with the sensitive fields, it lets any service take a mended input when a run is replayed
     * @throws FailureException with every fault, or with the limit that is passed
     */
    public static ShippedCookbook checked(
            String name, JsonNode file, JsonNode inputSchema, List<String> sensitiveFields, RunLimits limits) {
        ObjectNode document =
                Json.shallowCopy(Cookbook.check(Json.shallowCopy(file).retain(RUN_KEYS), limits)
                        .withoutOutcomesFrom(0)
                        .document());
        document.remove("api_input");
        document.put("name", name).set(INPUT_SCHEMA, inputSchema);
        sensitiveFields.forEach(field -> document.withArrayProperty(SENSITIVE).add(field));
        byte[] bytes = Json.bytes(document);
        if (bytes.length > MAX_TEXT_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.exception("The cookbook is larger than " + (MAX_TEXT_BYTES >> 10)
                    + " KiB, the limit for one that a service ships. Split it into cookbooks that call each other");
        }
        return of(new String(bytes, UTF_8));
    }

    /** The cookbook whose text a run carries. */
    public static ShippedCookbook of(String text) {
        return PARSED.get(text, ShippedCookbook::new);
    }

    /** The cookbook of a run that only calls this operation, and has its output. */
    public static ObjectNode caller(String service, String operation, JsonNode input) {
        ObjectNode cookbook = Json.object().set("api_input", input);
        cookbook.putArray("steps")
                .addObject()
                .put("step_id", operation)
                .put("service", service)
                .put("operation", operation)
                .put("input", "{{api_input}}");
        return cookbook;
    }

    /** As {@link #caller}, for the run that a schedule starts for that instant. */
    public static ObjectNode scheduledCaller(String service, String operation, JsonNode input, Instant at) {
        return caller(service, operation, input).set(SCHEDULE, Json.object().put("at", at.toString()));
    }

    /** The instant for which a schedule has started a run of this cookbook, or a missing node. */
    public static JsonNode scheduledAt(Cookbook ofRun) {
        return ofRun.document().path(SCHEDULE).path("at");
    }

    public String text() {
        return text;
    }

    public String name() {
        return cookbook.document().path("name").stringValue("");
    }

    /** Its steps and its output. It has no input of its own. */
    public Cookbook cookbook() {
        return cookbook;
    }

    public boolean awaitsSignal() {
        return awaitsSignal;
    }

    public JsonNode inputSchema() {
        return cookbook.document().path(INPUT_SCHEMA);
    }

    public List<String> sensitiveInputFields() {
        return cookbook.document()
                .path(SENSITIVE)
                .valueStream()
                .map(JsonNode::stringValue)
                .toList();
    }

    public @Nullable StepNode find(String id) {
        return nodes.get(id);
    }

    /** The text of a cookbook that holds no more than is needed to run the compensation of one of this one's tasks. */
    public String textToUndo(Step.Task task) {
        ObjectNode undo = Json.shallowCopy(
                        requireNonNull(task.compensate()).header().source())
                .without(List.of("input", "condition"));
        ObjectNode document = Json.shallowCopy(cookbook.document()).retain("name", "global_retry");
        document.putArray("steps")
                .addObject()
                .put("step_id", task.id())
                .put("service", task.service())
                .set("compensate", undo);
        return new String(Json.bytes(document), UTF_8);
    }
}
