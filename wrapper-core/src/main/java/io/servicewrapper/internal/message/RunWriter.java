package io.servicewrapper.internal.message;

import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.RunProgressCodec;
import io.servicewrapper.internal.support.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes runs in the full message form. */
public final class RunWriter {

    private RunWriter() {}

    public static ObjectNode message(Run run) {
        JsonNode cookbook = run.progress().parked() == null ? withProgress(run) : addProgress(Json.object(), run);
        return fullForm(run.ids(), run.cookbook().id(run.top()), cookbook);
    }

    public static ObjectNode fullForm(RunIds ids, String currentStep, JsonNode cookbook) {
        return ids.toJson().put("current_step", currentStep).set("cookbook", cookbook);
    }

    static ObjectNode withProgress(Run run) {
        return addProgress(Json.shallowCopy(run.cookbook().document()), run);
    }

    private static ObjectNode addProgress(ObjectNode cookbook, Run run) {
        return cookbook.set("_run", RunProgressCodec.forMessage(run.progress()))
                .set(LedgerPositionCodec.KEY, LedgerPositionCodec.write(run));
    }
}
