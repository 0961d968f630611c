package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.SourcePathMapper;
import io.servicewrapper.internal.document.CookbookLoader;
import io.servicewrapper.internal.document.DocumentReader;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.JsonNode;

/** A cookbook as it was written, which knows the line of each fault. */
final class CookbookFile {

    private static final BrokerMessage NO_PROPERTIES = new BrokerMessage(new byte[0], null, null, null);

    private final String name;
    private final JsonNode message;
    private final @Nullable Map<String, Integer> lines;

    /** Throws {@link SetupException} if the bytes are no JSON or YAML. */
    CookbookFile(String name, byte[] bytes) {
        this(name, CookbookLoader.fromCommand(name, bytes), DocumentReader.lines(name, bytes));
    }

    private CookbookFile(String name, JsonNode message, @Nullable Map<String, Integer> lines) {
        this.name = name;
        this.message = message;
        this.lines = lines;
    }

    /** A cookbook that the command has made, which has a name and no lines. */
    static CookbookFile unwritten(String name, JsonNode message) {
        return new CookbookFile(name, message, null);
    }

    /** The id that the message gives its run, or else a new one. */
    String workflowId() {
        return MessageEnvelope.ids(message, NO_PROPERTIES).workflowId();
    }

    JsonNode withWorkflowId(String id) {
        return message.isObject() ? Json.shallowCopy(message).put("workflow_id", id) : message;
    }

    /** Throws {@link FailureException} with every fault of the structure. */
    Cookbook checked(RunLimits limits) {
        MessageEnvelope envelope = MessageEnvelope.of(message);
        Cookbook cookbook = envelope.check(limits);
        envelope.top(cookbook);
        return cookbook;
    }

    /** What is not honoured in the cookbook that {@link #checked} has given. */
    List<DocumentFault> warnings(Cookbook checked) {
        return MessageEnvelope.of(message).warnings(checked);
    }

    /** The faults among a failure's details, or else its message. */
    static List<DocumentFault> faults(JsonNode failure) {
        List<DocumentFault> faults = failure.path("details")
                .valueStream()
                .filter(detail -> detail.path("message").isString())
                .map(detail -> new DocumentFault(
                        detail.path("path").stringValue(""),
                        detail.path("message").stringValue()))
                .toList();
        return faults.isEmpty()
                ? List.of(new DocumentFault("", failure.path("error").asString("")))
                : faults;
    }

    /** {@code file:line: }, to stand before what is said of that path. */
    String place(String path) {
        if (lines == null) {
            return name + ": ";
        }
        JsonPointer place = SourcePathMapper.find(message, path);
        // A value that came from a YAML merge key has no line of its own, so use that of the nearest parent.
        while (!lines.containsKey(place.toString()) && !place.matches()) {
            place = place.head();
        }
        return name + ":" + lines.getOrDefault(place.toString(), 1) + ": ";
    }

    /** The fault with its place. A path means nothing to the user in a cookbook that nobody has written. */
    String describe(DocumentFault fault) {
        return place(fault.path()) + (lines == null ? fault.message() : fault.toString());
    }
}
