package io.servicewrapper.internal.message;

import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.RunProgress;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StableHash;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** What the broker holds for a run that is parked: a full-form message whose {@code _run} only names the spot. */
public record TimerMessage(String spot, Kind kind) {
    /** What the timer is for. A service of 0.1.0 takes each for {@code DUE}. */
    public enum Kind {
        /** The wait is over, or has gone on for another day. */
        DUE,
        /** Someone else had woken the run. If it is still at its spot, they have died before they sent it on. */
        SECOND_LOOK,
        /** Another lane has failed, or a key has been passed on, which may end the wait. */
        CHECK
    }

    private static final String SPOT = "timer";

    public BrokerMessage toMessage(RunIds ids, String currentStep) {
        ObjectNode pointer = pointer(spot);
        return message(ids, currentStep, kind == Kind.DUE ? pointer : pointer.put("kind", kind.name()));
    }

    /** For one who knows no more of the run than its workflow id. */
    public BrokerMessage toMessage(String workflowId) {
        return toMessage(MessageEnvelope.ids(Json.object().put("workflow_id", workflowId)), "");
    }

    /** The timer, if the message is one in this release's format. */
    public static Optional<TimerMessage> read(MessageEnvelope envelope) {
        JsonNode pointer = envelope.progress();
        return envelope.knownFormat()
                ? pointer.path(SPOT)
                        .stringValueOpt()
                        .map(spot -> new TimerMessage(
                                spot, Kind.valueOf(pointer.path("kind").stringValue(Kind.DUE.name()))))
                : Optional.empty();
    }

    static ObjectNode pointer(String spot) {
        return Json.object().put("version", RunProgress.VERSION).put(SPOT, spot);
    }

    static BrokerMessage message(RunIds ids, String currentStep, JsonNode pointer) {
        byte[] body =
                Json.bytes(RunWriter.fullForm(ids, currentStep, Json.object().set("_run", pointer)));
        return new BrokerMessage(body, StableHash.of(body), ids.correlationId(), null);
    }
}
