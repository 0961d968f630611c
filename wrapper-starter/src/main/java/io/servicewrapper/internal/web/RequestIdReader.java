package io.servicewrapper.internal.web;

import io.servicewrapper.internal.invoker.http.IdHeaders;
import io.servicewrapper.internal.invoker.http.PercentEncoding;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.support.Json;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.springframework.web.servlet.function.ServerRequest;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Gives a request the ids of a step: those in its headers, else new ones. */
final class RequestIdReader {
    private static final Pattern INTEGER = Pattern.compile("0|-?[1-9]\\d{0,37}");

    private RequestIdReader() {}

    static OperationAttempt call(ServerRequest request, String service, String operation, Instant deadline) {
        String workflowId = header(request, IdHeaders.WORKFLOW).orElseGet(RequestIdReader::newId);
        return new OperationAttempt(
                service,
                workflowId,
                header(request, IdHeaders.CORRELATION).orElse(workflowId),
                header(request, IdHeaders.STEP).orElse(operation),
                header(request, IdHeaders.TENANT).map(RequestIdReader::typed),
                header(request, IdHeaders.WORKSPACE).map(RequestIdReader::typed),
                header(request, IdHeaders.PERSON).map(RequestIdReader::typed),
                1,
                header(request, IdHeaders.IDEMPOTENCY_KEY).orElseGet(RequestIdReader::newId),
                header(request, IdHeaders.UNDONE_KEY),
                deadline,
                () -> false,
                false);
    }

    private static Optional<String> header(ServerRequest request, String name) {
        return Optional.ofNullable(request.servletRequest().getHeader(name))
                .filter(value -> !value.isBlank())
                .map(PercentEncoding::fromHeader);
    }

    /** A header has no type, so what JSON would write as a whole number is taken for one. */
    private static JsonNode typed(String id) {
        return INTEGER.matcher(id).matches() ? Json.read(id) : StringNode.valueOf(id);
    }

    private static String newId() {
        return UUID.randomUUID().toString();
    }
}
