package io.servicewrapper.internal.engine;

import io.servicewrapper.Content;
import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.content.TextDecoder;
import io.servicewrapper.internal.content.offload.MessageShrinker;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.message.FinalRecordBuilder;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.RunWriter;
import io.servicewrapper.internal.message.SecretSealer;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.run.ClaimCheckStore;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.RunInspector;
import io.servicewrapper.internal.run.RunWarnings;
import io.servicewrapper.internal.run.StepFailure;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.state.StoredCookbook;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;

/** Makes the messages that the engine publishes, each within the size limit. */
final class MessageFactory {

    private static final int MAX_ID_BYTES = 4096;

    private final EngineSettings settings;
    private final EnginePorts ports;
    private final RunInspector runs;
    private final WriteInspector writes;
    private final ClaimCheckStore claimCheckStore;
    private final LongCookbookCompactor compactor;
    private final WarningLog warningLog;

    MessageFactory(
            EngineSettings settings,
            EnginePorts ports,
            RunInspector runs,
            WriteInspector writes,
            ClaimCheckStore claimCheckStore,
            LongCookbookCompactor compactor,
            WarningLog warningLog) {
        this.warningLog = warningLog;
        this.compactor = compactor;
        this.writes = writes;
        this.runs = runs;
        this.claimCheckStore = claimCheckStore;
        this.settings = settings;
        this.ports = ports;
    }

    /** @throws FailureException if the run does not fit in a message */
    BrokerMessage run(Run run) {
        return fitting(run, RunWriter.message(run), run.messageId());
    }

    /**
     * As {@link #run(Run)}, for a message that only this service will take, and that may therefore be compact.
     *
     * @param arrivedWith the stored cookbook that the delivered message named, if any
     */
    BrokerMessage run(Run run, String service, @Nullable StoredCookbook arrivedWith) {
        return compactor
                .compact(run, service, arrivedWith, maxBytes())
                .map(StoredJson::bytes)
                .filter(body -> body.length <= maxBytes())
                .map(body -> new BrokerMessage(
                        body, run.messageId(), FinalRecordBuilder.ids(run).correlationId(), null))
                .orElseGet(() -> run(run));
    }

    /** @throws FailureException if the record does not fit in a message */
    BrokerMessage completed(Run run, JsonNode output, String service, long at) {
        FinalRecord record = FinalRecordBuilder.completed(run, output, service, at)
                .addInDoubt(writes.inDoubt(run))
                .addWarnings(warnings(run))
                .build();
        return fitting(
                run,
                runs.redactor(run)
                        .map(redactor -> SecretSealer.redact(record, redactor))
                        .orElse(record)
                        .json(),
                run.recordId("completed"));
    }

    BrokerMessage failed(Run run, StepFailure stop, List<JsonNode> compensations, long at) {
        String id = run.recordId("failed");
        FinalRecordBuilder plain = FinalRecordBuilder.failed(run, stop, compensations, at)
                .addInDoubt(writes.inDoubt(run))
                .addWarnings(warnings(run));
        if (run.ledger().level() > 0) {
            plain.addOwedCompensations(StoredJson.tree(run.progress()), stop.failure());
        }
        JsonNode record = sealed(run, plain.build());
        try {
            return fitting(run, record, id);
        } catch (FailureException tooLarge) {
            return unreadable(run.ids(), stop, StoredJson.bytes(record), id, MissingNode.getInstance());
        }
    }

    /** Those of the cookbook were logged when the run began. */
    private List<DocumentFault> warnings(Run run) {
        warningLog.log(RunWarnings.gathered(run));
        return RunWarnings.of(run);
    }

    /** @throws FailureException if the request does not fit in a message */
    BrokerMessage deliveryRequest(Run run, String service) {
        FinalRecord plain = FinalRecordBuilder.soFar(run, service)
                .addInDoubt(writes.inDoubt(run))
                .addWarnings(RunWarnings.of(run))
                .build();
        return fitting(run, sealed(run, plain), run.recordId("delivery_requested"));
    }

    private JsonNode sealed(Run run, FinalRecord plain) {
        return runs.redactor(run)
                .map(redactor -> SecretSealer.seal(plain, redactor, run.ids().workflowId(), claimCheckStore))
                .orElse(plain)
                .json();
    }

    /** The record of a message that never became a run. The envelope is there if it could be taken apart. */
    BrokerMessage refused(BrokerMessage message, RunIds ids, @Nullable MessageEnvelope envelope, Failure failure) {
        StepFailure stop = new StepFailure(failure, null, settings.service(), 1);
        String id = StableHash.of(ids.workflowId(), StableHash.of(message.body()));
        if (envelope != null && failure.is(ErrorCode.INVALID_COOKBOOK)) {
            byte[] body = StoredJson.bytes(
                    FinalRecordBuilder.refused(envelope, stop, now()).build().json());
            if (body.length <= maxBytes()) {
                return new BrokerMessage(body, id, ids.correlationId(), null);
            }
        }
        JsonNode progress = envelope != null && envelope.knownFormat() && !envelope.replay()
                ? envelope.progress()
                : MissingNode.getInstance();
        return unreadable(ids, stop, message.body(), id, progress);
    }

    private BrokerMessage unreadable(RunIds ids, StepFailure stop, byte[] original, String id, JsonNode progress) {
        RunIds bounded = new RunIds(
                Failure.cut(ids.workflowId(), MAX_ID_BYTES),
                Failure.cut(ids.correlationId(), MAX_ID_BYTES),
                bounded(ids.tenantId()),
                bounded(ids.workspaceId()),
                bounded(ids.personId()),
                bounded(ids.tenantUuid()));
        // As text where it can be, so that a short message needs no store whatever its bytes look like.
        Content content = TextDecoder.utf8(original, ContentTypes.TEXT)
                .map(text -> Content.of(text))
                .orElseGet(() -> Content.of(original));
        JsonNode descriptor =
                ports.contents().resolver().createDescriptor(content).toJson();
        FinalRecord record = FinalRecordBuilder.unreadable(bounded, stop, descriptor, now())
                .addOwedCompensations(progress, stop.failure())
                .build();
        return new BrokerMessage(StoredJson.bytes(record.json()), id, ids.correlationId(), null);
    }

    private static JsonNode bounded(JsonNode id) {
        return JsonSizeEstimator.exceeds(id, MAX_ID_BYTES) ? NullNode.getInstance() : id;
    }

    private BrokerMessage fitting(Run run, JsonNode tree, String id) {
        byte[] body = StoredJson.bytes(tree);
        if (body.length > maxBytes()) {
            MessageShrinker shrinker = shrinker(run, tree);
            while (body.length > maxBytes()) {
                body = StoredJson.bytes(
                        shrinker.shrink(tree, body.length - maxBytes()).orElseThrow(this::tooLarge));
            }
        }
        return new BrokerMessage(body, id, FinalRecordBuilder.ids(run).correlationId(), null);
    }

    private MessageShrinker shrinker(Run run, JsonNode tree) {
        MessageShrinker shrinker =
                new MessageShrinker(ports.contents().offloader(), run.ids().workflowId());
        // A run's message has its cookbook in the same place as a record, and none of the other parts.
        FinalRecord parts = new FinalRecord(tree);
        shrinker.offer(parts.input(), "api_input");
        shrinker.offer(parts.output(), "api_output");
        for (JsonNode steps : List.of(parts.cookbook().path("steps"), parts.steps())) {
            steps.forEach(step ->
                    shrinker.offer(step.path("output"), step.path("step_id").asString("")));
        }
        return shrinker;
    }

    private FailureException tooLarge() {
        return maxBytes() == settings.limits().messageBytes()
                ? settings.limits().messageTooLarge("The run's message")
                : ErrorCode.LIMIT_EXCEEDED.exception("The run's message is larger than " + maxBytes()
                        + " bytes, the limit set by the broker's max_message_size");
    }

    private int maxBytes() {
        return Math.min(settings.limits().messageBytes(), ports.broker().maxMessageBytes());
    }

    private long now() {
        return ports.clock().millis();
    }
}
