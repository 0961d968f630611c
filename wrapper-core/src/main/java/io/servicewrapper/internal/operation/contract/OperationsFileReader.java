package io.servicewrapper.internal.operation.contract;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Turns the content of operations.json into contracts. */
public final class OperationsFileReader {
    public static final String NAME = "operations.json";

    /**
     * The file's content, faults and all.
     *
     * @param contracts one for each entry, in the order of the file
     * @param faulty the entries whose contracts hold stand-ins, and must not be run or checked further
     */
    public record Reading(List<Contract> contracts, Set<String> faulty, List<String> problems, List<String> warnings) {}

    private OperationsFileReader() {}

    /**
     * The contracts, in the order of the file.
     *
     * @throws SetupException with every fault of the file
     */
    public static List<Contract> read(JsonNode file, SchemaFiles files) {
        Reading reading = examine(file, files);
        if (!reading.problems().isEmpty()) {
            throw new SetupException(reading.problems());
        }
        return reading.contracts();
    }

    /** As {@link #read}, for a caller who has more faults to look for. */
    public static Reading examine(JsonNode file, SchemaFiles files) {
        List<String> problems = new ArrayList<>();
        Set<String> faulty = new HashSet<>();
        List<Contract> contracts = new ArrayList<>();
        List<DocumentFault> ignored = new ArrayList<>();
        JsonObjectReader top = new JsonObjectReader(file, ValuePath.ROOT, new ArrayList<>(), ignored);
        JsonNode entries = entries(top, problems);
        JsonNode schemes = ApiDocumentation.schemes(top);
        List<String> warnings = new ArrayList<>();
        ignored.forEach(warning -> warnings.add(NAME + ": " + warning));
        for (Map.Entry<String, JsonNode> entry : entries.properties()) {
            List<DocumentFault> faults = new ArrayList<>();
            if (entry.getKey().isBlank()) {
                faults.add(ValuePath.ROOT.fault("needs a name"));
            } else if (entry.getValue().isObject()) {
                List<DocumentFault> found = new ArrayList<>();
                JsonObjectReader keys = new JsonObjectReader(entry.getValue(), ValuePath.ROOT, faults, found);
                contracts.add(new ContractReader(keys, files).read(entry.getKey(), schemes));
                found.forEach(warning -> warnings.add(problem(entry.getKey(), warning.toString())));
            } else {
                contracts.add(Contract.named(entry.getKey()));
                faults.add(ValuePath.ROOT.fault("must be an object, but is " + Json.kind(entry.getValue())));
            }
            if (!faults.isEmpty()) {
                faulty.add(entry.getKey());
            }
            faults.forEach(fault -> problems.add(problem(entry.getKey(), fault.toString())));
        }
        findSecondDefaults(contracts, problems);
        return new Reading(List.copyOf(contracts), Set.copyOf(faulty), List.copyOf(problems), List.copyOf(warnings));
    }

    /** A problem with one entry, with its place in front. */
    public static String problem(String operation, String message) {
        return NAME + ", operation \"" + operation + "\": " + message;
    }

    private static JsonNode entries(JsonObjectReader keys, List<String> problems) {
        JsonNode file = keys.object();
        List<DocumentFault> faults = keys.faults();
        keys.refuseNearMisses(Set.of("operations"), Map.of(), Set.of("security_schemes"), Map.of());
        if (faults.isEmpty() && !file.has("operations") && !JsonFileReader.saysNothing(file)) {
            faults.add(ValuePath.ROOT.fault(
                    "has no \"operations\". Write it as {\"operations\": {\"my-operation\": {...}}}."));
        }
        JsonNode entries = keys.value("operations", JsonNode::isObject, "an object with one key for each operation");
        faults.forEach(fault -> problems.add(NAME + ": " + fault));
        return entries;
    }

    private static void findSecondDefaults(List<Contract> contracts, List<String> problems) {
        List<String> defaults = contracts.stream()
                .filter(Contract::isDefault)
                .map(Contract::name)
                .toList();
        defaults.stream()
                .skip(1)
                .forEach(name -> problems.add(problem(
                        name, "default: \"" + defaults.get(0) + "\" is the default too. Mark only one operation.")));
    }
}
