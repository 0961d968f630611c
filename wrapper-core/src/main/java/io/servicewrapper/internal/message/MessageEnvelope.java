package io.servicewrapper.internal.message;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.DeliveryClause;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.RunProgress;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFragmentCache;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A message in any of its forms, taken apart but not yet checked.
 *
 * @param cookbook without {@code _run} and {@code _run_ledger}
 * @param currentStep a top-level step's id, its position from 0, or missing
 * @param progress the {@code _run}, or missing
 * @param ledger the {@code _run_ledger}, or missing
 * @param replay whether the message is a failed record
 * @param submitted the submitter's {@linkplain SentAtCodec stamp}, or 0
 * @param pickedUp when the submitter sent the run straight to its first service, in milliseconds since 1970, or 0
 * @param compact where the cookbook is stored, if the message has left it out
 * @param duplicateKeys a warning for each key that its text has twice
 * @param deliveryResult what a dispatcher has sent the run back with, or missing
 */
public record MessageEnvelope(
        RunIds ids,
        ObjectNode cookbook,
        JsonNode currentStep,
        JsonNode progress,
        JsonNode ledger,
        boolean replay,
        long submitted,
        long pickedUp,
        @Nullable CompactRunMessage compact,
        List<DocumentFault> duplicateKeys,
        JsonNode deliveryResult) {
    public static final String SUBMITTED_AT = "submitted_at";
    public static final String PICKED_UP_AT = "picked_up_at";
    public static final String DELIVERY_RESULT = "delivery_result";

    private static final List<String> ENVELOPE_KEYS = List.of(
            "workflow_id",
            "workflowId",
            "correlation_id",
            "correlationId",
            "current_step",
            "currentStep",
            "tenant_id",
            "workspace_id",
            "person_id",
            DuplicateKeys.KEY);

    private static final BrokerMessage NO_PROPERTIES = new BrokerMessage(new byte[0], null, null, null);

    /**
     * Reads a message's body.
     *
     * @throws FailureException if it is no JSON, or is past a limit
     */
    public static JsonNode parse(byte[] body, RunLimits limits) {
        return parse(body, limits, null, new DuplicateKeys());
    }

    /**
     * As {@link #parse(byte[], RunLimits)}, with its {@linkplain DuplicateKeys duplicate keys} noted in the tree.
     *
     * @param steps gives the steps that earlier messages had too
     */
    public static JsonNode parse(byte[] body, RunLimits limits, @Nullable JsonFragmentCache steps) {
        DuplicateKeys duplicates = new DuplicateKeys();
        return duplicates.addTo(parse(body, limits, steps, duplicates));
    }

    private static JsonNode parse(
            byte[] body, RunLimits limits, @Nullable JsonFragmentCache steps, DuplicateKeys duplicates) {
        if (body.length > limits.messageBytes()) {
            throw limits.messageTooLarge("The message");
        }
        try {
            return Json.read(body, steps, duplicates);
        } catch (StreamConstraintsException e) {
            throw String.valueOf(e.getMessage()).contains("nesting depth")
                    ? limits.jsonTooDeep("The message")
                    : ErrorCode.LIMIT_EXCEEDED.exception(
                            "The message has a number of more than 1000 digits. Send it as text");
        } catch (JacksonException e) {
            throw ErrorCode.MALFORMED_MESSAGE.exception("The message is not JSON in UTF-8 or UTF-16: "
                    + e.getOriginalMessage()
                    + (e.getLocation() == null ? "" : " (" + e.getLocation().offsetDescription() + ")"));
        }
    }

    /** As {@link #of(JsonNode, Message)}, for a body that has not come from the broker. */
    public static MessageEnvelope of(JsonNode body) {
        return of(body, NO_PROPERTIES);
    }

    /**
     * Takes a message apart.
     *
     * @param properties fill in the ids that the body lacks
     * @throws FailureException if it has none of the three forms
     */
    public static MessageEnvelope of(JsonNode body, BrokerMessage properties) {
        JsonNode source = body.has("cookbook") ? body.path("cookbook") : body;
        if (!source.isObject() || !(body.has("cookbook") || body.has("steps"))) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(
                    "The message must be an object with a \"cookbook\" object or with \"steps\"");
        }
        FinalRecord record = body.has("cookbook") ? new FinalRecord(body) : FinalRecord.NONE;
        if (record.hasCompletedStatus()) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(
                    "The message is a completed record, and only a failed one can be replayed");
        }
        ObjectNode cookbook = Json.shallowCopy(source);
        cookbook.remove("_run");
        cookbook.remove(LedgerPositionCodec.KEY);
        if (!body.has("cookbook")) {
            cookbook.remove(ENVELOPE_KEYS);
            if (!cookbook.has("api_input") && cookbook.has("context")) {
                cookbook.set("api_input", cookbook.remove("context"));
            }
        }
        return new MessageEnvelope(
                ids(body, properties),
                cookbook,
                either(body, "current_step", "currentStep"),
                CompactRunMessage.progress(source.path("_run")),
                source.path(LedgerPositionCodec.KEY),
                record.hasFailedStatus(),
                body.has("cookbook") ? SentAtCodec.read(body, SUBMITTED_AT) : 0,
                body.has("cookbook") ? SentAtCodec.read(body, PICKED_UP_AT) / 1000 : 0,
                CompactRunMessage.read(source.path("_run")),
                DuplicateKeys.read(body),
                body.has("cookbook") ? body.path(DELIVERY_RESULT) : MissingNode.getInstance());
    }

    static RunIds ids(JsonNode body) {
        return ids(body, NO_PROPERTIES);
    }

    /** The ids of any JSON value, so that even a record about a malformed message can be matched. */
    public static RunIds ids(JsonNode body, BrokerMessage properties) {
        JsonNode system = (body.has("cookbook") ? body.path("cookbook") : body).path("_system");
        String workflowId = id(either(body, "workflow_id", "workflowId"), properties.id())
                .orElseGet(() -> UUID.randomUUID().toString());
        return new RunIds(
                workflowId,
                id(either(body, "correlation_id", "correlationId"), properties.correlationId())
                        .orElse(workflowId),
                owner(body.path("tenant_id"), system.path("tenant_id")),
                owner(body.path("workspace_id"), system.path("default_workspace_id")),
                owner(body.path("person_id"), system.path("person_id")),
                owner(body.path("tenant_uuid"), system.path("tenant_uuid")));
    }

    /**
     * The position of the current step.
     *
     * @throws FailureException if the cookbook has no such top-level step
     */
    public int top(Cookbook steps) {
        int top = 0;
        if (!Json.absent(currentStep)) {
            top = currentStep.isInt() ? currentStep.intValue() : steps.indexOf(Json.text(currentStep));
        }
        if (top < 0 || top >= steps.size()) {
            Cookbook.refuse(List.of(new DocumentFault(
                    "current_step",
                    currentStep + " is neither the id of a top-level step nor a position from 0 to "
                            + (steps.size() - 1))));
        }
        return top;
    }

    /**
     * Checks the whole cookbook.
     *
     * @throws FailureException with every fault, or with the limit that is passed
     */
    public Cookbook check(RunLimits limits) {
        if (progress.isMissingNode() && Json.deeperThan(cookbook, limits.jsonDepth() - 1)) {
            throw limits.jsonTooDeep("The message");
        }
        return Cookbook.checked(cookbook, limits);
    }

    /**
     * As {@link #check(RunLimits)}, and a strict service also refuses what would warn.
     *
     * @throws FailureException with every fault, or with the limit that is passed
     */
    public Cookbook check(InterpreterSettings settings) {
        Cookbook checked = check(settings.limits());
        if (settings.strict()) {
            settings.refuseIfStrict(warnings(checked));
        }
        return checked;
    }

    /**
     * All that is known not to be honoured before a step has run.
     *
     * @throws FailureException if the cookbook lacks the current step
     */
    public List<DocumentFault> warnings(Cookbook checked) {
        return Stream.of(
                        checked.warnings(),
                        checked.writtenOutputsFrom(top(checked)),
                        duplicateKeys,
                        forgedResultWarnings(checked))
                .flatMap(List::stream)
                .toList();
    }

    /** Whether the cookbook of a run that begins here holds a {@code delivery._result} that no dispatcher can have given. */
    boolean hasForgedResult(Cookbook checked) {
        if (!DeliveryClause.hasResult(checked) || !Json.absent(progress)) {
            return false;
        }
        int resultStep = DeliveryClause.resultStep(checked);
        int top = top(checked);
        return resultStep < 0 || top < resultStep || (top == resultStep && !replay);
    }

    List<DocumentFault> forgedResultWarnings(Cookbook checked) {
        return hasForgedResult(checked) && Json.absent(deliveryResult)
                ? List.of(new DocumentFault(
                        "delivery._result", "is dropped, since only a dispatcher's delivery_result gives it"))
                : List.of();
    }

    /** This message as it would be had it carried its cookbook. */
    public MessageEnvelope withCookbook(ObjectNode whole) {
        return new MessageEnvelope(
                ids,
                whole,
                currentStep,
                progress,
                ledger,
                replay,
                submitted,
                pickedUp,
                null,
                duplicateKeys,
                deliveryResult);
    }

    /** When the last entry of the ledger that this message knows was written, or 0. */
    public long lastEntryAt() {
        return ledger.path("at").longValue(0);
    }

    /** The document with the progress that this message came with, if it has any. */
    public ObjectNode withProgress(JsonNode document) {
        ObjectNode whole = Json.shallowCopy(document);
        if (!Json.absent(progress)) {
            whole.set("_run", progress);
            if (!Json.absent(ledger)) {
                whole.set(LedgerPositionCodec.KEY, ledger);
            }
        }
        return whole;
    }

    /** Whether {@code _run} is in this release's format. One that is not must be taken for nothing that it resembles. */
    public boolean knownFormat() {
        int version = progress.path("version").asInt(0);
        return version == RunProgress.VERSION || version == RunProgress.COMPOSED_VERSION;
    }

    private static JsonNode either(JsonNode body, String key, String otherSpelling) {
        return Json.absent(body.path(key)) ? body.path(otherSpelling) : body.path(key);
    }

    private static Optional<String> id(JsonNode given, @Nullable String fallback) {
        String text = Json.absent(given) ? "" : Json.text(given);
        return Optional.ofNullable(text.isEmpty() ? fallback : text).filter(id -> !id.isEmpty());
    }

    private static JsonNode owner(JsonNode given, JsonNode fallback) {
        return Json.absent(given) ? Json.orNull(fallback) : given;
    }
}
