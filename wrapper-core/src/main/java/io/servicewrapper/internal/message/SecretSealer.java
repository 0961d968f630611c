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

    /** The fields in which a short secret may equal one of our own ids or numbers. */
    private static final Set<String> STRUCTURED = Set.of("cookbook", "steps", "error_code");

    private SecretSealer() {}

    public static FinalRecord redact(FinalRecord record, SecretRedactor redactor) {
        FinalRecord redacted = record.mapUserData(
                (field, value) -> STRUCTURED.contains(field) ? redactor.redactCookbook(value) : redactor.redact(value));
        return redacted.withCookbook(JsonTreeRewriter.map(
                redacted.cookbook(),
                (field, value) -> "api_input".equals(field) ? ListItemRedactor.hideAlike(value) : value));
    }

    /** A redacted failed record whose progress, which holds the secrets, is in the claim-check store with the plain cookbook. */
    public static FinalRecord seal(
            FinalRecord record, SecretRedactor redactor, String workflowId, ClaimCheckStore claimCheckStore) {
        JsonNode plain = record.cookbook();
        JsonNode pointer =
                Json.object().put("version", RunProgress.VERSION).put(SEALED, claimCheckStore.put(workflowId, plain));
        FinalRecord redacted = redact(
                record.withCookbook(Json.shallowCopy(plain).without(List.of("_run", LedgerPositionCodec.KEY))),
                redactor);
        // The pointer comes last, since a short secret may occur in it by chance.
        return redacted.withCookbook(Json.shallowCopy(redacted.cookbook()).set("_run", pointer));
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
                envelope.submitted(),
                envelope.pickedUp(),
                envelope.compact(),
                envelope.duplicateKeys(),
                envelope.deliveryResult());
    }
}
