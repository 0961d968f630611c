package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.web.EndpointRoutes;
import io.servicewrapper.internal.web.OpenApiDocument;
import picocli.CommandLine.Command;

/** Prints the OpenAPI document. */
@Command(
        name = "openapi",
        description = "Prints the OpenAPI 3.1 document of this service's endpoints, HTTP-mode and external operations.")
final class OpenApiCommand implements ServiceCommand {

    @Override
    public CommandRequest prepare(CommandOutput terminal) {
        return new CommandRequest.Start(CommandRequest.BrokerUse.NONE, context -> {
            String version = context.getBean(WrapperProperties.class).service().version();
            OperationRegistry all = context.getBean(OperationRegistry.class);
            // Asked by name, since the class needs Spring MVC.
            OperationRegistry served = context.containsBean("wrapperEndpoints")
                    ? context.getBean(EndpointRoutes.class).served()
                    : all;
            terminal.result(OpenApiDocument.document(served, all.all(), version));
            return OK;
        });
    }
}
