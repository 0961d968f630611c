package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.discovery.CheckResult;
import io.servicewrapper.internal.document.UserFileReader;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.support.SetupException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.springframework.context.ApplicationContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Checks the service's set-up, or cookbooks. */
@Command(
        name = "check",
        description = "Checks cookbooks against the contracts or, with none, this service's set-up.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            "0:There is no fault. There may be warnings.",
            "1:A cookbook has a fault, or something that the service needs is down.",
            "2:Bad usage or settings."
        })
final class CheckCommand implements ServiceCommand {

    @Parameters(
            paramLabel = "COOKBOOK",
            description = "JSON or YAML files, or a conn-config folder for the cookbooks that it ships.")
    List<String> cookbooks = new ArrayList<>();

    @Option(names = "--strict", description = "Counts each warning as a fault.")
    boolean strict;

    @Override
    public CommandRequest prepare(CommandOutput terminal) {
        Map<String, byte[]> files = new LinkedHashMap<>();
        List<String> problems = new ArrayList<>();
        for (String argument : cookbooks) {
            try {
                ShippedFile.expand(argument).forEach(name -> files.put(name, UserFileReader.bytes(name)));
            } catch (SetupException e) {
                problems.addAll(e.problems());
            }
        }
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
        return files.isEmpty()
                ? new CommandRequest.Start(
                        CommandRequest.BrokerUse.NEEDED,
                        context -> SetupCheck.passes(context, terminal, strict) ? OK : FAILED)
                : new CommandRequest.Start(
                        CommandRequest.BrokerUse.IF_SET, context -> cookbooks(files, context, terminal) ? OK : FAILED);
    }

    private boolean cookbooks(Map<String, byte[]> files, ApplicationContext context, CommandOutput terminal) {
        OperationRegistry jar = context.getBean(OperationRegistry.class);
        RegistryConnection registry = new RegistryConnection(context);
        boolean passed = !registry.hasFailed();
        if (!passed) {
            terminal.note("The registry cannot be asked, so only this service's own contracts are checked. "
                    + context.getBean(Broker.class).status().note());
        }
        boolean refuses = context.getBean(WrapperProperties.class).workflow().strict();
        RunLimits limits = context.getBean(RunLimits.class);
        Map<Path, ShippedFolderCheck> folders = new HashMap<>();
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            try {
                CookbookFile cookbook = new CookbookFile(file.getKey(), file.getValue());
                CheckResult found = ShippedFile.of(file.getKey())
                        .map(shipped -> folders.computeIfAbsent(
                                        shipped.config(), config -> new ShippedFolderCheck(config, jar, limits))
                                .findings(shipped, registry::checkShipped, refuses))
                        .orElseGet(() -> findings(cookbook, limits, steps -> registry.check(jar, steps), refuses));
                passed &= report(file.getKey(), cookbook, strict ? found.withWarningsAsFaults() : found, terminal);
            } catch (SetupException e) {
                e.problems().forEach(terminal::result);
                passed = false;
            }
        }
        return passed;
    }

    private static CheckResult findings(
            CookbookFile file, RunLimits limits, Function<Cookbook, CheckResult> contracts, boolean refused) {
        try {
            Cookbook cookbook = file.checked(limits);
            return contracts.apply(cookbook).after(file.warnings(cookbook), refused);
        } catch (FailureException e) {
            return new CheckResult(CookbookFile.faults(e.failure().toJson()), List.of());
        }
    }

    private static boolean report(String name, CookbookFile file, CheckResult findings, CommandOutput terminal) {
        findings.faults().forEach(fault -> terminal.result(file.place(fault.path()) + fault));
        findings.warnings().forEach(warning -> terminal.result(file.place(warning.path()) + "warning: " + warning));
        terminal.note(name + ": "
                + (findings.faults().isEmpty()
                        ? "ok"
                        : CommandOutput.count(findings.faults().size(), "fault"))
                + (findings.warnings().isEmpty()
                        ? ""
                        : ", " + CommandOutput.count(findings.warnings().size(), "warning")));
        return findings.faults().isEmpty();
    }
}
