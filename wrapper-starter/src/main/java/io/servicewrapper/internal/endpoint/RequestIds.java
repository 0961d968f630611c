package io.servicewrapper.internal.endpoint;

import io.servicewrapper.internal.http.IdHeaders;
import io.servicewrapper.internal.http.PercentEncoding;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.operation.Call;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.springframework.web.servlet.function.ServerRequest;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Gives a request the ids of a step: those in its headers, else new ones. */
final class RequestIds {
    private static final Pattern INTEGER = Pattern.compile("0|-?[1-9]\\d{0,37}");

    private RequestIds() {}

    static Call call(ServerRequest request, String service, String operation, Instant deadline) {
        String workflowId = header(request, IdHeaders.WORKFLOW).orElseGet(RequestIds::newId);
        return new Call(
                service,
                workflowId,
                header(request, IdHeaders.CORRELATION).orElse(workflowId),
                header(request, IdHeaders.STEP).orElse(operation),
                header(request, IdHeaders.TENANT).map(RequestIds::typed),
                header(request, IdHeaders.WORKSPACE).map(RequestIds::typed),
                header(request, IdHeaders.PERSON).map(RequestIds::typed),
                1,
                header(request, IdHeaders.IDEMPOTENCY_KEY).orElseGet(RequestIds::newId),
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
