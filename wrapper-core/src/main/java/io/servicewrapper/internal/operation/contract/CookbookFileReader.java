package io.servicewrapper.internal.operation.contract;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads the content of one file in {@code conn-config/cookbooks}. */
public final class CookbookFileReader {
    public static final String FOLDER = "cookbooks/";

    /** The key that is left to the caller, since reading a cron expression needs Spring. */
    public static final String SCHEDULE = "schedule";

    private static final List<String> CONTRACT_KEYS = List.of("description", "input", "sensitive_input_fields");
    private static final String ON_THE_STEPS = "Write it on the steps that need it";
    private static final String OF_THE_CALLER = "belongs to the run that calls this cookbook";

    /** Keys of a submitted cookbook, or of an entry in operations.json, with what to do instead. */
    private static final Map<String, String> IGNORED = Map.ofEntries(
            Map.entry(
                    "api_input",
                    "The caller gives the input. Declare it under \"input\", where a field may have a \"default\""),
            Map.entry(
                    "context",
                    "The caller gives the input. Declare it under \"input\", where a field may have a \"default\""),
            Map.entry("delivery", "Delivery " + OF_THE_CALLER),
            Map.entry("defaults", "The workspace " + OF_THE_CALLER + ". A step may have a \"workspace_id\" of its own"),
            Map.entry("workflow_id", "The id " + OF_THE_CALLER),
            Map.entry("retry", "Write \"global_retry\", or a \"retry\" on the steps that need it"),
            Map.entry("mutates", ON_THE_STEPS),
            Map.entry("exclusive", "Write it on a step of the type \"steps\" around the others"),
            Map.entry("on_error", "Write it on a step of the type \"steps\" around the others"),
            Map.entry("endpoint", "Start it with POST /services/{service}/operations/{operation} on a gateway"),
            Map.entry("default", "A task always names the cookbook that it calls"));

    private static final Map<String, String> MISTAKES = Map.of(
            "timeout",
            "timeout_ms",
            "sensitiveInputFields",
            "sensitive_input_fields",
            "input_schema",
            "input",
            "cron",
            SCHEDULE);

    /** An operation's two halves. It has no cookbook if the steps have a fault. */
    public record Reading(Contract contract, @Nullable ShippedCookbook cookbook) {}

    private CookbookFileReader() {}

    /**
     * Nothing if the file is no cookbook at all.
     *
     * @param keys the file, with the lists that get every fault and warning
     */
    public static Optional<Reading> read(String name, JsonObjectReader keys, SchemaFiles files, RunLimits limits) {
        JsonNode file = keys.object();
        if (!file.isObject() || (!file.has("steps") && (file.has("cookbook") || file.has("$schema")))) {
            keys.fault(
                    file.has("cookbook")
                            ? "is a message with a cookbook inside. Write \"steps\" at the top, or move the file out of this folder"
                            : "is no cookbook, which is an object with \"steps\". Move other files out of this folder");
            return Optional.empty();
        }
        checkKeys(keys);
        Contract contract = new ContractReader(
                        keys.at(Json.shallowCopy(file).retain(CONTRACT_KEYS), keys.place()), files)
                .read(name, Json.object());
        try {
            Cookbook.checked(ShippedCookbook.caller("any", name, Json.object()), limits);
        } catch (FailureException e) {
            keys.fault("the file's name cannot be that of an operation (" + e.getMessage() + "). Rename the file");
        }
        try {
            ShippedCookbook shipped = ShippedCookbook.checked(
                    name, file, contract.input().schemaWithNulls(), contract.sensitiveInputFields(), limits);
            List<DocumentFault> warnings = requireNonNull(keys.warnings());
            warnings.addAll(shipped.cookbook().warnings());
            warnings.addAll(shipped.cookbook().writtenOutputsFrom(0));
            return Optional.of(new Reading(contract, shipped));
        } catch (FailureException e) {
            List<JsonNode> details = e.failure().details();
            if (details.isEmpty()) {
                keys.fault(e.failure().message());
            }
            details.forEach(each -> keys.faults()
                    .add(new DocumentFault(
                            each.path("path").asString(""), each.path("message").asString(""))));
            return Optional.of(new Reading(contract, null));
        }
    }

    private static void checkKeys(JsonObjectReader keys) {
        List<String> known = new ArrayList<>(CONTRACT_KEYS);
        known.addAll(ShippedCookbook.RUN_KEYS);
        known.add(SCHEDULE);
        IGNORED.entrySet().stream()
                .sorted(Map.Entry.comparingByKey())
                .filter(each -> keys.has(each.getKey()))
                .forEach(each -> keys.warn(each.getKey(), "is ignored in a shipped cookbook. " + each.getValue()));
        keys.at(Json.shallowCopy(keys.object()).without(IGNORED.keySet()), keys.place())
                .refuseNearMisses(known, MISTAKES);
    }
}
