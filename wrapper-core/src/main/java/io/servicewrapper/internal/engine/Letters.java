package io.servicewrapper.internal.engine;

import io.servicewrapper.Content;
import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.content.Texts;
import io.servicewrapper.internal.failure.Code;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.json.Hashes;
import io.servicewrapper.internal.json.Sizes;
import io.servicewrapper.internal.json.Stored;
import io.servicewrapper.internal.offload.Shrinker;
import io.servicewrapper.internal.run.Ids;
import io.servicewrapper.internal.run.Interpreter;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.Stop;
import io.servicewrapper.internal.run.Vault;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.wire.Envelope;
import io.servicewrapper.internal.wire.RunWriter;
import io.servicewrapper.internal.wire.Seals;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** Makes the messages that the engine publishes, each within the size limit. */
final class Letters {

    private static final int MAX_ID_BYTES = 4096;

    private final EngineSettings settings;
    private final Ports ports;
    private final Interpreter interpreter;
    private final WriteInspector writes;
    private final Vault vault;

    Letters(EngineSettings settings, Ports ports, Interpreter interpreter, WriteInspector writes, Vault vault) {
        this.writes = writes;
        this.interpreter = interpreter;
        this.vault = vault;
        this.settings = settings;
        this.ports = ports;
    }

    /** @throws FailureException if the run does not fit in a message */
    Message run(Run run) {
        return fitting(run, RunWriter.message(run), run.messageId());
    }

    /** @throws FailureException if the record does not fit in a message */
    Message completed(Run run, JsonNode output, String service, long at) {
        JsonNode record = RunWriter.listDoubts(RunWriter.completed(run, output, service, at), writes.inDoubt(run));
        return fitting(
                run,
                interpreter
                        .redactor(run)
                        .map(redactor -> Seals.redact(record, redactor))
                        .orElse(record),
                run.recordId("completed"));
    }

    Message failed(Run run, Stop stop, List<JsonNode> compensations, long at) {
        String id = run.recordId("failed");
        ObjectNode plain = RunWriter.listDoubts(RunWriter.failed(run, stop, compensations, at), writes.inDoubt(run));
        if (run.ledger().level() > 0) {
            RunWriter.listOwed(plain, Stored.tree(run.progress()), stop.failure());
        }
        JsonNode record = interpreter
                .redactor(run)
                .map(redactor -> Seals.seal(plain, redactor, run.ids().workflowId(), vault))
                .orElse(plain);
        try {
            return fitting(run, record, id);
        } catch (FailureException tooLarge) {
            return unreadable(run.ids(), stop, Stored.bytes(record), id, MissingNode.getInstance());
        }
    }

    /** The record of a message that never became a run. The envelope is there if it could be taken apart. */
    Message refused(Message message, Ids ids, @Nullable Envelope envelope, Failure failure) {
        Stop stop = new Stop(failure, null, settings.service(), 1);
        String id = Hashes.of(ids.workflowId(), Hashes.of(message.body()));
        if (envelope != null && failure.is(Code.INVALID_COOKBOOK)) {
            byte[] body = Stored.bytes(RunWriter.refused(envelope, stop, now()));
            if (body.length <= maxBytes()) {
                return new Message(body, id, ids.correlationId(), null);
            }
        }
        JsonNode progress = envelope != null && envelope.knownFormat() && !envelope.replay()
                ? envelope.progress()
                : MissingNode.getInstance();
        return unreadable(ids, stop, message.body(), id, progress);
    }

    private Message unreadable(Ids ids, Stop stop, byte[] original, String id, JsonNode progress) {
        Ids bounded = new Ids(
                Failure.cut(ids.workflowId(), MAX_ID_BYTES),
                Failure.cut(ids.correlationId(), MAX_ID_BYTES),
                bounded(ids.tenantId()),
                bounded(ids.workspaceId()),
                bounded(ids.personId()));
        // As text where it can be, so that a short message needs no store whatever its bytes look like.
        Content content = Texts.utf8(original, ContentTypes.TEXT)
                .map(text -> Content.of(text))
                .orElseGet(() -> Content.of(original));
        ObjectNode record = RunWriter.unreadable(
                bounded,
                stop,
                ports.contents().resolver().createDescriptor(content).toJson(),
                now());
        return new Message(
                Stored.bytes(RunWriter.listOwed(record, progress, stop.failure())), id, ids.correlationId(), null);
    }

    private static JsonNode bounded(JsonNode id) {
        return Sizes.exceeds(id, MAX_ID_BYTES) ? NullNode.getInstance() : id;
    }

    private Message fitting(Run run, JsonNode tree, String id) {
        byte[] body = Stored.bytes(tree);
        if (body.length > maxBytes()) {
            Shrinker shrinker = shrinker(run, tree);
            while (body.length > maxBytes()) {
                body = Stored.bytes(
                        shrinker.shrink(tree, body.length - maxBytes()).orElseThrow(this::tooLarge));
            }
        }
        return new Message(body, id, RunWriter.recordIds(run).correlationId(), null);
    }

    private Shrinker shrinker(Run run, JsonNode tree) {
        Shrinker shrinker = new Shrinker(ports.contents().offloader(), run.ids().workflowId());
        shrinker.offer(tree.path("cookbook").path("api_input"), "api_input");
        shrinker.offer(tree.path("api_output"), "api_output");
        for (JsonNode steps : List.of(tree.path("cookbook").path("steps"), tree.path("steps"))) {
            steps.forEach(step ->
                    shrinker.offer(step.path("output"), step.path("step_id").asString("")));
        }
        return shrinker;
    }

    private FailureException tooLarge() {
        return maxBytes() == settings.limits().messageBytes()
                ? settings.limits().messageTooLarge("The run's message")
                : Code.LIMIT_EXCEEDED.exception("The run's message is larger than " + maxBytes()
                        + " bytes, the limit set by the broker's max_message_size");
    }

    private int maxBytes() {
        return Math.min(settings.limits().messageBytes(), ports.broker().maxMessageBytes());
    }

    private long now() {
        return ports.clock().millis();
    }
}
