package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.jackson.JsonNodeDeserializer;
import tools.jackson.databind.deser.std.DelegatingDeserializer;
import tools.jackson.databind.deser.std.StdScalarDeserializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.node.POJONode;

/** Gives each file of an input the form that the handler's type asks for: content, bytes or a descriptor. */
final class InputFileBinder {
    private final Supplier<ContentResolver> contents;
    private final RunLimits limits;

    InputFileBinder(Supplier<ContentResolver> contents, RunLimits limits) {
        this.contents = contents;
        this.limits = limits;
    }

    JacksonModule module() {
        return new SimpleModule(InputFileBinder.class.getName())
                .addDeserializer(Content.class, new FileReader<>(Content.class, (content, context) -> content))
                .addDeserializer(byte[].class, new FileReader<>(byte[].class, this::bytes))
                .addDeserializer(JsonNode.class, treeReader(JsonNode.class))
                .addDeserializer(ObjectNode.class, treeReader(ObjectNode.class))
                .addDeserializer(ArrayNode.class, treeReader(ArrayNode.class));
    }

    /** A tree that a handler sees is plain JSON, so a file in it is a descriptor. */
    JsonNode described(JsonNode tree) {
        return tree instanceof POJONode node && node.getPojo() instanceof Content content
                ? contents.get().createDescriptor(content).toJson()
                : JsonTreeRewriter.map(tree, (name, child) -> described(child));
    }

    /** All the byte arrays of one input share the limit. */
    private byte[] bytes(Content content, DeserializationContext context) {
        long spent = context.getAttribute(InputFileBinder.class) instanceof Long known ? known : 0;
        long left = limits.inputBytes() - spent;
        if (content.size().orElse(0) <= left) {
            try (InputStream in = content.openStream()) {
                byte[] bytes = in.readNBytes((int) left);
                if (in.read() < 0) {
                    context.setAttribute(InputFileBinder.class, spent + bytes.length);
                    return bytes;
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        throw limits.inputTooLarge("What the handler takes as byte[] (a Content would stream)");
    }

    @SuppressWarnings("unchecked") // The delegate reads this very type, and describing files keeps it.
    private <T extends JsonNode> ValueDeserializer<T> treeReader(Class<T> type) {
        ValueDeserializer<?> reader = new TreeReader(JsonNodeDeserializer.getDeserializer(type));
        return (ValueDeserializer<T>) reader;
    }

    private final class FileReader<T> extends StdScalarDeserializer<T> {
        private final BiFunction<Content, DeserializationContext, T> form;

        FileReader(Class<T> type, BiFunction<Content, DeserializationContext, T> form) {
            super(type);
            this.form = form;
        }

        @Override
        public T deserialize(JsonParser parser, DeserializationContext context) {
            if (parser.getEmbeddedObject() instanceof Content content) {
                return form.apply(content, context);
            }
            // No contract names this place, as with the values of a Map, so the file has not been opened yet.
            JsonNode source = context.readTree(parser);
            return source.isString() || ContentResolver.isDescriptor(source)
                    ? form.apply(contents.get().resolve(source), context)
                    : context.reportInputMismatch(this, "Neither text nor a descriptor");
        }
    }

    private final class TreeReader extends DelegatingDeserializer {
        TreeReader(ValueDeserializer<?> delegate) {
            super(delegate);
        }

        @Override
        protected ValueDeserializer<?> newDelegatingInstance(ValueDeserializer<?> delegate) {
            return new TreeReader(delegate);
        }

        @Override
        public Object deserialize(JsonParser parser, DeserializationContext context) {
            return described(
                    parser.getEmbeddedObject() instanceof Content content
                            ? new POJONode(content)
                            : (JsonNode) super.deserialize(parser, context));
        }
    }
}
