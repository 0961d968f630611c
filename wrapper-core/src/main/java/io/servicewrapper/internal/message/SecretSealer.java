package io.servicewrapper.internal.message;

import io.servicewrapper.internal.run.ClaimCheckStore;
import io.servicewrapper.internal.run.ListItemRedactor;
import io.servicewrapper.internal.run.RunProgress;
import io.servicewrapper.internal.run.SecretRedactor;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Hides a run's secrets in its final record, and brings them back when that record is replayed. */
public final class SecretSealer {

    private static final String SEALED = "sealed";
    private static final Set<String> DATA = Set.of(
            "api_output", "steps", "cookbook", "delivery", "error", "error_code", "details", "compensation_errors");

    private SecretSealer() {}

    public static JsonNode redact(JsonNode record, SecretRedactor redactor) {
        JsonNode redacted =
                JsonTreeRewriter.map(record, (field, value) -> DATA.contains(field) ? redactor.redact(value) : value);
        JsonNode cookbook = JsonTreeRewriter.map(
                redacted.path("cookbook"),
                (field, value) -> "api_input".equals(field) ? ListItemRedactor.hideAlike(value) : value);
        return Json.shallowCopy(redacted).set("cookbook", cookbook);
    }

    /** A redacted failed record whose progress, which holds the secrets, is in the claim-check store with the plain cookbook. */
    public static JsonNode seal(
            ObjectNode record, SecretRedactor redactor, String workflowId, ClaimCheckStore claimCheckStore) {
        JsonNode plain = record.path("cookbook");
        JsonNode pointer =
                Json.object().put("version", RunProgress.VERSION).put(SEALED, claimCheckStore.put(workflowId, plain));
        JsonNode redacted = redact(
                Json.shallowCopy(record)
                        .set("cookbook", Json.shallowCopy(plain).without(List.of("_run", LedgerPositionCodec.KEY))),
                redactor);
        // The pointer comes last, since a short secret may occur in it by chance.
        return Json.shallowCopy(redacted)
                .set("cookbook", Json.shallowCopy(redacted.path("cookbook")).set("_run", pointer));
    }

    static MessageEnvelope unseal(MessageEnvelope envelope, ClaimCheckStore claimCheckStore) {
        if (!envelope.knownFormat() || !envelope.progress().has(SEALED)) {
            return envelope;
        }
        JsonNode original = claimCheckStore.get(
                envelope.ids().workflowId(), envelope.progress().path(SEALED).asString(""));
        ObjectNode cookbook = (ObjectNode) SecretRedactor.restore(envelope.cookbook(), original);
        return new MessageEnvelope(
                envelope.ids(),
                cookbook,
                envelope.currentStep(),
                original.path("_run"),
                original.path(LedgerPositionCodec.KEY),
                envelope.replay(),
                envelope.submitted());
    }
}
