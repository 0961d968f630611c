package io.servicewrapper.internal.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.discovery.OperationInfo;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.gateway.error.GatewayErrors;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.web.EndpointResponses;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The routes under {@code /workflows}, and the one that starts an operation by name. */
public final class WorkflowRoutes {
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(5);
    private static final int MAX_LOCATION_LENGTH = 2000;
    private static final List<String> ID = List.of("id");
    private static final List<String> PAGING = Stream.concat(
                    QueryParameters.FILTERS.stream(), Stream.of("cursor", "limit"))
            .toList();

    private static final String IDEMPOTENCY_KEY = "Idempotency-Key";
    /** What a message has beside its cookbook. A start by name takes them from the query, since its body is the input. */
    private static final List<String> RUN_IDS =
            List.of("workflow_id", "correlation_id", "tenant_id", "workspace_id", "person_id");

    private static final List<String> BY_NAME = Stream.concat(
                    Stream.of("wait", "service", "operation"), RUN_IDS.stream())
            .toList();

    private interface Submitter {
        String submit(byte[] body, @Nullable String idempotencyKey, Consumer<String> beforeSending);
    }

    private final RunControl runControl;
    private final RunHistory history;
    private final ChangeFeed changes;
    private final RunEndNotifier endings;
    private final RunLimits limits;

    public WorkflowRoutes(
            RunControl runControl, RunHistory history, ChangeFeed changes, RunEndNotifier endings, RunLimits limits) {
        this.runControl = runControl;
        this.history = history;
        this.changes = changes;
        this.endings = endings;
        this.limits = limits;
    }

    public RouterFunction<ServerResponse> routes() {
        return new ApiRouteBuilder()
                .post("/workflows", List.of("wait"), (request, query) -> submit(request, query, runControl::submit))
                .post("/services/{service}/operations/{operation}", BY_NAME, this::submitCall)
                .get("/workflows", PAGING, (request, query) -> list(query))
                .post("/workflows/check", List.of(), (request, query) -> check(request))
                .post(
                        "/workflows/search",
                        List.of(),
                        (request, query) -> ApiRouteBuilder.ok(history.search(object(request))))
                .post("/workflows/replay", QueryParameters.FILTERS, this::replayAll)
                .get("/workflows/{id}", ID, this::find)
                .get("/workflows/{id}/events", ID, (request, query) -> changes.ofRun(query.variable(request, "id")))
                .post("/workflows/{id}/replay", ID, this::replay)
                .post("/workflows/{id}/cancel", ID, this::cancel)
                .post("/workflows/{id}/signals/{name}", List.of("id", "name"), this::signal)
                .build();
    }

    private ServerResponse submitCall(ServerRequest request, QueryParameters query) throws IOException {
        var call = new OperationInfo.Call(query.variable(request, "service"), query.variable(request, "operation"));
        ObjectNode ids = Json.object();
        query.refuseBlanks(RUN_IDS);
        RUN_IDS.forEach(name -> query.get(name).ifPresent(value -> ids.put(name, value)));
        return submit(
                request,
                query,
                (body, key, beforeSending) -> runControl.submitCall(call, body, ids, key, beforeSending));
    }

    private ServerResponse submit(ServerRequest request, QueryParameters query, Submitter submitter)
            throws IOException {
        long wait = query.millis("wait", LONGEST_WAIT);
        String key = request.servletRequest().getHeader(IDEMPOTENCY_KEY);
        if (key != null && key.isBlank()) {
            throw QueryParameters.wrong(IDEMPOTENCY_KEY, "is empty. Give it a value, or leave it out");
        }
        byte[] body = RequestBodyReader.bytes(request, limits);
        if (wait == 0) {
            return accepted(request, submitter.submit(body, key, id -> {}));
        }
        // An earlier run may have had this id, and its record is no answer.
        var earlier = new AtomicReference<Optional<Instant>>(Optional.empty());
        String id = submitter.submit(body, key, sending -> earlier.set(endOf(sending)));
        ServerResponse accepted = accepted(request, id);
        return ServerResponse.async(
                endings.of(id, run -> !Optional.ofNullable(run.endedAt()).equals(earlier.get()))
                        .completeOnTimeout(Optional.empty(), wait, TimeUnit.MILLISECONDS)
                        .thenApply(run -> run.map(ended ->
                                        ApiRouteBuilder.ok(ended.record().json()))
                                .orElse(accepted)),
                LONGEST_WAIT.multipliedBy(2));
    }

    private Optional<Instant> endOf(String id) {
        try {
            return history.find(id).map(run -> run.summary().endedAt());
        } catch (FailureException historyIsDown) {
            return Optional.empty();
        }
    }

    private ServerResponse check(ServerRequest request) throws IOException {
        return ApiRouteBuilder.ok(ApiResponses.findings(runControl.check(RequestBodyReader.bytes(request, limits))));
    }

    private ServerResponse list(QueryParameters query) {
        return ApiRouteBuilder.ok(
                history.list(query.filter(), query.get("cursor").orElse(null), query.number("limit", 50, 500))
                        .toJson());
    }

    private ServerResponse find(ServerRequest request, QueryParameters query) {
        return ApiRouteBuilder.ok(
                ApiResponses.run(history.find(query.variable(request, "id")).orElseThrow(GatewayErrors::unknownRun)));
    }

    private ServerResponse replayAll(ServerRequest request, QueryParameters query) throws IOException {
        object(request).forEachEntry((name, value) -> {
            if (value.isContainer()) {
                throw QueryParameters.wrong(name, "must be one value, but is " + Json.kind(value));
            }
            query.add(name, value.isNull() ? "" : Json.text(value));
        });
        return EndpointResponses.output(
                ServerResponse.accepted(),
                Json.object().put("replayed", runControl.replayAll(query.filterWithoutBlanks())));
    }

    private ServerResponse signal(ServerRequest request, QueryParameters query) throws IOException {
        String id = query.variable(request, "id");
        runControl.signal(
                id,
                query.variable(request, "name"),
                Json.orNull(RequestBodyReader.json(request, limits)),
                request.servletRequest().getHeader(IDEMPOTENCY_KEY));
        return accepted(request, id);
    }

    private ServerResponse cancel(ServerRequest request, QueryParameters query) {
        String id = query.variable(request, "id");
        runControl.cancel(id, request.servletRequest().getHeader(IDEMPOTENCY_KEY));
        return accepted(request, id);
    }

    private ServerResponse replay(ServerRequest request, QueryParameters query) {
        String id = query.variable(request, "id");
        runControl.replay(id);
        return accepted(request, id);
    }

    private JsonNode object(ServerRequest request) throws IOException {
        JsonNode body = RequestBodyReader.json(request, limits);
        if (!body.isObject() && !body.isMissingNode()) {
            throw ErrorCode.INVALID_INPUT.exception("The body must be an object, but is " + Json.kind(body));
        }
        return Json.shallowCopy(body);
    }

    private static ServerResponse accepted(ServerRequest request, String id) {
        String location = request.requestPath().contextPath().value() + "/workflows/"
                + (id.matches("\\w[\\w.-]*") ? id : "-?id=" + URLEncoder.encode(id, UTF_8));
        ServerResponse.BodyBuilder response = ServerResponse.accepted();
        if (location.length() <= MAX_LOCATION_LENGTH) {
            response.header("Location", location);
        }
        return EndpointResponses.output(response, Json.object().put("workflow_id", id));
    }
}
