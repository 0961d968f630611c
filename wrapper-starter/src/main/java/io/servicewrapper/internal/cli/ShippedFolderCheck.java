package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.ShippedCookbookLoader;
import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.discovery.CheckResult;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.CookbookFileReader;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.JsonFileReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;

/** Reads the cookbooks of one {@code conn-config} as start-up would, in the place of those that this jar ships. */
final class ShippedFolderCheck implements ShippedCookbookLoader.Findings {
    private final Map<String, List<DocumentFault>> faults = new HashMap<>();
    private final Map<String, List<DocumentFault>> warnings = new HashMap<>();
    private final OperationRegistry operations;

    ShippedFolderCheck(Path config, OperationRegistry jar, RunLimits limits) {
        ConfigDirectory folder = ConfigDirectory.find(config.toString(), null);
        Map<String, Operation> byName = new LinkedHashMap<>();
        jar.all().stream().filter(each -> each.cookbook().isEmpty()).forEach(each -> byName.put(each.name(), each));
        new ShippedCookbookLoader(jar.service(), folder, limits, this)
                .load(
                        Set.copyOf(byName.keySet()),
                        name -> folder.read(name).map(bytes -> JsonFileReader.read(name, bytes)))
                .forEach(each -> byName.putIfAbsent(each.name(), each));
        operations = new OperationRegistry(jar.service(), List.copyOf(byName.values()));
    }

    /**
     * What start-up would say of the file and, if the folder has no fault, what the contracts say.
     *
     * @param strict whether start-up refuses what it warns of
     */
    CheckResult findings(
            ShippedFile file, BiFunction<OperationRegistry, Cookbook, CheckResult> contracts, boolean strict) {
        String path = CookbookFileReader.FOLDER + file.fileName();
        // A cookbook with a fault may be left out, and its callers would be blamed for that.
        CheckResult found = operations
                .find(file.name())
                .flatMap(Operation::cookbook)
                .filter(any -> faults.isEmpty())
                .map(shipped -> contracts.apply(operations, shipped.cookbook()))
                .orElseGet(() -> new CheckResult(
                        faults.getOrDefault(path, List.of()),
                        faults.containsKey(path) ? List.of() : List.of(unchecked())));
        return found.after(warnings.getOrDefault(path, List.of()), strict);
    }

    private DocumentFault unchecked() {
        return new DocumentFault(
                "",
                "its steps are not checked against the contracts until " + new TreeSet<>(faults.keySet())
                        + " can be shipped.");
    }

    @Override
    public void fault(String file, DocumentFault fault) {
        faults.computeIfAbsent(file, any -> new ArrayList<>()).add(fault);
    }

    @Override
    public void warning(String file, DocumentFault warning) {
        warnings.computeIfAbsent(file, any -> new ArrayList<>()).add(warning);
    }

    @Override
    public void unreadable(String file, List<String> problems) {
        problems.forEach(problem -> fault(file, new DocumentFault("", problem)));
    }
}
