package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.Contract;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import tools.jackson.databind.JsonNode;

/** Lists the operations. */
@Command(name = "operations", description = "Lists this service's operations.")
final class OperationsCommand implements ServiceCommand {

    @Override
    public CommandRequest prepare(CommandOutput terminal) {
        return new CommandRequest.Start(CommandRequest.BrokerUse.NONE, context -> {
            List<List<String>> rows = new ArrayList<>();
            rows.add(List.of("OPERATION", "RUNS AS", "ENDPOINT", "DESCRIPTION"));
            context.getBean(OperationRegistry.class).all().forEach(operation -> rows.add(row(operation)));
            terminal.table(rows);
            return OK;
        });
    }

    private static List<String> row(Operation operation) {
        Contract contract = operation.contract();
        JsonNode external = contract.external();
        return List.of(
                contract.name(),
                operation.cookbook().isPresent()
                        ? "cookbook"
                        : external != null
                                ? external.path("type").asString("")
                                : operation.direct() ? "handler" : "http",
                contract.endpoint() == null ? "-" : contract.method() + " " + contract.endpoint(),
                (contract.description() + (contract.isDefault() ? " (default)" : "")).strip());
    }
}
