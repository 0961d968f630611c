package io.servicewrapper.internal.operation;

import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.failure.ErrorCode;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** Stands for a shipped cookbook among the operations. A run takes its steps, so it cannot be invoked as a single call. */
public record CookbookInvoker(ShippedCookbook cookbook, List<Schedule> schedules) implements OperationInvoker {
    public CookbookInvoker(ShippedCookbook cookbook) {
        this(cookbook, List.of());
    }

    @Override
    public JsonNode invoke(JsonNode input, OperationAttempt call) {
        throw ErrorCode.INVALID_INPUT.exception("The operation \"" + cookbook.name()
                + "\" is a cookbook, so it needs a run. Start it by name, or call it from a task");
    }
}
