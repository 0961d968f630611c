package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.cookbook.Schedule;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.EndlessCallCheck;
import io.servicewrapper.internal.discovery.LocalCookbookCheck;
import io.servicewrapper.internal.document.DocumentReader;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.CookbookInvoker;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.CookbookFileReader;
import io.servicewrapper.internal.operation.contract.SchemaFiles;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

/** Makes an operation of each file in {@code conn-config/cookbooks}, and finds the faults of all of them. */
final class ShippedCookbookLoader {
    private final String service;
    private final ConfigDirectory folder;
    private final RunLimits limits;
    private final List<String> problems;
    private final Consumer<String> warnings;
    private final Map<String, String> fileByName = new HashMap<>();

    ShippedCookbookLoader(
            String service, ConfigDirectory folder, RunLimits limits, List<String> problems, Consumer<String> warnings) {
        this.service = service;
        this.folder = folder;
        this.limits = limits;
        this.problems = problems;
        this.warnings = warnings;
    }

    /**
     * The cookbooks whose steps have no fault, in the order of their files' names.
     *
     * @param others the names of the service's other operations
     */
    List<Operation> load(Set<String> others, SchemaFiles schemas) {
        List<Operation> loaded = new ArrayList<>();
        for (String file : folder.cookbookFiles()) {
            String name = file.substring(CookbookFileReader.FOLDER.length(), file.lastIndexOf('.'));
            String earlier = fileByName.putIfAbsent(name, file);
            if (earlier != null || others.contains(name)) {
                problems.add(file + ": the name \"" + name + "\" is taken by "
                        + requireNonNullElse(earlier, "an operation of this service")
                        + ". A cookbook is named after its file, so rename one of the two.");
            }
            read(name, file, schemas).filter(any -> earlier == null).ifPresent(loaded::add);
        }
        Map<String, Cookbook> byName = new LinkedHashMap<>();
        loaded.forEach(each -> byName.put(each.name(), each.cookbook().orElseThrow().cookbook()));
        EndlessCallCheck calls = new EndlessCallCheck(service, byName);
        byName.keySet().forEach(name -> calls.fault(name).ifPresent(fault -> problems.add(in(name, fault))));
        return loaded;
    }

    /** Holds the tasks that call this service to its contracts. Those of other services are not known at start-up. */
    void checkCalls(OperationRegistry operations) {
        if (fileByName.isEmpty()) {
            return;
        }
        LocalCookbookCheck check = new LocalCookbookCheck(operations);
        for (Operation operation : operations.all()) {
            operation.cookbook().map(shipped -> check.alone(shipped.cookbook())).ifPresent(found -> {
                found.faults().forEach(fault -> problems.add(in(operation.name(), fault)));
            });
        }
    }

    private Optional<Operation> read(String name, String file, SchemaFiles schemas) {
        JsonObjectReader keys;
        try {
            byte[] bytes = folder.read(file)
                    .orElseThrow(() -> new SetupException(file + " cannot be read. Make it a file that this user may read."));
            keys = new JsonObjectReader(
                    DocumentReader.read(file, bytes), ValuePath.ROOT, new ArrayList<>(), new ArrayList<>());
        } catch (SetupException e) {
            problems.addAll(e.problems());
            return Optional.empty();
        }
        Optional<CookbookFileReader.Reading> reading = CookbookFileReader.read(name, keys, schemas, limits);
        List<Schedule> schedules =
                reading.map(read -> ScheduleReader.read(keys, read.contract())).orElse(List.of());
        keys.faults().forEach(fault -> problems.add(file + ": " + fault));
        requireNonNull(keys.warnings()).forEach(warning -> warnings.accept(file + ": " + warning));
        return reading.flatMap(read -> Optional.ofNullable(read.cookbook())
                .map(shipped -> new Operation(read.contract(), new CookbookInvoker(shipped, schedules), false)));
    }

    private String in(String name, DocumentFault fault) {
        return fileByName.get(name) + ": " + fault;
    }
}
