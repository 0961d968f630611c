package io.servicewrapper.internal.boot;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.EndlessCallCheck;
import io.servicewrapper.internal.cookbook.Schedule;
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

/** Makes an operation of each file in {@code conn-config/cookbooks}, and finds the faults of all of them. */
public final class ShippedCookbookLoader {

    /** Hears what is wrong with the files, which are named by their paths in the folder. */
    public interface Findings {
        void fault(String file, DocumentFault fault);

        void warning(String file, DocumentFault warning);

        /** For a file that is no JSON or YAML. Each problem names it. */
        void unreadable(String file, List<String> problems);
    }

    private final String service;
    private final ConfigDirectory folder;
    private final RunLimits limits;
    private final Findings findings;
    private final Map<String, String> fileByName = new HashMap<>();

    public ShippedCookbookLoader(String service, ConfigDirectory folder, RunLimits limits, Findings findings) {
        this.service = service;
        this.folder = folder;
        this.limits = limits;
        this.findings = findings;
    }

    /** Findings as the lines of a report at start-up. */
    static Findings asLines(List<String> problems, Consumer<String> warnings) {
        return new Findings() {
            @Override
            public void fault(String file, DocumentFault fault) {
                problems.add(file + ": " + fault);
            }

            @Override
            public void warning(String file, DocumentFault warning) {
                warnings.accept(file + ": " + warning);
            }

            @Override
            public void unreadable(String file, List<String> lines) {
                problems.addAll(lines);
            }
        };
    }

    /**
     * The cookbooks whose steps have no fault, in the order of their files' names.
     *
     * @param others the names of the service's other operations
     */
    public List<Operation> load(Set<String> others, SchemaFiles schemas) {
        List<Operation> loaded = new ArrayList<>();
        for (String file : folder.cookbookFiles()) {
            String name = file.substring(CookbookFileReader.FOLDER.length(), file.lastIndexOf('.'));
            String earlier = fileByName.putIfAbsent(name, file);
            if (earlier != null || others.contains(name)) {
                findings.fault(
                        file,
                        new DocumentFault(
                                "",
                                "the name \"" + name + "\" is taken by "
                                        + requireNonNullElse(earlier, "an operation of this service")
                                        + ". A cookbook is named after its file, so rename one of the two."));
            }
            read(name, file, schemas).filter(any -> earlier == null).ifPresent(loaded::add);
        }
        Map<String, Cookbook> byName = new LinkedHashMap<>();
        loaded.forEach(
                each -> byName.put(each.name(), each.cookbook().orElseThrow().cookbook()));
        EndlessCallCheck calls = new EndlessCallCheck(service, byName);
        byName.keySet().forEach(name -> calls.fault(name).ifPresent(fault -> fault(name, fault)));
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
                found.faults().forEach(fault -> fault(operation.name(), fault));
            });
        }
    }

    private Optional<Operation> read(String name, String file, SchemaFiles schemas) {
        JsonObjectReader keys;
        try {
            byte[] bytes = folder.read(file)
                    .orElseThrow(() ->
                            new SetupException(file + " cannot be read. Make it a file that this user may read."));
            keys = new JsonObjectReader(
                    DocumentReader.read(file, bytes), ValuePath.ROOT, new ArrayList<>(), new ArrayList<>());
        } catch (SetupException e) {
            findings.unreadable(file, e.problems());
            return Optional.empty();
        }
        Optional<CookbookFileReader.Reading> reading = CookbookFileReader.read(name, keys, schemas, limits);
        List<Schedule> schedules =
                reading.map(read -> ScheduleReader.read(keys, read.contract())).orElse(List.of());
        keys.faults().forEach(fault -> findings.fault(file, fault));
        requireNonNull(keys.warnings()).forEach(warning -> findings.warning(file, warning));
        return reading.flatMap(read -> Optional.ofNullable(read.cookbook())
                .map(shipped -> new Operation(read.contract(), new CookbookInvoker(shipped, schedules), false)));
    }

    private void fault(String name, DocumentFault fault) {
        findings.fault(requireNonNull(fileByName.get(name)), fault);
    }
}
