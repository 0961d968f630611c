package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.Content;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.node.POJONode;
import tools.jackson.databind.ser.std.StdScalarSerializer;

/** Collects the files of one result. While the result is written as JSON, each has a placeholder, so none is read. */
final class ResultFileCollector {
    /** Random, and never sent, so no text of a user's can pass for a ticket. */
    private static final String TICKET = UUID.randomUUID() + "#";

    private final List<Content> files = new ArrayList<>();

    static JacksonModule module() {
        return new SimpleModule(ResultFileCollector.class.getName())
                .addSerializer(new TicketWriter<>(Content.class, content -> content))
                .addSerializer(new TicketWriter<>(byte[].class, Content::of))
                .addSerializer(new TicketWriter<>(Path.class, Content::of));
    }

    /** Writes a result with a mapper that has the {@link #module}. Each file is a node that holds a {@link Content}. */
    static JsonNode write(JsonMapper mapper, @Nullable Object result) {
        ResultFileCollector found = new ResultFileCollector();
        // Write bytes and read them back, so that the tree is plain JSON and shares nothing with the handler.
        JsonNode tree = Json.read(
                mapper.writer().withAttribute(ResultFileCollector.class, found).writeValueAsBytes(result));
        return found.files.isEmpty() ? tree : found.redeem(tree);
    }

    private String ticketFor(Content file) {
        files.add(file);
        return TICKET + (files.size() - 1);
    }

    private JsonNode redeem(JsonNode value) {
        return value.isString() && value.stringValue().startsWith(TICKET)
                ? new POJONode(files.get(Integer.parseInt(value.stringValue().substring(TICKET.length()))))
                : JsonTreeRewriter.map(value, (name, child) -> redeem(child));
    }

    private static final class TicketWriter<T> extends StdScalarSerializer<T> {
        private final Function<T, Content> content;

        TicketWriter(Class<T> type, Function<T, Content> content) {
            super(type);
            this.content = content;
        }

        @Override
        public void serialize(T file, JsonGenerator json, SerializationContext context) {
            ResultFileCollector found = (ResultFileCollector) context.getAttribute(ResultFileCollector.class);
            json.writeString(found.ticketFor(content.apply(file)));
        }
    }
}
