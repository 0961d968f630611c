package io.servicewrapper.internal.gateway.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.api.RunControl;
import io.servicewrapper.internal.gateway.history.RunFilter;
import io.servicewrapper.internal.gateway.history.RunStatus;
import io.servicewrapper.internal.support.Json;
import java.util.function.Function;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** What the console's buttons do. Each answers with a sentence for the person, as plain text. */
public final class ConsoleActions {
    private final RunControl runControl;

    public ConsoleActions(RunControl runControl) {
        this.runControl = runControl;
    }

    public RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .POST("/console/replay", action(this::replay))
                .POST("/console/replay-group", action(this::replayGroup))
                .POST("/console/cancel", action(this::cancel))
                .POST("/console/signal", action(this::signal))
                .build();
    }

    static RunFilter group(String errorCode, String service) {
        return new RunFilter(RunStatus.FAILED, service, null, errorCode, null, null);
    }

    private String replay(ConsoleQuery query) {
        runControl.replay(query.required("id"));
        return "Replay started";
    }

    private String replayGroup(ConsoleQuery query) {
        int count = runControl.replayAll(group(query.required("error_code"), query.required("service")));
        return "Replay started for " + DisplayFormat.INSTANCE.count(count, "run");
    }

    private String cancel(ConsoleQuery query) {
        runControl.cancel(query.required("id"), null);
        return "Cancellation sent";
    }

    private String signal(ConsoleQuery query) {
        JsonNode payload;
        try {
            payload = Json.read(requireNonNullElse(query.optional("payload"), "null"));
        } catch (JacksonException e) {
            throw ConsoleQuery.wrong("The payload is not JSON: " + e.getOriginalMessage());
        }
        runControl.signal(query.required("id"), query.required("name"), payload, null);
        return "Signal sent";
    }

    private static HandlerFunction<ServerResponse> action(Function<ConsoleQuery, String> action) {
        return request -> {
            try {
                return answer(202, action.apply(new ConsoleQuery(request)));
            } catch (FailureException e) {
                return answer(e.failure().status(), e.failure().message());
            }
        };
    }

    private static ServerResponse answer(int status, String text) {
        return ServerResponse.status(status)
                .header("X-Content-Type-Options", "nosniff")
                .build(PageRenderer.body(new MediaType(MediaType.TEXT_PLAIN, UTF_8), text.getBytes(UTF_8)));
    }
}
