package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.web.EndpointResponses;
import io.servicewrapper.internal.web.OutputResponder;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Set;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

/** Streams files into the object store and out of it. */
public final class ContentRoutes {
    /** Clients send these by default, so the type is detected from the file's name or bytes instead. */
    private static final Set<String> NO_TYPE = Set.of(ContentTypes.BINARY, MediaType.APPLICATION_FORM_URLENCODED_VALUE);

    private final ContentResolver contents;
    private final long maxBytes;

    public ContentRoutes(ContentResolver contents, long maxBytes) {
        this.contents = contents;
        this.maxBytes = maxBytes;
    }

    public RouterFunction<ServerResponse> routes() {
        return new ApiRouteBuilder()
                .post("/content", List.of("filename"), this::upload)
                .get("/content", List.of("ref", "filename"), (request, query) -> download(query))
                .build();
    }

    private ServerResponse upload(ServerRequest request, QueryParameters query) throws IOException {
        InputStream body = RequestBodyReader.stream(
                request,
                maxBytes,
                () -> ErrorCode.LIMIT_EXCEEDED.exception("The file is larger than " + maxBytes
                        + " bytes, the limit set by wrapper.gateway.upload-size"));
        String type = request.servletRequest().getHeader("Content-Type");
        Content file = Content.from(() -> body)
                .withFilename(query.get("filename").orElse(null))
                .withContentType(type == null || NO_TYPE.contains(type.replaceFirst(";.*", "")) ? null : type);
        return EndpointResponses.output(
                ServerResponse.status(201), contents.store(file).toJson());
    }

    private ServerResponse download(QueryParameters query) throws IOException {
        String reference = query.get("ref")
                .filter(ContentResolver::isReference)
                .orElseThrow(() -> QueryParameters.wrong(
                        "ref", "must be a descriptor's storage_ref, such as minio://workflow/a.pdf"));
        Content file = contents.resolve(contents.getMetadata(reference));
        return OutputResponder.download(
                ServerResponse.ok().header("Content-Security-Policy", "sandbox").header("Cache-Control", "no-store"),
                query.get("filename").map(file::withFilename).orElse(file));
    }
}
