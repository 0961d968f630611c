package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.discovery.OperationInfo;
import io.servicewrapper.internal.discovery.ServiceInfo;
import io.servicewrapper.internal.support.Json;
import java.util.Comparator;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The cookbook that the editor starts with: a call of an operation that exists and only reads. */
final class StarterCookbook {
    private StarterCookbook() {}

    private record Call(String service, OperationInfo operation) {}

    static String of(List<ServiceInfo> services) {
        ObjectNode cookbook = Json.object();
        ObjectNode runInput = cookbook.putObject("api_input");
        ObjectNode step =
                cookbook.putArray("steps").addObject().put("step_id", "first").put("service", "my-service");
        services.stream()
                .flatMap(service -> service.operations().stream().map(operation -> new Call(service.name(), operation)))
                .filter(call -> !call.operation().mutates() && !call.operation().cookbook())
                .max(Comparator.comparing(call -> call.operation().isDefault()))
                .ifPresent(call -> {
                    ObjectNode input = step.put("service", call.service())
                            .put("operation", call.operation().name())
                            .putObject("input");
                    for (JsonNode required : call.operation().input().path("required")) {
                        String name = Json.text(required);
                        runInput.put(name, "World");
                        input.put(
                                name,
                                "{{api_input" + (name.matches("\\w+") ? "." + name : Reference.quote(name)) + "}}");
                    }
                });
        return JsonPreview.of("", cookbook).findFirst().orElseThrow().json();
    }
}
