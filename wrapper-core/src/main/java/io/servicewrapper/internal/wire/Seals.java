package io.servicewrapper.internal.wire;

import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.json.Trees;
import io.servicewrapper.internal.run.Progress;
import io.servicewrapper.internal.run.Vault;
import io.servicewrapper.internal.secret.Redactor;
import io.servicewrapper.internal.secret.Siblings;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Hides a run's secrets in its final record, and brings them back when that record is replayed. */
public final class Seals {

    private static final String SEALED = "sealed";
    private static final Set<String> DATA = Set.of(
            "api_output", "steps", "cookbook", "delivery", "error", "error_code", "details", "compensation_errors");

    private Seals() {}

    public static JsonNode redact(JsonNode record, Redactor redactor) {
        JsonNode redacted = Trees.map(record, (field, value) -> DATA.contains(field) ? redactor.redact(value) : value);
        JsonNode cookbook = Trees.map(
                redacted.path("cookbook"),
                (field, value) -> "api_input".equals(field) ? Siblings.hideAlike(value) : value);
        return Json.shallowCopy(redacted).set("cookbook", cookbook);
    }

    /** A redacted failed record whose progress, which holds the secrets, is in the vault with the plain cookbook. */
    public static JsonNode seal(ObjectNode record, Redactor redactor, String workflowId, Vault vault) {
        JsonNode plain = record.path("cookbook");
        JsonNode pointer = Json.object().put("version", Progress.VERSION).put(SEALED, vault.put(workflowId, plain));
        JsonNode redacted = redact(
                Json.shallowCopy(record)
                        .set("cookbook", Json.shallowCopy(plain).without(List.of("_run", LedgerPositions.KEY))),
                redactor);
        // The pointer comes last, since a short secret may occur in it by chance.
        return Json.shallowCopy(redacted)
                .set("cookbook", Json.shallowCopy(redacted.path("cookbook")).set("_run", pointer));
    }

    static Envelope unseal(Envelope envelope, Vault vault) {
        if (!envelope.knownFormat() || !envelope.progress().has(SEALED)) {
            return envelope;
        }
        JsonNode original = vault.get(
                envelope.ids().workflowId(), envelope.progress().path(SEALED).asString(""));
        ObjectNode cookbook = (ObjectNode) Redactor.restore(envelope.cookbook(), original);
        return new Envelope(
                envelope.ids(),
                cookbook,
                envelope.currentStep(),
                original.path("_run"),
                original.path(LedgerPositions.KEY),
                envelope.replay(),
                envelope.submitted());
    }
}
