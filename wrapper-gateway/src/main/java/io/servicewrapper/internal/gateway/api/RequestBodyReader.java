package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.gateway.error.GatewayErrors;
import io.servicewrapper.internal.message.MessageEnvelope;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.function.Supplier;
import org.springframework.web.servlet.function.ServerRequest;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Reads request bodies within a limit. One that declares a length past it is refused before a byte is read. */
final class RequestBodyReader {
    private RequestBodyReader() {}

    static byte[] bytes(ServerRequest request, RunLimits limits) throws IOException {
        return stream(request, limits.messageBytes(), () -> limits.messageTooLarge("The body"))
                .readAllBytes();
    }

    /** Missing for an empty body. */
    static JsonNode json(ServerRequest request, RunLimits limits) throws IOException {
        byte[] body = bytes(request, limits);
        return body.length == 0 ? MissingNode.getInstance() : MessageEnvelope.parse(body, limits);
    }

    static InputStream stream(ServerRequest request, long limit, Supplier<FailureException> tooLarge)
            throws IOException {
        if (String.valueOf(request.servletRequest().getContentType())
                .toLowerCase(Locale.ROOT)
                .startsWith("multipart/")) {
            throw GatewayErrors.of(
                    415, "UNSUPPORTED_MEDIA_TYPE", "Send the bytes themselves as the body, and no multipart form");
        }
        if (request.servletRequest().getContentLengthLong() > limit) {
            throw tooLarge.get();
        }
        return new FilterInputStream(request.servletRequest().getInputStream()) {
            private long count;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                int read = in.read(buffer, offset, length);
                count += Math.max(read, 0);
                if (count > limit) {
                    throw tooLarge.get();
                }
                return read;
            }
        };
    }
}
