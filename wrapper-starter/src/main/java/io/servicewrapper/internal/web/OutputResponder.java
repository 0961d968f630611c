package io.servicewrapper.internal.web;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.invoker.http.FileFields;
import io.servicewrapper.internal.invoker.http.FileHeaders;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import tools.jackson.databind.JsonNode;

/** Answers with an output: as a download if its one declared field is a file, and else as JSON. */
public final class OutputResponder {
    private static final int CHUNK_BYTES = 1 << 16;

    private final ContentResolver contents;

    OutputResponder(ContentResolver contents) {
        this.contents = contents;
    }

    ServerResponse answer(JsonNode output, SchemaOutline declared, ServerRequest request) {
        Optional<JsonNode> descriptor = FileFields.single(declared)
                .filter(name -> declared.names().size() == 1)
                .map(output::path)
                .filter(DescriptorFormat::isDescriptor);
        if (descriptor.isEmpty()) {
            return EndpointResponses.output(ServerResponse.ok(), output);
        }
        ServerResponse.BodyBuilder response = ServerResponse.ok().header("Vary", "Accept");
        if (wantsJson(request)) {
            return EndpointResponses.output(response, output);
        }
        try {
            return download(response, contents.resolve(descriptor.get()));
        } catch (OperationException e) {
            throw new FailureException(Failure.reported(e));
        } catch (StorageException | IOException | UncheckedIOException e) {
            throw ErrorCode.STORAGE_UNAVAILABLE.exception(String.valueOf(e.getMessage()));
        }
    }

    private static boolean wantsJson(ServerRequest request) {
        try {
            List<MediaType> accepted = request.headers().accept();
            double best = accepted.stream()
                    .mapToDouble(MediaType::getQualityValue)
                    .max()
                    .orElse(0);
            return best > 0
                    && accepted.stream()
                            .filter(type -> type.getQualityValue() >= best)
                            .anyMatch(type -> type.equalsTypeAndSubtype(MediaType.APPLICATION_JSON)
                                    || type.equalsTypeAndSubtype(EndpointResponses.JSON_API));
        } catch (InvalidMediaTypeException e) {
            return false;
        }
    }

    /** Reads the start before anything is sent, so that a missing object is still a proper error. */
    public static ServerResponse download(ServerResponse.BodyBuilder response, Content file) throws IOException {
        response.contentType(mediaType(file))
                .header(
                        "Content-Disposition",
                        FileHeaders.attachment(file.filename().orElse("content")))
                .header("X-Content-Type-Options", "nosniff");
        file.size().ifPresent(response::contentLength);
        InputStream in = file.openStream();
        try {
            byte[] first = in.readNBytes(CHUNK_BYTES);
            return response.build((request, servletResponse) -> {
                try (in) {
                    copy(first, in, servletResponse.getOutputStream());
                }
                return null;
            });
        } catch (IOException | RuntimeException e) {
            in.close();
            throw e;
        }
    }

    /** Stays a chunk behind, so that a wrong fingerprint, found at the end, leaves the download visibly incomplete. */
    private static void copy(byte[] first, InputStream in, OutputStream out) throws IOException {
        byte[] held = first;
        while (held.length > 0) {
            byte[] next = in.readNBytes(CHUNK_BYTES);
            out.write(held);
            held = next;
        }
    }

    private static MediaType mediaType(Content file) {
        try {
            return MediaType.parseMediaType(FileHeaders.contentType(file));
        } catch (InvalidMediaTypeException e) {
            return MediaType.APPLICATION_OCTET_STREAM;
        }
    }
}
