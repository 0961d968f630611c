package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.StandaloneCallRunner;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Calls one operation of this service, as a request to its endpoint would. */
@Command(
        name = CallCommand.NAME,
        customSynopsis = "java -jar SERVICE.jar call OPERATION [--FIELD VALUE]... [--input JSON|@FILE]",
        description = {
            "Calls one operation and prints its output.",
            "\"call OPERATION --help\" lists its fields. After --, each flag is a field whatever its name."
        },
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:The operation succeeded.", "1:It failed, or refused the input.", "2:Bad usage or settings."})
final class CallCommand {

    static final String NAME = "call";

    @Parameters(paramLabel = "OPERATION", description = "One of those that \"operations\" lists.")
    String operation = "";

    @Option(
            names = "--input",
            paramLabel = "JSON|@FILE",
            description = "The input as an object. Flags override its fields.")
    @Nullable
    String input;

    /** Only the contract tells a field from an option, so the flags are read once the application has started. */
    CommandRequest prepare(CommandLineArguments arguments, boolean help, CommandOutput terminal) {
        ObjectNode given = input == null ? Json.object() : InputOption.read(input);
        boolean onlyHelp = help
                || arguments.fields().equals(List.of("--help"))
                || arguments.fields().equals(List.of("-h"));
        return new CommandRequest.Start(
                onlyHelp ? CommandRequest.BrokerUse.NONE : CommandRequest.BrokerUse.IF_SET, !onlyHelp, context -> {
                    OperationRegistry operations = context.getBean(OperationRegistry.class);
                    Operation found = operations
                            .find(operation)
                            .orElseThrow(() -> new SetupException(
                                    operations.unknown(operation).message()));
                    OperationFlagParser flags = new OperationFlagParser(found.contract(), arguments);
                    if (onlyHelp || flags.asksForHelp()) {
                        OperationHelp.print(found.contract(), terminal);
                        return ServiceCommand.OK;
                    }
                    if (found.cookbook().isPresent()) {
                        throw new SetupException("The operation \"" + operation
                                + "\" is a cookbook, so it needs a run. Start it with: run " + operation
                                + " --input JSON");
                    }
                    return call(context, operations.service(), found, flags.over(given), terminal);
                });
    }

    private static int call(
            ApplicationContext context, String service, Operation operation, JsonNode input, CommandOutput terminal) {
        StandaloneCallRunner timed = new StandaloneCallRunner(
                context.getBean(OperationPipeline.class),
                context.getBean(TimeoutWatchdog.class),
                context.getBean(WrapperProperties.class).step().timeout());
        String id = UUID.randomUUID().toString();
        try {
            terminal.result(timed.run(
                    operation,
                    input,
                    deadline -> new OperationAttempt(
                            service,
                            id,
                            id,
                            operation.name(),
                            Optional.empty(),
                            Optional.empty(),
                            Optional.empty(),
                            1,
                            id,
                            Optional.empty(),
                            deadline,
                            () -> false,
                            false)));
            return ServiceCommand.OK;
        } catch (FailureException e) {
            terminal.note(e.failure().message() + " (" + e.failure().code() + ")");
            terminal.result(e.failure().toJson());
            return ServiceCommand.FAILED;
        }
    }
}
